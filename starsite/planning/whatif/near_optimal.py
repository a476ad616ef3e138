"""Where a switch may stand at nearly the best cost: an area to search, in place of a point."""

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.interpolate import RectBivariateSpline
from scipy.ndimage import maximum_filter, minimum_filter

from starsite.model.checks import Floats, check_number
from starsite.model.costs.tariff import METERS_PER_UNIT
from starsite.model.plan import Plan
from starsite.model.results.surface import Region
from starsite.planning.evaluate.siting import listed_places
from starsite.planning.whatif.aggregate import Aggregation
from starsite.planning.whatif.barred import barred_ground, filled_contour, polygons_of
from starsite.planning.whatif.move import Move
from starsite.planning.whatif.trials import best_allowed
from starsite.planning.whatif.window import beside, box_around, ground_scale, on_earth

Area = list[shapely.Polygon]

NEAR_BEST_SHARES = (0.01, 0.02, 0.05, 0.1)

_COARSE_STEPS = 12  # grid lines on each side of the switch
_REFINEMENTS = 2
_SMOOTHING = 3  # interpolated steps to each priced one
_WELL_INSIDE = 0.9  # of the way to a limit: nearer to it, a site may fall outside by interpolation alone

# Rounded well down, so that a distance turned into degrees is never too short.
_METERS_PER_DEGREE = 100_000.0


def near_best_regions(plan: Plan, switch: int, shares: Sequence[float] = NEAR_BEST_SHARES) -> list[Region]:
    """For each share, where the rules let the switch stand at that much more while the others stay.

    For an existing switch the best cost is the one that it would reach if it were free to move. There are
    no regions where switches go at listed places.
    """
    for share in shares:
        check_number("The share above the best cost", share, above=True)
    if listed_places(plan.scenario) is not None:
        return []
    aggregation, sites = Aggregation.of(plan), plan.scenario.sites
    move, center = aggregation.move(switch), best_allowed(plan, aggregation, switch)
    best = float(move.costs(center))
    limits = [best * (1 + share) for share in shares]
    bounded = [limit for limit in limits if 0 < limit < move.cost_without]
    found = dict(zip(bounded, _areas(move, center, best, bounded), strict=True)) if bounded else {}
    around = shapely.box(*box_around(sites.positions, center, sites.geographic, margin=0.1).ravel())
    areas = [found.get(limit, []) if limit < move.cost_without else [around] for limit in limits]
    return [
        Region(switch, share, best * share, polygons_of(area), anywhere=limit >= move.cost_without)
        for share, limit, area in zip(shares, limits, _without_barred(plan, switch, areas), strict=True)
    ]


def _without_barred(plan: Plan, switch: int, areas: list[Area]) -> list[shapely.Geometry]:
    whole: list[shapely.Geometry] = [shapely.MultiPolygon(area) for area in areas]
    if not any(areas):
        return whole
    ground = barred_ground(plan, switch, shapely.total_bounds(whole).reshape(2, 2))
    barred = shapely.union_all(list(ground.values()))
    return [shapely.buffer(area, 0) - barred for area in whole] if ground else whole


def _areas(move: Move, center: Floats, best: float, limits: list[float]) -> list[Area]:
    """The area within each limit, with the islands that are too small and far for the first grid to see."""
    box = _box_beyond(move, center, max(limits))
    areas = _contoured(move, center, box, limits)
    # A small island forms around a site that the switch would serve cheaply from there.
    sites = move.scenario.sites
    seeds = beside(sites.positions, center, sites.geographic)
    costs = move.costs(seeds)
    for area, limit in zip(areas, limits, strict=True):
        well_inside = np.flatnonzero(costs < best + _WELL_INSIDE * (limit - best))
        for seed in seeds[well_inside[costs[well_inside].argsort()]]:
            if not shapely.intersects_xy(area, *seed).any():
                [found] = _contoured(move, seed, box, [limit])
                islands = [polygon for polygon in found if shapely.intersects_xy(polygon, *seed)]
                area[:] = shapely.get_parts(shapely.union_all([part.buffer(0) for part in area + islands]))
    return areas


