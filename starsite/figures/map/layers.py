"""The pydeck layers of a plan. They hold numbers only, since deck.gl would read some text as code."""

from typing import Any, NamedTuple

import numpy as np
import pydeck
from pydeck.types import String

from geo import geodesic
from starsite.figures.map.dense_sites import is_dense
from starsite.figures.style import NEUTRAL_COLOR, SWITCH_COLORS
from starsite.model.checks import Floats, Indices
from starsite.model.plan import Plan
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites

MOST_LINKS = 2_000  # more than this draw as a blob, and the sites' colours say as much
TRUNK_WIDTH = 8  # pixels
PAIR_GAP = 1.6  # between the two lines of a redundant link
BACKUP_DASH = (10, 9)
CROWD = 100  # more links than this are drawn thinner and paler

_MOST_LINKS_WHEN_DENSE = 300
_PLAIN_WIDTH = 1.5  # pixels
_TIER_WIDTHS = (1.0, 3.2)
_DOTS = (2, 3)
_DEGREES_PER_STEP = 2.0


class Line(NamedTuple):
    """How a tier's links look, in pixels."""

    width: float
    dash: tuple[float, float]  # a stroke and a gap; zeros for a solid line


def site_layer(scenario: Scenario, sizes: Floats, plan: Plan | None) -> pydeck.Layer:
    """Discs in the colour of their switch, with an area that follows `sizes`."""
    sites = scenario.sites
    colors = np.tile(NEUTRAL_COLOR, (len(sites), 1))
    if plan is not None:
        colors = _switch_colors(plan.network.links.switch[: len(sites)])
    radii = site_radii(sizes)
    # The small ones are drawn last, or the large ones would hide them.
    order = np.argsort(-radii, kind="stable")
    return pydeck.Layer(
        "ScatterplotLayer",
        records(id=order, position=sites.positions[order], radius=radii[order].round(1), color=colors[order]),
        id="site",
        get_position="position",
        get_radius="radius",
        get_fill_color="color",
        get_line_color=[255, 255, 255, 220],
        radius_units=String("pixels"),
        line_width_units=String("pixels"),
        stroked=len(sites) <= MOST_LINKS,
        pickable=True,
    )


def site_radii(sizes: Floats) -> Floats:
    largest = float(np.clip(170 / np.sqrt(max(len(sizes), 1)), 3, 11))
    shares = sizes / sizes.max() if sizes.any() else sizes
    if len(sizes) and shares.min() == shares.max():
        shares = shares / 6
    return np.asarray(largest * (0.22 + 0.78 * np.sqrt(shares)) + 1)


def most_links(sites: Sites) -> int:
    return _MOST_LINKS_WHEN_DENSE if is_dense(sites) else MOST_LINKS


def drawn_links(plan: Plan) -> Indices:
    """All the links, or an even sample of them when there are too many to see."""
    count = len(plan.network.links.site)
    return np.linspace(0, count - 1, min(count, most_links(plan.scenario.sites))).round().astype(np.int64)


