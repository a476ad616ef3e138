"""Coasts and borders as plain lines, for figures that are not maps."""

import json
from functools import cache

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry import shape

from geo import outlines
from starsite.model.checks import Floats

# Detail finer than this share of the view cannot be seen.
_FINEST = 1 / 900
# The land is cut along the antimeridian and the south pole, and those cuts are not coasts.
_WORLD = (-179.999, -89.0, 179.999, 90.0)


def coasts_and_borders(west: float, south: float, east: float, north: float) -> list[Floats]:
    """The lines inside a box, whose longitudes may run past ±180. No step is long, so they can be draped."""
    finest = (east - west) * _FINEST
    lines: list[Floats] = []
    for turn in (-360, 0, 360):
        inside = shapely.clip_by_rect(_all_lines(), west - turn, south, east - turn, north)
        parts = shapely.get_parts(translate(inside.simplify(finest, preserve_topology=False), turn))
        visible = parts[shapely.length(parts) > 6 * finest]
        lines += [shapely.get_coordinates(line) for line in shapely.segmentize(visible, 12 * finest)]
    return lines


@cache
def _all_lines() -> shapely.Geometry:
    shapes = [
        shape(feature["geometry"])
        for name in ("land", "lakes", "borders")
        for feature in json.loads((outlines.FOLDER / f"{name}.geojson").read_bytes())["features"]
        # The land's edges already trace the borders between countries.
        if feature["properties"].get("kind") != "country"
    ]
    edges = np.array([item.boundary if item.area else item for item in shapes])
    return shapely.clip_by_rect(shapely.MultiLineString(list(shapely.get_parts(edges))), *_WORLD)
