"""Maps of a failure, of wandering switches, and of the sites that change switch."""

from dataclasses import replace

import numpy as np
import pydeck
from pydeck.types import String

from starsite.figures import layers, style
from starsite.figures.scene import Scene, bounds_of, network_scene
from starsite.model.checks import Floats, Indices
from starsite.model.plan import Plan
from starsite.model.studies import Failure, Wander

CUT_OFF: style.Color = (222, 66, 66)
ON_BACKUP: style.Color = (18, 158, 122)
CHANGED: style.Color = (245, 179, 1)
MOST_MARKED = 2_000  # of one kind

_FAINT = (*style.NEUTRAL_COLOR, 70)


def failure_scene(plan: Plan, sizes: Floats, failure: Failure) -> Scene:
    """In grey, but for what the failure touches."""
    sites, links = plan.scenario.sites, plan.network.links
    lost = links.switch == failure.switch
    spare = np.isin(links.site, failure.on_backup) & ~lost
    groups = ((~lost & ~spare, _FAINT, 1.0), (lost, (*CUT_OFF, 130), 1.5), (spare, (*ON_BACKUP, 190), 2.0))
    drawn = [
        _lines(plan, _thinned(np.flatnonzero(chosen), MOST_MARKED // 3), color, width, f"lines-{number}")
        for number, (chosen, color, width) in enumerate(groups)
        if chosen.any()
    ]
    drawn.append(layers.site_layer(plan.scenario, sizes, None))
    for kind, rows, color in (("cut", failure.cut_off, CUT_OFF), ("backup", failure.on_backup, ON_BACKUP)):
        shown = _thinned(rows, MOST_MARKED)
        drawn.append(_dots(kind, sites.positions[shown], np.tile(color, (len(shown), 1)), _radius(plan)))
    scene = _redrawn(plan, sizes, drawn)
    markers = [
        replace(marker, color=style.css_color(CUT_OFF if switch == failure.switch else style.NEUTRAL_COLOR))
        for switch, marker in enumerate(scene.markers)
    ]
    return replace(scene, markers=markers)


def wander_scene(plan: Plan, sizes: Floats, wander: Wander) -> Scene:
    """A dot in its switch's colour wherever a sample put it."""
    samples, count = wander.shifts.shape
    shown = _thinned(np.arange(samples), max(1, 5 * MOST_MARKED // count))
    spots = wander.positions[shown].reshape(-1, 2)
    colors = np.tile([(*style.switch_color(switch), 140) for switch in range(count)], (len(shown), 1))
    ground = layers.site_layer(plan.scenario, sizes, None)
    ground.opacity = 0.2
    return _redrawn(plan, sizes, [ground, _dots("wander", spots, colors, 4)])


def change_scene(plan: Plan, sizes: Floats, changed: Indices, other: Plan) -> Scene:
    """The plan with a halo behind each of these sites, framed as the other plan is."""
    scene, sites = network_scene(plan.scenario, sizes, plan), plan.scenario.sites
    shown = _thinned(changed, MOST_MARKED)
    colors = np.tile((*CHANGED, 150), (len(shown), 1))
    halos = _dots("changed", sites.positions[shown], colors, 1.5 * _radius(plan) + 3)
    both = [each for each in (plan, other) if each.scenario.sites.geographic == sites.geographic]
    points = [part for each in both for part in (each.scenario.sites.positions, each.network.positions)]
    return replace(
        scene,
        deck=pydeck.Deck([halos, *scene.deck.layers], map_provider=None),
        bounds=bounds_of(np.concatenate(points), sites.geographic),
        legend=[],
    )


def _redrawn(plan: Plan, sizes: Floats, drawn: list[pydeck.Layer]) -> Scene:
    scene = network_scene(plan.scenario, sizes, plan)
    return replace(scene, deck=pydeck.Deck(drawn, map_provider=None), legend=[])


def _thinned(rows: Indices, most: int) -> Indices:
    return rows[np.linspace(0, len(rows) - 1, min(len(rows), most)).round().astype(np.int64)]


def _radius(plan: Plan) -> float:
    return float(np.clip(90 / np.sqrt(len(plan.scenario.sites)), 2.5, 8))


def _lines(plan: Plan, rows: Indices, color: tuple[int, ...], width: float, kind: str) -> pydeck.Layer:
    sites, links = plan.scenario.sites, plan.network.links
    starts, ends = sites.positions[links.site[rows]], plan.network.positions[links.switch[rows]]
    widths, colors = np.full(len(rows), width), np.tile(color, (len(rows), 1))
    layer = layers.line_layer(starts, ends, widths, colors, sites.geographic, kind)
    layer.pickable = False
    return layer


def _dots(kind: str, positions: Floats, colors: Indices, radius: float) -> pydeck.Layer:
    return pydeck.Layer(
        "ScatterplotLayer",
        layers.records(position=positions, color=colors),
        id=kind,
        get_position="position",
        get_radius=radius,
        get_fill_color="color",
        radius_units=String("pixels"),
    )
