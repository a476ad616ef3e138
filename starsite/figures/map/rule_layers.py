"""The layers that show where a switch may stand and how far it reaches, with their tooltips."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pydeck
import shapely
from pydeck.types import String
from scipy.spatial import KDTree

from geo import geodesic
from starsite.figures import style
from starsite.figures.map.captions import LegendEntry
from starsite.figures.map.layers import records
from starsite.model.checks import Flags, Floats
from starsite.model.costs.tariff import METERS_PER_UNIT
from starsite.model.plan import Plan
from starsite.model.rules.locations import Locations, Zone
from starsite.model.scenario import Scenario

_MOST_PLACES = 1_500

_ZONE_COLOR = (214, 60, 60)
_PLACE_COLOR = (150, 110, 220)
_DEGREES_PER_STEP = 1.0
_FARTHEST_CIRCLE = 19_000_000.0  # metres; a longer reach takes in all but the far side of the Earth


@dataclass(slots=True)
class Limits:
    layers: list[pydeck.Layer] = field(default_factory=list)
    tips: dict[str, list[list[str]]] = field(default_factory=dict)
    legend: list[LegendEntry] = field(default_factory=list)

    def add(self, layer: pydeck.Layer, tips: list[list[str]], *legend: LegendEntry) -> None:
        self.layers.append(layer)
        self.tips[layer.id] = tips
        self.legend += legend


def limits_on_moving(scenario: Scenario) -> list[str]:
    """The rules that a switch could break by standing somewhere else."""
    return [scenario.reword(rule.label) for rule in scenario.rules.in_force if rule.about.limits_position]


def draw_limits(scenario: Scenario, allowed: Locations | None, plan: Plan | None) -> Limits:
    """The scenario's zones and listed places, and its reach about the plan's switches.

    `allowed` are the candidates or cities where building is allowed.
    """
    rules, limits = scenario.rules, Limits()
    if rules.avoid:
        tips = [[zone.name, "No-build zone"] for zone in rules.avoid]
        limits.add(
            _zone_layer(rules.avoid, scenario.sites.geographic), tips, LegendEntry("zone", "No-build zone")
        )
    if (reach := scenario.reach) is not None and reach > 0 and plan is not None:
        label, far = "Reach", style.format_distance(reach, scenario)
        if reach != rules.max_distance:
            label, far = "Latency limit", f"{far}, an estimated round trip of {rules.max_latency:g} ms"
        tips = [[f"{label} of {name}", far] for name in plan.network.names]
        limits.add(_reach_layer(scenario, plan.network.positions, reach), tips, LegendEntry("reach", label))
    listed = rules.candidates or allowed
    if listed:
        drawn = _drawn_places(scenario, listed)
        kind = kind_of_place(scenario)
        if len(drawn) < len(listed):
            kind += f" (the nearest {len(drawn):,})"
        limits.add(
            *_place_layer(scenario, drawn, allowed, plan),
            LegendEntry("place", kind),
            LegendEntry("used", "Used"),
        )
    return limits


def kind_of_place(scenario: Scenario) -> str:
    rules = scenario.rules
    return "Candidate" if rules.candidates else "Data-center market" if rules.metros else "Allowed city"


def _zone_layer(zones: Sequence[Zone], geographic: bool) -> pydeck.Layer:
    shapes = [
        {"id": row, "rings": [_edges(ring, geographic).tolist() for ring in zone.rings]}
        for row, zone in enumerate(zones)
    ]
    return pydeck.Layer(
        "PolygonLayer",
        shapes,
        id="zone",
        get_polygon="rings",
        get_fill_color=[*_ZONE_COLOR, 45],
        get_line_color=[*_ZONE_COLOR, 190],
        line_width_units=String("pixels"),
        pickable=True,
    )


def draft_layers(corners: Floats, geographic: bool) -> list[pydeck.Layer]:
    """A zone that is being drawn."""
    outline = [{"path": _edges(corners, geographic).tolist()}] if len(corners) > 1 else []
    pixels, color = String("pixels"), list(_ZONE_COLOR)
    return [
        pydeck.Layer(
            "PathLayer",
            outline,
            id="draft",
            get_path="path",
            get_color=color,
            get_width=2,
            width_units=pixels,
        ),
        pydeck.Layer(
            "ScatterplotLayer",
            records(position=corners),
            id="corner",
            get_position="position",
            get_fill_color=color,
            get_radius=4.5,
            radius_units=pixels,
        ),
    ]


def _reach_layer(scenario: Scenario, centers: Floats, reach: float) -> pydeck.Layer:
    """About each switch, the line at which a link, as routed, is as long as the reach."""
    angles = np.linspace(0, 2 * np.pi, 121)
    around = np.column_stack([np.cos(angles), np.sin(angles)])
    around /= np.linalg.norm(around, scenario.cost_model.norm, axis=1, keepdims=True)
    radius = reach / scenario.cost_model.circuity
    if scenario.units is None:
        circles = centers[:, None] + radius * around
    else:
        radius *= METERS_PER_UNIT[scenario.units]
        centers = centers if radius < _FARTHEST_CIRCLE else centers[:0]
        circles = geodesic.travel(centers[:, None], radius * around).round(6)
    colors = np.array([(*style.switch_color(switch), 150) for switch in range(len(circles))])
    return pydeck.Layer(
        "PathLayer",
        records(id=np.arange(len(circles)), path=circles, color=colors),
        id="reach",
        get_path="path",
        get_color="color",
        get_width=1.3,
        get_dash_array=[2, 3],
        extensions=[{"@@type": "PathStyleExtension", "dash": True, "highPrecisionDash": True}],
        width_units=String("pixels"),
        wrap_longitude=scenario.sites.geographic,
        pickable=True,
    )


def _drawn_places(scenario: Scenario, listed: Locations) -> Locations:
    """Of too many to draw, those nearest the sites."""
    sites = scenario.sites
    if len(listed) <= _MOST_PLACES:
        return listed
    if not len(sites):
        return listed.select(np.arange(_MOST_PLACES))
    points = geodesic.unit_vectors if sites.geographic else np.asarray
    apart, _ = KDTree(points(sites.positions[:: len(sites) // _MOST_PLACES + 1])).query(
        points(listed.positions)
    )
    return listed.select(np.argsort(apart)[:_MOST_PLACES])


def _place_layer(
    scenario: Scenario, drawn: Locations, allowed: Locations | None, plan: Plan | None
) -> tuple[pydeck.Layer, list[list[str]]]:
    """Rings that are filled where a switch is built, and faint where a rule forbids one; and their tips."""
    built = np.empty((0, 2)) if plan is None else plan.network.positions[plan.scenario.existing_count :]
    used = _among(drawn.positions, built)
    usable = _among(drawn.positions, allowed.positions if allowed else np.empty((0, 2)))
    # A short list gets rings wide enough to show around a site in the same place.
    radius = 13.5 if len(drawn) <= 40 else 6 if len(drawn) <= 300 else 3
    color = np.tile(_PLACE_COLOR, (len(drawn), 1))
    layer = pydeck.Layer(
        "ScatterplotLayer",
        records(
            id=np.arange(len(drawn)),
            position=drawn.positions,
            radius=np.where(used, 16, radius),
            fill=np.column_stack([color, np.where(used, 110, 1)]),
            line=np.column_stack([color, np.where(usable, 235, 80)]),
        ),
        id="place",
        get_position="position",
        get_radius="radius",
        get_fill_color="fill",
        get_line_color="line",
        get_line_width=1.6,
        radius_units=String("pixels"),
        line_width_units=String("pixels"),
        stroked=True,
        pickable=True,
    )
    kind = kind_of_place(scenario)
    states = np.where(used, "used", np.where(usable, "not used", "where building is not allowed"))
    tips = [
        [name, f"{kind}, {state}", *_describe_terms(scenario, terms)]
        for name, state, terms in zip(drawn.names, states, scenario.rules.terms_of(drawn), strict=True)
    ]
    return layer, tips


def _describe_terms(scenario: Scenario, terms: Floats) -> list[str]:
    capacity, switch_cost, load_cost = terms
    lines = (
        (np.isfinite(capacity), f"Capacity {style.format_load(capacity, scenario)}"),
        (switch_cost, f"Switch cost {scenario.measure.describe(switch_cost)}"),
        (load_cost, f"Load cost {scenario.measure.describe(load_cost)}"),
    )
    return [scenario.reword(line) for is_set, line in lines if is_set]


def _among(positions: Floats, others: Floats) -> Flags:
    return np.isin(positions @ [1, 1j], others @ [1, 1j])


def _edges(ring: Floats, geographic: bool) -> Floats:
    """A closed outline. An edge that is straight in longitude and latitude is a curve on the map."""
    closed = np.vstack([ring, ring[:1]])
    if not geographic:
        return closed
    return np.asarray(
        shapely.get_coordinates(shapely.segmentize(shapely.LineString(closed), _DEGREES_PER_STEP))
    )
