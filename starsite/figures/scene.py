"""Everything that a map of a scenario shows, ready for any page to draw."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pydeck

from geo import geodesic
from starsite.figures import captions, layers
from starsite.figures.style import css_color, switch_color
from starsite.model.checks import Floats
from starsite.model.plan import Plan
from starsite.model.scenario import Scenario

_MOST_LABELS = 1_000


@dataclass(frozen=True, slots=True)
class Marker:
    """A switch."""

    position: list[float]
    name: str
    color: str
    pinned: bool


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


def network_scene(
    scenario: Scenario, sizes: Floats, plan: Plan | None, regions: Sequence[layers.Area] = ()
) -> Scene:
    """The sites, drawn in proportion to `sizes`, with the plan's switches and links if there is one."""
    sites = scenario.sites
    drawn = [layers.site_layer(scenario, sizes, plan)]
    tips = {"site": captions.site_tips(sites, plan)}
    if plan is not None:
        drawn = [layers.region_layer(regions, sites.geographic), layers.link_layer(plan), *drawn]
        tips |= {"link": captions.link_tips(plan), "switch": captions.switch_tips(plan)}
    largest = np.argsort(-sizes, kind="stable")[:_MOST_LABELS]
    return Scene(
        deck=pydeck.Deck(drawn, map_provider=None),
        geographic=sites.geographic,
        bounds=_bounds(scenario, plan),
        markers=_markers(plan) if plan else [],
        labels=[Label(sites.positions[site].tolist(), sites.names[site]) for site in largest],
        tips=tips,
        legend=captions.legend(scenario, regions),
    )


def _markers(plan: Plan) -> list[Marker]:
    network, pins = plan.network, plan.scenario.existing_count
    return [
        Marker(network.positions[switch].tolist(), name, css_color(switch_color(switch)), switch < pins)
        for switch, name in enumerate(network.names)
    ]


def _bounds(scenario: Scenario, plan: Plan | None) -> tuple[float, float, float, float] | None:
    points = scenario.sites.positions
    if not len(points):
        return None
    if plan is not None:
        points = np.concatenate([points, plan.network.positions])
    return bounds_of(points, scenario.sites.geographic)


def bounds_of(points: Floats, geographic: bool) -> tuple[float, float, float, float]:
    if geographic:
        return geodesic.bounds(points)
    (left, bottom), (right, top) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    return left, bottom, right, top
