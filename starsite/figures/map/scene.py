"""Everything that a map of a scenario shows, ready for any page to draw."""

from dataclasses import dataclass, field

import numpy as np
import pydeck

from geo import geodesic
from starsite.figures.map import captions, layers, rule_layers
from starsite.figures.map.dense_sites import DenseSites, dense_sites_of, is_dense
from starsite.figures.map.painted_links import with_links
from starsite.figures.map.today_layer import today_layer, today_tips
from starsite.figures.style import NEUTRAL_COLOR, css_color, switch_color
from starsite.model.checks import Floats
from starsite.model.plan import Plan
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario

_MOST_LABELS = 1_000
_EARLIER_OPACITY = 0.15


@dataclass(frozen=True, slots=True)
class Marker:
    """A switch."""

    position: list[float]
    name: str
    color: str
    pinned: bool
    full: float | None = None  # its load as a share of its capacity
    earlier: bool = False  # it belongs to a plan for other settings, and so has no number


@dataclass(frozen=True, slots=True)
class Label:
    position: list[float]
    name: str


@dataclass(frozen=True, slots=True)
class Scene:
    """Users' text stands beside the deck and never in it, where a name like @@x would run as code."""

    deck: pydeck.Deck
    geographic: bool
    bounds: tuple[float, float, float, float] | None  # left, bottom, right, top
    markers: list[Marker]
    labels: list[Label]  # the most important first
    tips: dict[str, list[list[str]]]  # the lines of a tooltip, by kind of object and its id
    legend: list[captions.LegendEntry]
    dense_sites: DenseSites | None = None  # the sites, when they are painted and not in the deck
    gravity: list[list[float]] = field(default_factory=list)  # centers of gravity, with tips of that kind


def network_scene(
    scenario: Scenario,
    sizes: Floats,
    plan: Plan | None,
    *,
    allowed: Locations | None = None,
    earlier: Plan | None = None,
    corners: Floats | None = None,
    latency: bool = False,
    painted: bool = False,
) -> Scene:
    """The sites, drawn in proportion to `sizes`, with the rules, and the plan if there is one.

    Without a plan, an `earlier` one is drawn faintly. `allowed` are the listed places where building is
    allowed, and `corners` those of a zone that is being drawn. With `latency`, the sites' tooltips give
    their round trips. With `painted`, the sites and links go as arrays and not as layers, so that an edit
    sends little and needs no WebGL frame.
    """
    sites, shown = scenario.sites, plan or earlier
    rules = rule_layers.draw_limits(scenario, allowed, shown)
    drawn, tips, dense_sites = rules.layers, rules.tips, None
    painted = painted and len(sites) > 0
    if shown is not None and not (painted and plan):
        opacity = 1.0 if plan else _EARLIER_OPACITY
        if len(shown.network.trunks.cost):
            drawn.append(layers.trunk_layer(shown, opacity**0.5))
        drawn.append(layers.link_layer(shown, opacity))
    legend, labels = captions.legend(scenario) + rules.legend, []
    if today := scenario.baseline.today:
        drawn.append(today_layer(today))
        tips["today"] = today_tips(today, plan)
        legend.append(captions.LegendEntry("today", scenario.reword("Today's switch")))
        places = zip(today.positions[:_MOST_LABELS].tolist(), today.names, strict=False)
        labels = [Label(position, f"Today: {name}") for position, name in places]
    if painted or is_dense(sites):
        served_by = plan.network.links.switch[: len(sites)] if plan else None
        dense_sites = dense_sites_of(sites, layers.site_radii(sizes), served_by)
        if painted and plan:
            dense_sites = with_links(dense_sites, plan)
    elif len(sites):
        drawn.append(layers.site_layer(scenario, sizes, plan))
    if not is_dense(sites):
        tips["site"] = captions.site_tips(sites, plan, latency)
    if corners is not None:
        drawn += rule_layers.draft_layers(corners, sites.geographic)
    markers = _markers(plan) if plan else _markers_without_plan(scenario, earlier)
    if plan is not None:
        tips |= {"switch": captions.switch_tips(plan), "trunk": captions.trunk_tips(plan)}
        if not painted:  # a painted link shows its site's tooltip
            tips["link"] = captions.link_tips(plan)
    else:
        tips["switch"] = [
            [each.name, "In the earlier plan" if each.earlier else "Existing"] for each in markers
        ]
    largest = np.argsort(-sizes, kind="stable")[:_MOST_LABELS]
    if painted and not is_dense(sites):  # the browser has all their names
        largest = largest[:0]
    return Scene(
        deck=pydeck.Deck(drawn, map_provider=None),
        geographic=sites.geographic,
        bounds=_bounds(scenario, plan),
        markers=markers,
        labels=labels + [Label(sites.positions[site].tolist(), sites.names[site]) for site in largest],
        tips=tips,
        legend=legend,
        dense_sites=dense_sites,
    )


def _markers(plan: Plan) -> list[Marker]:
    network, pins = plan.network, plan.scenario.existing_count
    full = [None if np.isnan(share) else share for share in captions.fullness(plan).tolist()]
    return [
        Marker(
            network.positions[switch].tolist(),
            name,
            css_color(switch_color(switch)),
            switch < pins,
            full[switch],
        )
        for switch, name in enumerate(network.names)
    ]


def _markers_without_plan(scenario: Scenario, earlier: Plan | None) -> list[Marker]:
    """The existing switches come first, as in a plan, so that a pin that broke a rule can be dragged back."""
    markers = []
    if existing := scenario.rules.existing:
        markers = [
            Marker(existing.positions[switch].tolist(), name, css_color(switch_color(switch)), True)
            for switch, name in enumerate(existing.names)
        ]
    taken = [marker.position for marker in markers]
    return markers + [
        Marker(marker.position, marker.name, css_color(NEUTRAL_COLOR), False, earlier=True)
        for marker in (_markers(earlier) if earlier else [])
        if marker.position not in taken
    ]


def _bounds(scenario: Scenario, plan: Plan | None) -> tuple[float, float, float, float] | None:
    points = scenario.sites.positions
    if not len(points):
        return None
    if plan is not None:
        points = np.concatenate([points, plan.network.positions])
    if today := scenario.baseline.today:
        points = np.concatenate([points, today.positions])
    return bounds_of(points, scenario.sites.geographic)


def bounds_of(points: Floats, geographic: bool) -> tuple[float, float, float, float]:
    if geographic:
        return geodesic.bounds(points)
    (left, bottom), (right, top) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    return left, bottom, right, top
