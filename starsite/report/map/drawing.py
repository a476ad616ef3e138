"""The plan on its backdrop, with the legend and the caption."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from starsite.figures import style
from starsite.figures.map.layers import tier_widths
from starsite.model.checks import Indices
from starsite.model.plan import Plan
from starsite.model.rules.settings import Rules
from starsite.report.map.backdrop import (
    Backdrop,
    ScaleBar,
    draw_backdrop,
    is_city_scale,
    scale_bar,
    towns_in_view,
)
from starsite.report.map.labels import Label, LabelSpace
from starsite.report.map.overlay import Overlay, draw_overlay
from starsite.report.map.paths import dot_path, line_path
from starsite.report.map.view import WIDTH, View, fit_view

_MOST_SITES, _MOST_LINKS = 12_000, 1_000
_MOST_NUMBERED = 60  # switches
_MOST_NAMED = 20  # beyond this, a name could be taken for its neighbor's
_FEW = 60  # sites, which can all be named and have bold links
_MOST_TOWNS = 10


class Stroke(NamedTuple):
    """Links or sites of one color."""

    path: str
    switch: int
    width: float
    backup: bool = False


class Marker(NamedTuple):
    switch: int
    existing: bool
    point: list[float]
    badge: list[float]  # beside the point, when switches crowd


class Key(NamedTuple):
    symbol: str
    text: str
    width: float = 0.0


@dataclass(frozen=True, slots=True)
class Drawing:
    width: int
    height: int
    backdrop: Backdrop
    overlay: Overlay
    links: list[Stroke]
    link_opacity: float
    trunks: str
    sites: list[Stroke]
    markers: list[Marker]
    numbered: bool
    labels: list[Label]
    towns: str
    bar: ScaleBar
    legend: list[Key]
    caption: str


def draw_map(plan: Plan) -> Drawing:
    sites, network, links = plan.scenario.sites, plan.network, plan.network.links
    some_sites, some_links = _some(len(sites), _MOST_SITES), _some(len(links.site), _MOST_LINKS)
    first, second = network.positions[network.trunks.ends.T]
    starts = np.vstack([sites.positions[links.site[some_links]], first])
    ends = np.vstack([network.positions[links.switch[some_links]], second])
    today = plan.migration.today.network.positions if plan.migration else np.empty((0, 2))
    view = fit_view(np.vstack([sites.positions, network.positions, today]), starts, ends, sites.geographic)
    backdrop, bar = draw_backdrop(view), scale_bar(view, plan.scenario.units)
    space, numbered = LabelSpace(WIDTH, view.height), len(network.names) <= _MOST_NUMBERED
    space.take(np.array([0, view.height]), np.array([bar.length + 30, 34]))
    for tick in backdrop.ticks:
        space.take_label(tick)
    markers = [
        Marker(
            switch,
            switch < plan.scenario.existing_count,
            point.round(1).tolist(),
            (space.badge(point, 10) if numbered else point).round(1).tolist(),
        )
        for switch, point in enumerate(view.pixels(network.positions))
    ]
    labels = _names(plan, view, space, markers) if len(markers) <= _MOST_NAMED else []
    town_labels, towns = _towns(plan, view, space) if len(sites) <= _FEW else ([], "")
    overlay = draw_overlay(plan, view, numbered)
    caption = _caption(plan, view, len(some_sites), len(some_links), markers)
    return Drawing(
        WIDTH,
        view.height,
        backdrop,
        overlay,
        _links(plan, view, some_links),
        0.85 if len(sites) <= _FEW else 0.5 if len(sites) <= _MOST_LINKS else 0.25,
        line_path(view, view.routes(first, second)) if len(first) else "",
        _sites(plan, view, some_sites),
        markers,
        numbered,
        [*backdrop.ticks, *town_labels, *labels],
        towns,
        bar,
        _legend(plan, overlay, bool(towns)),
        plan.scenario.reword(f"{caption} {overlay.note}".strip()),
    )


def _some(count: int, most: int) -> Indices:
    """All, or a sample that no order in the file can bias."""
    return np.sort(np.random.default_rng(0).permutation(count)[:most])


def _widths(plan: Plan) -> dict[str, float]:
    sites = plan.scenario.sites
    used, thinning = set(sites.tiers), 1 if len(sites) <= _FEW else 0.5
    return {tier: width * thinning for tier, width in tier_widths(plan.scenario).items() if tier in used}


def _links(plan: Plan, view: View, shown: Indices) -> list[Stroke]:
    sites, links, widths = plan.scenario.sites, plan.network.links, _widths(plan)
    groups: dict[tuple[int, float, bool], list[int]] = {}
    for link in shown.tolist():
        color = links.switch[link] % len(style.SWITCH_COLORS)
        groups.setdefault((color, widths[sites.tiers[links.site[link]]], links.backup[link]), []).append(link)
    strokes = []
    for look, rows in groups.items():
        routes = view.routes(sites.positions[links.site[rows]], plan.network.positions[links.switch[rows]])
        strokes.append(Stroke(line_path(view, routes), *look))
    return strokes


def _sites(plan: Plan, view: View, shown: Indices) -> list[Stroke]:
    pixels = view.pixels(plan.scenario.sites.positions[shown])
    colors = plan.network.links.switch[shown] % len(style.SWITCH_COLORS)
    width = 7 if len(shown) <= _FEW else 4 if len(shown) <= _MOST_LINKS else 2
    return [Stroke(dot_path(pixels[colors == color]), color, width) for color in np.unique(colors)]


def _names(plan: Plan, view: View, space: LabelSpace, markers: list[Marker]) -> list[Label]:
    """Of the switches and, when they are few, of the sites: those with the dearest links first."""
    sites, network = plan.scenario.sites, plan.network
    named = np.argsort(-network.links.cost[: len(sites) if len(sites) <= _FEW else 0], kind="stable")
    pixels = view.pixels(sites.positions[named])
    for pixel in pixels:
        space.take(pixel, np.full(2, 3.5))
    badges = np.array([marker.badge for marker in markers])
    labels = [
        space.label(name, badge, 11, "switch", badge) or space.label(name, badge, 20, "switch", badge)
        for name, badge in zip(network.names, badges, strict=True)
    ]
    labels += _closing_names(plan, view, space)
    for name, pixel, own in zip(sites.names[named], pixels, network.links.switch[named], strict=True):
        under = np.flatnonzero(np.abs(badges - pixel).max(axis=1) < 10)
        if not any(network.names[switch].startswith(name) for switch in under):
            labels.append(space.label(name, pixel, 11 if len(under) else 4, "site", badges[own]))
    return [label for label in labels if label]


def _closing_names(plan: Plan, view: View, space: LabelSpace) -> list[Label | None]:
    """Of today's switches that close. One whose name finds no room is still marked as today's."""
    if not (migration := plan.migration) or migration.closed.sum() > _MOST_NAMED:
        return []
    before, labels = migration.today.network, []
    for switch, pixel in enumerate(view.pixels(before.positions)):
        if migration.closed[switch]:
            space.take(pixel, np.full(2, 9))
            named = space.label(f"Today: {before.names[switch]}", pixel, 10, "today", pixel)
            labels.append(named or space.label("Today", pixel, 10, "today", pixel))
    return labels


def _towns(plan: Plan, view: View, space: LabelSpace) -> tuple[list[Label], str]:
    """Only those well clear of the plan, for which they could be mistaken."""
    busy = view.pixels(np.vstack([plan.scenario.sites.positions, plan.network.positions]))
    labels: list[Label] = []
    dots = []
    for name, pixel in towns_in_view(view):
        clear = len(labels) < _MOST_TOWNS and np.hypot(*(busy - pixel).T).min() > 40
        if clear and (label := space.label(name, pixel, 2, "town", pixel)):
            labels.append(label)
            dots.append(pixel)
            busy = np.vstack([busy, pixel])
    return labels, dot_path(np.array(dots))


def _legend(plan: Plan, overlay: Overlay, towns: bool) -> list[Key]:
    scenario, network = plan.scenario, plan.network
    keys = [
        (len(network.names) > scenario.existing_count, Key("new", scenario.reword("New switch"))),
        (scenario.existing_count, Key("existing", scenario.reword("Existing switch"))),
        (overlay.today, Key("today", scenario.reword("Switch today"))),
        (True, Key("site", "Site")),
        *((True, Key("link", f"{tier} link" if tier else "Link", w)) for tier, w in _widths(plan).items()),
        (network.links.backup.any(), Key("backup", "Backup link")),
        (len(network.trunks.cost), Key("trunk", "Trunk")),
        (overlay.candidates, Key("candidate", _candidate_noun(scenario.rules))),
        (overlay.zones, Key("zone", "No-build zone")),
        (any(overlay.reach), Key("reach", scenario.reach_words.removeprefix("the ").capitalize())),
        (towns, Key("town", "Other town")),
    ]
    return [key for drawn, key in keys if drawn]


def _candidate_noun(rules: Rules) -> str:
    if rules.candidates is not None:
        return "Candidate"
    return "Data-center market" if rules.metros else "Town large enough to build in"


def _caption(plan: Plan, view: View, sites: int, links: int, markers: list[Marker]) -> str:
    all_sites, all_links = len(plan.scenario.sites), len(plan.network.links.site)
    latitude = f"{abs(view.center[1]):.0f}° {'S' if view.center[1] < 0 else 'N'}"
    drawn = f"{sites:,} of the {all_sites:,} sites and " if sites < all_sites else ""
    sentences = [
        (len(markers) > 1, "Sites and links have the color of their switch."),
        (links < all_links, f"For legibility, only {drawn}{links:,} of the {all_links:,} links are drawn."),
        (_MOST_NAMED < len(markers) <= _MOST_NUMBERED, "The switches' names are under Tables."),
        (len(markers) > _MOST_NUMBERED, "There are too many switches to number here."),
        (
            any(marker.point != marker.badge for marker in markers),
            "Where switches crowd, a thin line leads from the number to the place.",
        ),
        (view.kind == "plane", "x and y are drawn to the same scale."),
        (view.kind != "plane", "Lines follow the shortest route over the Earth."),
        (view.kind == "azimuthal", "Azimuthal equidistant projection."),
        (view.kind == "world", f"Equal Earth projection; the scale holds from west to east at {latitude}."),
        (is_city_scale(view), "Coasts are left out, being too coarse for this scale."),
    ]
    return " ".join(sentence for applies, sentence in sentences if applies)
