"""Maps of a failure, of switch positions under uncertain demand, and of the sites whose link moves."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pydeck
from pydeck.types import String

from starsite.figures import style
from starsite.figures.map import captions, layers
from starsite.figures.map.scene import Scene, bounds_of, network_scene
from starsite.model.checks import Floats, Indices
from starsite.model.plan import Plan
from starsite.model.results.studies import DemandStudy, Failure


class Outcome(NamedTuple):
    """What a failure does to a site. The symbol tells the outcomes apart without their colors."""

    symbol: str
    color: style.Color
    words: str


CUT_OFF = Outcome("\N{MULTIPLICATION SIGN}", (213, 84, 0), "Cut off")
SPLIT_OFF = Outcome("\N{BLACK SQUARE}", (150, 90, 200), "Split off with the backbone")
ON_BACKUP = Outcome("\N{BLACK UP-POINTING TRIANGLE}", (30, 125, 210), "Survives on its other link")
CHANGED: style.Color = (245, 179, 1)

# More than these are drawn as an even sample.
_MOST_SITES = 3_000
_MOST_MARKED = 1_000  # sites that the map is about, beside that sample
_MOST_LINES = 200  # of one color
_MOST_SPOTS = 10_000
_DASH = (7, 7)  # pixels


def outcomes(failure: Failure) -> dict[Outcome, Indices]:
    """The sites that meet each outcome, the gravest first."""
    return {CUT_OFF: failure.cut_off, SPLIT_OFF: failure.split_sites, ON_BACKUP: failure.on_backup}


def failure_scene(plan: Plan, sizes: Floats, failure: Failure) -> Scene:
    """In grey, but for what the failure touches. Lost links and trunks are dashed."""
    grey, touched = style.NEUTRAL_COLOR, outcomes(failure)
    marked = np.concatenate([_thinned(rows, _MOST_MARKED // len(touched)) for rows in touched.values()])
    colors = np.tile((*grey, 255), (len(sizes), 1))
    for outcome, rows in touched.items():
        colors[rows] = (*outcome.color, 255)
    colors[marked, 3] = 0  # the symbol stands in for the dot, which still gives the tooltip
    symbols = [
        _symbols(plan, sizes, shown, outcome, f"outcome-{number}")
        for number, (outcome, rows) in enumerate(touched.items())
        if len(shown := np.intersect1d(rows, marked))
    ]
    scene = _scene(plan, sizes, colors, marked, _failure_lines(plan, failure), symbols[::-1])
    states = dict.fromkeys(failure.split_switches.tolist(), ("Split off: ", SPLIT_OFF.color))
    states[failure.switch] = ("Failed: ", CUT_OFF.color)
    markers = []
    for switch, marker in enumerate(scene.markers):
        words, color = states.get(switch, ("", grey))
        markers.append(replace(marker, name=words + marker.name, color=style.css_color(color)))
    return replace(scene, markers=markers)


def _failure_lines(plan: Plan, failure: Failure) -> list[pydeck.Layer]:
    network, sites, grey = plan.network, plan.scenario.sites, style.NEUTRAL_COLOR
    links, trunks = network.links, network.trunks.ends
    lost, broken = links.switch == failure.switch, (trunks == failure.switch).any(axis=1)
    spare = np.isin(links.site, failure.on_backup) & ~lost
    access = np.stack([sites.positions[links.site], network.positions[links.switch]], axis=1)
    groups = (
        (access[~lost & ~spare], (*grey, 90), 1.0, False),
        (network.positions[trunks[~broken]], (*grey, 190), 5.0, False),
        (access[lost], (*CUT_OFF.color, 170), 1.5, True),
        (network.positions[trunks[broken]], (*CUT_OFF.color, 190), 5.0, True),
        (access[spare], (*ON_BACKUP.color, 200), 2.5, False),
    )
    return [
        _lines(ends, sites.geographic, color, width, dashed, f"lines-{number}")
        for number, (ends, color, width, dashed) in enumerate(groups)
        if len(ends)
    ]


def demand_scene(plan: Plan, sizes: Floats, study: DemandStudy) -> Scene:
    """A dot in its switch's color wherever a sample put it."""
    samples, count = study.shifts.shape
    shown = _thinned(np.arange(samples), max(1, _MOST_SPOTS // count))
    spots = study.positions[shown].reshape(-1, 2)
    colors = np.tile([(*style.switch_color(switch), 170) for switch in range(count)], (len(shown), 1))
    faint = np.tile((*style.NEUTRAL_COLOR, 110), (len(sizes), 1))
    dots = _dots("samples", spots, colors, np.full(len(spots), 4.5))
    return _scene(plan, sizes, faint, np.arange(0), [], [dots])


def change_scene(plan: Plan, sizes: Floats, changed: Indices, other: Plan) -> Scene:
    """The plan with a halo behind each of these sites, framed as the other plan is."""
    sites, shown = plan.scenario.sites, _thinned(changed, _MOST_MARKED)
    radii = 1.2 * _radii(sizes)[shown] + 2
    under = [_dots("changed", sites.positions[shown], np.tile((*CHANGED, 190), (len(shown), 1)), radii)]
    if len(plan.network.trunks.cost):
        under.append(layers.trunk_layer(plan, 1.0))
    under.append(layers.link_layer(plan, 1.0))
    colors = np.array(style.SWITCH_COLORS)[plan.network.links.switch[: len(sites)] % len(style.SWITCH_COLORS)]
    both = [each for each in (plan, other) if each.scenario.sites.geographic == sites.geographic]
    points = [part for each in both for part in (each.scenario.sites.positions, each.network.positions)]
    bounds = bounds_of(np.concatenate(points), sites.geographic)
    return replace(_scene(plan, sizes, colors, changed, under, []), bounds=bounds)


def _scene(
    plan: Plan,
    sizes: Floats,
    colors: Indices,
    marked: Indices,
    under: list[pydeck.Layer],
    over: list[pydeck.Layer],
) -> Scene:
    """The plan's markers, names and tips, with its sites in these colors between other layers."""
    sites, scene = plan.scenario.sites, network_scene(plan.scenario, sizes, plan)
    rows = np.union1d(_thinned(np.arange(len(sites)), _MOST_SITES), _thinned(marked, _MOST_MARKED))
    rows = rows[np.argsort(-sizes[rows], kind="stable")]
    dots = _dots("site", sites.positions[rows], colors[rows], _radii(sizes)[rows])
    dots.pickable = True
    tips = [
        [sites.names[site], captions.describe_need(sites, site), *captions.describe_link(plan, site)]
        for site in rows
    ]
    sampled = captions.LegendEntry("none", f"{len(rows):,} of the sites are drawn")
    return replace(
        scene,
        deck=pydeck.Deck([*under, dots, *over], map_provider=None),
        tips=scene.tips | {"site": tips},
        legend=[sampled] * (len(rows) < len(sites)),
        dense_sites=None,
    )


def _radii(sizes: Floats) -> Floats:
    """Smaller than on the Plan page, as these maps are."""
    return np.maximum(0.7 * layers.site_radii(sizes), 2)


def _thinned(rows: Indices, most: int) -> Indices:
    return rows[np.linspace(0, len(rows) - 1, min(len(rows), most)).round().astype(np.int64)]


def _lines(
    ends: Floats, geographic: bool, color: tuple[int, ...], width: float, dashed: bool, kind: str
) -> pydeck.Layer:
    """`ends` has shape (lines, 2, 2)."""
    ends = ends[_thinned(np.arange(len(ends)), _MOST_LINES)]
    widths, colors = np.full(len(ends), width), np.tile(color, (len(ends), 1))
    layer = layers.line_layer(ends[:, 0], ends[:, 1], widths, colors, geographic, kind)
    layer.pickable = False
    if dashed:
        layer.extensions = [{"@@type": "PathStyleExtension", "dash": True}]
        layer.get_dash_array = [2 * length / width for length in _DASH]  # in half widths
    return layer


def _symbols(plan: Plan, sizes: Floats, rows: Indices, outcome: Outcome, kind: str) -> pydeck.Layer:
    # A cross fills less of its letter's box than a solid shape does.
    heights = (2 * _radii(sizes)[rows] + 9) * (1.7 if outcome is CUT_OFF else 1)
    return pydeck.Layer(
        "TextLayer",
        layers.records(
            position=plan.scenario.sites.positions[rows],
            size=heights.round(1),
            symbol=np.full(len(rows), outcome.symbol),
        ),
        id=kind,
        get_position="position",
        get_text="symbol",
        get_size="size",
        get_color=list(outcome.color),
        character_set=String(outcome.symbol),
        font_family=String("Arial, sans-serif"),
        font_weight=700,
    )


def _dots(kind: str, positions: Floats, colors: Indices, radii: Floats) -> pydeck.Layer:
    return pydeck.Layer(
        "ScatterplotLayer",
        layers.records(id=np.arange(len(radii)), position=positions, color=colors, radius=radii.round(1)),
        id=kind,
        get_position="position",
        get_radius="radius",
        get_fill_color="color",
        radius_units=String("pixels"),
    )