def _contoured(move: Move, center: Floats, box: Floats, limits: list[float]) -> list[Area]:
    """Contour the cost on a grid that is fine at the center and ever coarser away from it.

    Its lines are evenly spaced in asinh(offset / core), so one grid serves a region of any size.
    """
    core = _core(move, center, box, min(limits))
    ends = np.arcsinh((box - center) / core)

    def lines(steps: int) -> Floats:
        # A switch on a pole has room on one side only, so there the lines are spread over that side.
        middle = np.where((ends == 0).any(axis=0), ends.mean(axis=0), 0)
        return np.vstack(
            [np.linspace(ends[0], middle, steps + 1)[:-1], np.linspace(middle, ends[1], steps + 1)]
        )

    def coordinates(steps: int) -> Floats:
        return np.clip(center + core * np.sinh(lines(steps)), box[0], box[1])

    def nodes(steps: int) -> Floats:
        return np.stack(np.meshgrid(*coordinates(steps).T), axis=-1)

    steps = _COARSE_STEPS
    costs = move.costs(nodes(steps))
    priced = np.ones(costs.shape, dtype=bool)
    for _ in range(_REFINEMENTS):
        steps *= 2
        costs = _interpolated(costs, 2)
        known = np.zeros(costs.shape, dtype=bool)
        known[::2, ::2] = priced
        low, high = minimum_filter(costs, size=3), maximum_filter(costs, size=3)
        # Only the nodes beside an outline bear on its shape.
        wanted = np.any([(low <= limit) & (limit <= high) for limit in limits], axis=0) & ~known
        costs[wanted] = move.costs(nodes(steps)[wanted])
        priced = known | wanted
    x, y = coordinates(steps * _SMOOTHING).T
    smooth = _interpolated(costs, _SMOOTHING)
    return [filled_contour(x, y, smooth, limit) for limit in limits]


def _box_beyond(move: Move, center: Floats, limit: float) -> Floats:
    """A box outside which the cost is certainly above the limit."""
    # First to within a factor of 16 among all the sizes that a plan can have, then to within a tenth.
    reach = 1.0
    for ladder in (16.0 ** np.arange(-30, 60), 1.1 ** np.arange(-30, 1)):
        distances = reach * ladder
        reach = distances[np.argmax(move.bounds_beyond(center, distances) > limit)]
    reach *= 1.1
    if move.scenario.units is None:
        return np.array([center - reach, center + reach])
    degrees = reach * METERS_PER_UNIT[move.scenario.units] / _METERS_PER_DEGREE
    if abs(center[1]) + degrees >= 90:
        return on_earth(center, np.array([180, degrees]))
    east = np.degrees(np.arcsin(np.sin(np.radians(degrees)) / np.cos(np.radians(center[1]))))
    return on_earth(center, np.array([east, degrees]))


def _core(move: Move, center: Floats, box: Floats, limit: float) -> Floats:
    """About how far the smallest region reaches in each coordinate."""
    scale = ground_scale(center, move.scenario.sites.geographic)
    radii = (box[1, 1] - box[0, 1]) * 0.5 ** np.arange(1, 16)
    compass = np.array([(1, 0), (0, 1), (-1, 0), (0, -1)]) / scale
    probes = np.clip(center + radii[:, None, None] * compass, box[0], box[1])
    inside = (move.costs(probes) <= limit).all(axis=1)
    return np.asarray(2 * radii[inside.argmax() if inside.any() else -1] / scale)


def _interpolated(costs: Floats, factor: int) -> Floats:
    coarse = np.arange(len(costs), dtype=float)
    fine = np.linspace(0, coarse[-1], (len(costs) - 1) * factor + 1)
    return np.asarray(RectBivariateSpline(coarse, coarse, costs)(fine, fine))