def link_layer(plan: Plan, opacity: float) -> pydeck.Layer:
    """Each link in its switch's colour and its tier's width.

    A backup link is dashed, and two circuits to one switch are two lines side by side.
    """
    sites, links = plan.scenario.sites, plan.network.links
    shown = drawn_links(plan)
    site, switch = links.site[shown], links.switch[shown]
    paths = _paths(sites.positions[site], plan.network.positions[switch], sites.geographic)
    by_tier = tier_lines(plan.scenario)
    lines = [by_tier[tier] for tier in sites.tiers[site]]
    crowded = len(shown) > CROWD
    widths = np.array([line.width for line in lines]) * (0.65 if crowded else 1)
    colors = np.column_stack([_switch_colors(switch), np.full(len(shown), 110 if crowded else 205)])
    paired = (sites.redundant & ~plan.scenario.dual)[site]
    shifts = np.where(paired, 0.5 + PAIR_GAP / 2 / widths, 0)  # in line widths
    rows = np.concatenate([np.arange(len(shown)), np.flatnonzero(paired)])
    shifts = np.concatenate([shifts, -shifts[paired]])
    dashes = np.where(links.backup[shown, None], BACKUP_DASH, [line.dash for line in lines])
    dashes = (dashes / widths[:, None]).round(2)
    return pydeck.Layer(
        "PathLayer",
        records(
            id=rows,
            path=paths[rows],
            width=widths[rows],
            color=colors[rows],
            shift=shifts.round(2),
            dash=dashes[rows],
        ),
        id="link",
        opacity=opacity,
        get_dash_array="dash",
        get_path="path",
        get_width="width",
        get_color="color",
        get_offset="shift",
        extensions=[{"@@type": "PathStyleExtension", "offset": True, "dash": bool(dashes.any())}],
        width_units=String("pixels"),
        wrap_longitude=sites.geographic,
        pickable=True,
    )


def trunk_layer(plan: Plan, opacity: float) -> pydeck.Layer:
    starts, ends = plan.network.positions[plan.network.trunks.ends.T]
    colors = np.tile((*NEUTRAL_COLOR, round(190 * opacity)), (len(starts), 1))
    widths = np.full(len(starts), float(TRUNK_WIDTH))
    return line_layer(starts, ends, widths, colors, plan.scenario.sites.geographic, "trunk")


def line_layer(
    starts: Floats, ends: Floats, widths: Floats, colors: Indices, geographic: bool, kind: str = "link"
) -> pydeck.Layer:
    """Plain links between any positions."""
    paths = _paths(starts, ends, geographic)
    return pydeck.Layer(
        "PathLayer",
        records(id=np.arange(len(paths)), path=paths, width=widths.round(2), color=colors),
        id=kind,
        get_path="path",
        get_width="width",
        get_color="color",
        width_units=String("pixels"),
        wrap_longitude=geographic,
        pickable=True,
    )


def tier_lines(scenario: Scenario) -> dict[str, Line]:
    """A line for each tier in use, wider as its bandwidth rises, and for a plain weight under "".

    The eye tells only three widths apart, so among more tiers every other line is dotted.
    """
    used = set(scenario.sites.tiers)
    tiers = [tier for tier in ("", *filter(None, tier_widths(scenario))) if tier in used]
    if len(tiers) < 2:
        return dict.fromkeys(tiers, Line(_PLAIN_WIDTH, (0, 0)))
    widths = np.linspace(1, 3.5 if len(tiers) == 2 else 5, len(tiers)).round(2).tolist()
    return {
        tier: Line(width, _DOTS if len(tiers) > 3 and number % 2 else (0, 0))
        for number, (tier, width) in enumerate(zip(tiers, widths, strict=True))
    }


def tier_widths(scenario: Scenario) -> dict[str, float]:
    """A line width for each tier, rising with bandwidth, and for a plain weight under ""."""
    tiers = sorted(scenario.tariff.tiers, key=lambda tier: tier.bandwidth)
    widths = np.geomspace(*_TIER_WIDTHS, len(tiers)).round(2).tolist()
    return {tier.name: width for tier, width in zip(tiers, widths, strict=True)} | {"": _PLAIN_WIDTH}


def _paths(starts: Floats, ends: Floats, geographic: bool) -> Floats:
    if not geographic:
        return np.stack([starts, ends], axis=1)
    turn = np.abs(geodesic.wrap_longitude(ends[:, 0] - starts[:, 0])).max()
    return geodesic.paths(starts, ends, int(turn / _DEGREES_PER_STEP) + 1).round(6)


def _switch_colors(switches: Indices) -> Indices:
    return np.array(SWITCH_COLORS)[switches % len(SWITCH_COLORS)]


def records(**columns: np.ndarray[Any, Any]) -> list[dict[str, Any]]:
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]
