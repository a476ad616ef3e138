"""Maps of a failure, of switch positions under uncertain demand, and of the sites whose link moves."""

from dataclasses import replace

import numpy as np
import pydeck
from pydeck.types import String

from starsite.figures import style
from starsite.figures.map import captions, layers
from starsite.figures.map.scene import Scene, bounds_of, network_scene
from starsite.model.checks import Floats, Indices
from starsite.model.plan import Plan
from starsite.model.results.studies import DemandStudy, Failure

CUT_OFF: style.Color = (222, 66, 66)
ON_BACKUP: style.Color = (18, 158, 122)
CHANGED: style.Color = (245, 179, 1)

# More than these are drawn as an even sample.
_MOST_SITES = 3_000
_MOST_MARKED = 1_000  # sites that the map is about, beside that sample
_MOST_LINES = 200  # of one color
_MOST_SPOTS = 10_000


def failure_scene(plan: Plan, sizes: Floats, failure: Failure) -> Scene:
    """In grey, but for what the failure touches."""
    links, grey = plan.network.links, style.NEUTRAL_COLOR
    lost = links.switch == failure.switch
    spare = np.isin(links.site, failure.on_backup) & ~lost
    groups = (
        (~lost & ~spare, (*grey, 90), 1.0),
        (lost, (*CUT_OFF, 130), 1.5),
        (spare, (*ON_BACKUP, 190), 2.0),
    )
    lines = [
        _lines(plan, _thinned(np.flatnonzero(chosen), _MOST_LINES), color, width, f"lines-{number}")
        for number, (chosen, color, width) in enumerate(groups)
        if chosen.any()
    ]
    colors = np.tile(grey, (len(sizes), 1))
    colors[failure.cut_off], colors[failure.on_backup] = CUT_OFF, ON_BACKUP
    scene = _scene(plan, sizes, colors, np.concatenate([failure.cut_off, failure.on_backup]), lines, [])
    markers = [
        replace(marker, color=style.css_color(CUT_OFF if switch == failure.switch else grey))
        for switch, marker in enumerate(scene.markers)
    ]
    return replace(scene, markers=markers)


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


def _lines(plan: Plan, rows: Indices, color: tuple[int, ...], width: float, kind: str) -> pydeck.Layer:
    sites, links = plan.scenario.sites, plan.network.links
    starts, ends = sites.positions[links.site[rows]], plan.network.positions[links.switch[rows]]
    widths, colors = np.full(len(rows), width), np.tile(color, (len(rows), 1))
    layer = layers.line_layer(starts, ends, widths, colors, sites.geographic, kind)
    layer.pickable = False
    return layer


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
