"""What both views of the cost surface mark on it: sites, the other switches, and places to compare."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from starsite.figures.map.rule_layers import kind_of_place, limits_on_moving
from starsite.figures.style import escape_html
from starsite.figures.surface.palette import LIGHT, Palette
from starsite.figures.surface.wording import describe_objections, short_extra
from starsite.model.checks import Floats
from starsite.model.formatting import format_share
from starsite.model.plan import Plan
from starsite.model.results.surface import PricedPosition, Surface

# More dots than this hide the surface, and more names than this hide each other.
_MOST_SITES = 1_500
_MOST_NAMES = 14
_LONGEST_NAME = 24
_LETTER_WIDTH = 0.01  # as a share of the view's width

_BEST_COLOR = "#f5b301"
_OTHER_COLOR = "#e5484d"
_PLACE_COLOR = "#966edc"
_BARRED_COLOR = "#a9adb5"


@dataclass(frozen=True, slots=True, eq=False)
class Marks:
    """One entry of the legend. All its text is already escaped."""

    name: str
    positions: Floats
    marker: dict[str, Any]
    tips: list[str]
    labels: list[str] | None = None
    below: bool = False  # where the labels go, so that a place's price and a site's name can share a spot


def best_names(plan: Plan, surface: Surface) -> tuple[str, str]:
    """What to call the best position and its cost. Under rules, lower ground may be in view."""
    if not limits_on_moving(plan.scenario):
        return "Best position", "Lowest total cost"
    if surface.pinned is None or surface.best.objections:
        return "Planned position", "Cost of the plan"
    return "Best allowed position", "Lowest allowed cost"


def surface_marks(plan: Plan, surface: Surface, palette: Palette, name_height: float) -> list[Marks]:
    """In drawing order, the most important last. `name_height` is a share of the view's height."""
    marks = [_sites(plan, surface, palette, name_height)]
    if len(surface.neighbors):
        names = [escape_html(plan.network.names[switch]) for switch in surface.neighbors]
        legend = plan.scenario.reword("Other switches")
        marks.append(Marks(legend, surface.neighbor_positions, _marker("square", 11, "#7c889a"), names))
    marks += _places(plan, surface, name_height)
    barred = surface.gravity is not None and surface.gravity.objections
    spots = [
        (
            "Center of gravity" + (" (not allowed)" if barred else ""),
            surface.gravity,
            _marker("diamond", 13, _BARRED_COLOR if barred else _OTHER_COLOR),
        ),
        ("Where it stands", surface.pinned, _marker("square", 13, _OTHER_COLOR)),
        (
            best_names(plan, surface)[0],
            surface.best,
            _marker("circle", 16, _BEST_COLOR),
        ),
    ]
    return marks + [
        Marks(name, spot.position[None], marker, [f"<b>{name}</b><br>{_cost_tip(plan, surface, spot)}"])
        for name, spot, marker in spots
        if spot is not None
    ]


def _marker(symbol: str, size: float | Floats, color: str, edge: str = LIGHT.ink) -> dict[str, Any]:
    return {"symbol": symbol, "size": size, "color": color, "opacity": 1, "line": {"color": edge, "width": 1}}


def _cost_tip(plan: Plan, surface: Surface, spot: PricedPosition) -> str:
    scenario, best = plan.scenario, surface.best.cost
    if spot.objections and spot is not surface.pinned:
        return escape_html(describe_objections(scenario, spot.objections))
    amount = scenario.measure.describe(spot.cost)
    if not 0 < best < spot.cost * (1 - 1e-9):
        return amount
    share = format_share(spot.cost / best - 1)
    return f"{amount}<br>{short_extra(plan, spot.cost - best)}, {share} above the best"


def _places(plan: Plan, surface: Surface, name_height: float) -> list[Marks]:
    """The listed places. The cheapest carry their extra cost, as far as there is room."""
    marks, kind = [], kind_of_place(plan.scenario)
    for barred in (True, False):
        places = [place for place in surface.places if bool(place.objections) == barred]
        if not places:
            continue
        positions = np.array([place.position for place in places])
        tips = [f"<b>{escape_html(place.name)}</b><br>{_cost_tip(plan, surface, place)}" for place in places]
        if barred:
            marks.append(Marks(f"{kind}, not allowed", positions, _marker("circle", 11, _BARRED_COLOR), tips))
            continue
        prices = [short_extra(plan, place.cost - surface.best.cost) for place in places]
        priced = _with_room(surface, positions, prices, name_height)
        labels = [f"<b>{escape_html(price)}</b>" if row in priced else "" for row, price in enumerate(prices)]
        marks.append(Marks(kind, positions, _marker("circle", 13, _PLACE_COLOR), tips, labels, below=True))
    return marks


def _sites(plan: Plan, surface: Surface, palette: Palette, name_height: float) -> Marks:
    # The sites come dearest first, so even steps through them keep a fair sample.
    rows = np.unique(np.linspace(0, len(surface.site) - 1, min(len(surface.site), _MOST_SITES)).astype(int))
    positions, rates = surface.site_positions[rows], surface.site_rates[rows]
    names = [str(name) for name in plan.scenario.sites.names[surface.site[rows]]]
    smallest, largest = (5, 12) if len(rows) <= 100 else (3, 10) if np.ptp(rates) > 0 else (3, 3)
    sizes = smallest + (largest - smallest) * np.sqrt(rates / (rates.max(initial=0) or 1))
    short = [_shortened(name) for name in names]
    named = _with_room(surface, positions, short, name_height)
    labels = [escape_html(name) if row in named else "" for row, name in enumerate(short)]
    legend = "Sites" if len(rows) == len(surface.site) else f"Sites ({len(rows):,} of {len(surface.site):,})"
    marker = _marker("circle", sizes, palette.ink, edge=palette.ramp[-1])
    return Marks(legend, positions, marker, [escape_html(name) for name in names], labels)


def _with_room(surface: Surface, positions: Floats, names: list[str], name_height: float) -> list[int]:
    """The first rows whose names would cover neither each other nor the best position."""
    sizes = np.array([(_LETTER_WIDTH * len(name), name_height) for name in names]).reshape(-1, 2)
    # A chart is about twice as wide as high, so a tall area fills only part of its width.
    reach = sizes / 2 * [max(np.ptp(surface.x), 2 * np.ptp(surface.y)), np.ptp(surface.y)]
    rows: list[int] = []
    for row, position in enumerate(positions[: 4 * _MOST_NAMES]):
        beside_best = (np.abs(surface.best.position - position) < reach[row] * (1, 2)).all()
        overlaps = (np.abs(positions[rows] - position) < reach[rows] + reach[row]).all(axis=1)
        if not beside_best and not overlaps.any():
            rows.append(row)
    return rows[:_MOST_NAMES]


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
