"""What lies under the plan: land, borders, towns, a grid and the scale bar."""

import json
import math
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry import shape

from geo import outlines, places
from starsite.model.checks import Floats
from starsite.model.costs.tariff import METERS_PER_UNIT
from starsite.report.map.labels import Label
from starsite.report.map.paths import area_path, line_path
from starsite.report.map.view import WIDTH, View

# Meters across. The outlines are good to a few miles, and closer in they would put streets in the sea.
_CITY_SCALE = 80_000
_LONGEST_BAR = 130  # pixels
_MOST_TOWNS = 40


@dataclass(frozen=True, slots=True)
class Backdrop:
    """SVG path data, but for the ticks."""

    grid: str = ""
    ticks: tuple[Label, ...] = ()
    sea: str = ""
    land: str = ""
    lakes: str = ""
    countries: str = ""
    states: str = ""


class ScaleBar(NamedTuple):
    length: float  # pixels
    text: str


def is_city_scale(view: View) -> bool:
    return view.kind == "azimuthal" and WIDTH / view.scale < _CITY_SCALE


def draw_backdrop(view: View) -> Backdrop:
    if view.kind == "plane":
        return _plane_grid(view)
    if is_city_scale(view):
        return Backdrop()
    sea = (
        view.shapes(np.array([view.region()]))
        if view.kind == "world"
        else [shapely.box(0, 0, WIDTH, view.height)]
    )
    return Backdrop(
        grid=line_path(view, view.shapes(_graticule())),
        sea=area_path(view, sea),
        land=area_path(view, view.shapes(_outlines("land"))),
        lakes=area_path(view, view.shapes(_outlines("lakes"))),
        countries=line_path(view, view.shapes(_outlines("borders", "country"))),
        states="" if view.kind == "world" else line_path(view, view.shapes(_outlines("borders", "state"))),
    )


def towns_in_view(view: View) -> list[tuple[str, Floats]]:
    """The largest, with their pixels, to tell the reader where this is."""
    if view.kind != "azimuthal":
        return []
    towns = places.cities(min(max(WIDTH / view.scale / 20, 1000), 500_000))
    pixels = view.pixels(towns.positions)
    return [(towns.names[row], pixels[row]) for row in np.flatnonzero(view.holds(pixels))[:_MOST_TOWNS]]


def scale_bar(view: View, units: str | None) -> ScaleBar:
    pixels = view.unit_length * (METERS_PER_UNIT[units] if units else 1)
    length = _round_below(_LONGEST_BAR / pixels)
    return ScaleBar(round(length * pixels, 1), f"{length:,.10g} {units or 'units'}")


def _round_below(limit: float) -> float:
    decade = 10.0 ** math.floor(math.log10(limit))
    return decade * (5 if 5 * decade <= limit else 2 if 2 * decade <= limit else 1)


def _plane_grid(view: View) -> Backdrop:
    step, half = _round_below(160 / view.scale), np.array([WIDTH, view.height]) / 2 / view.scale
    lines, ticks = [], []
    for axis, name in enumerate("xy"):
        first, last = (view.middle[axis] - half[axis]) / step, (view.middle[axis] + half[axis]) / step
        for count in range(math.ceil(first), math.floor(last) + 1):
            x, y = view.pixels(np.full(2, count * step)).round(1)
            text = f"{name} {count * step:,.10g}"
            lines.append(f"M0 {y}H{WIDTH}" if axis else f"M{x} 0V{view.height}")
            if axis and 30 < y < view.height - 40:
                ticks.append(Label(text, 4, y - 3, "tick"))
            elif not axis and x < WIDTH - 60:
                ticks.append(Label(text, x + 3, 11, "tick"))
    return Backdrop("".join(lines), tuple(ticks))


def _graticule() -> Any:
    meridians = [[(lon, -80), (lon, 80)] for lon in range(-180, 180, 30)]
    return shapely.linestrings(meridians + [[(-180, lat), (180, lat)] for lat in range(-80, 81, 20)])


@cache
def _outlines(name: str, kind: str | None = None) -> Any:
    features = json.loads((outlines.FOLDER / f"{name}.geojson").read_bytes())["features"]
    shapes = [shape(each["geometry"]) for each in features if each["properties"].get("kind") == kind]
    return shapely.make_valid(shapely.get_parts(shapes))
