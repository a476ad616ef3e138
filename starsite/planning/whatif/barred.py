"""The ground where the rules do not let a switch stand, as polygons to draw and to cut areas with."""

from collections.abc import Callable

import numpy as np
import shapely
from contourpy import FillType, contour_generator
from shapely.affinity import translate

from geo import geodesic
from starsite.model.checks import Floats, Indices
from starsite.model.plan import Plan
from starsite.model.results.surface import Objection, Polygons
from starsite.model.scenario import Scenario
from starsite.planning.evaluate.allowed_area import all_land
from starsite.planning.evaluate.siting import listed_places
from starsite.planning.whatif.objections import captive_sites, partners
from starsite.planning.whatif.window import beside, ground_scale

_GRID_LINES = 91
_FEW_SITES = 60
_FARTHEST_TRIED = 3  # the farthest site on a sphere is among so many farthest on the ellipsoid
_METERS_PER_DEGREE = 111_000.0


def barred_ground(plan: Plan, switch: int, box: Floats) -> dict[Objection, shapely.Geometry]:
    """What each rule bars within a box, whose longitudes may run past ±180. The areas may overlap."""
    scenario, rules = plan.scenario, plan.scenario.rules
    frame = shapely.box(*box.ravel())
    turns = (-360, 0, 360) if scenario.sites.geographic else (0,)
    ground = {}
    if rules.avoid:
        zones = [shapely.make_valid(shapely.Polygon(zone.rings[0], zone.rings[1:])) for zone in rules.avoid]
        ground[Objection.ZONE] = frame & shapely.union_all(
            [translate(zone, turn) for zone in zones for turn in turns]
        )
    if rules.on_land and scenario.sites.geographic and listed_places(scenario) is None:
        land = [translate(translate(frame, -turn) & all_land(), turn) for turn in turns]
        ground[Objection.WATER] = frame - shapely.union_all(land)
    if scenario.strict_reach is not None and len(captive := captive_sites(plan, switch)):
        ground[Objection.of_reach(scenario)] = frame - _within_reach(plan, switch, captive, box)
    if rules.min_separation:
        others = plan.network.positions[partners(plan, switch)]
        discs = [_disc(scenario, other, rules.min_separation, box) for other in others]
        ground[Objection.SEPARATION] = shapely.union_all(discs)
    return {rule: area for rule, area in ground.items() if area.area > 0}


def polygons_of(area: shapely.Geometry) -> Polygons:
    """Without the lines and points that cutting one area with another can leave."""
    return [
        [shapely.get_coordinates(ring) for ring in shapely.get_rings(part)]
        for part in shapely.get_parts(shapely.get_parts(area))
        if part.area > 0
    ]


def filled_contour(x: Floats, y: Floats, values: Floats, limit: float) -> list[shapely.Polygon]:
    """Where `values` [len(y), len(x)] are at most the limit."""
    contours = contour_generator(x, y, values, fill_type=FillType.OuterOffset)
    return [
        shapely.Polygon(outer, holes)
        for points, starts in zip(*contours.filled(-np.inf, limit), strict=True)
        for outer, *holes in [np.split(np.asarray(points), np.asarray(starts)[1:-1])]
    ]


def _within_reach(plan: Plan, switch: int, site: Indices, box: Floats) -> shapely.Geometry:
    scenario, here = plan.scenario, plan.network.positions[switch]
    metric, model = scenario.metric, scenario.cost_model
    radius = (scenario.strict_reach or 0.0) / model.circuity
    if model.billed_miles:
        radius = np.floor(radius / metric.mile * (1 + 1e-11)) * metric.mile
    site = _outermost(scenario, site, here)

    def longest(nodes: Floats) -> Floats:
        tried = site
        if metric.curved:
            nearness = metric.cartesian(nodes) @ metric.site_cartesian(scenario.sites)[site].T
            tried = site[nearness.argsort(axis=1)[:, :_FARTHEST_TRIED]]
        return np.asarray(metric.site_lengths(scenario.sites, tried, nodes[:, None]).max(axis=1))

    # A reach that binds leaves only a sliver beside the switch, so the grid is finest there.
    return _level_set(scenario, longest, radius, here, radius / 20, box)


def _outermost(scenario: Scenario, site: Indices, center: Floats) -> Indices:
    """The corners of the sites' convex hull, since the farthest site from anywhere is one of them."""
    if len(site) <= _FEW_SITES:
        return site
    points = scenario.sites.positions[site]
    if scenario.sites.geographic:
        points = geodesic.offsets(center, points)
    corners = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(points)))
    distinct, rows = np.unique(points @ [1, 1j], return_index=True)
    return np.asarray(site[rows[np.isin(distinct, corners @ [1, 1j])]])


def _disc(scenario: Scenario, center: Floats, radius: float, box: Floats) -> shapely.Geometry:
    return _level_set(
        scenario, lambda nodes: scenario.metric.lengths(center, nodes), radius, center, radius, box
    )


def _level_set(
    scenario: Scenario,
    length: Callable[[Floats], Floats],
    limit: float,
    center: Floats,
    core: float,
    box: Floats,
) -> shapely.Geometry:
    """Where `length` is at most the limit, from a grid that is finest within `core` of the center."""
    geographic = scenario.sites.geographic
    center = beside(center, box.mean(axis=0), geographic)
    if geographic:
        core *= scenario.metric.meters / _METERS_PER_DEGREE
    step = np.maximum(core / ground_scale(center, geographic), 1e-9 * (box[1] - box[0]))
    low, high = np.arcsinh((box - center) / step)
    lines = center + step * np.sinh(np.linspace(low, high, _GRID_LINES))
    lines[[0, -1]] = box
    x, y = lines.T
    nodes = np.stack(np.meshgrid(x, y), axis=-1)
    lengths = length(nodes.reshape(-1, 2)).reshape(nodes.shape[:2])
    return shapely.union_all([part.buffer(0) for part in filled_contour(x, y, lengths, limit)])
