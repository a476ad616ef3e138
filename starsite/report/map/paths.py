"""Shapes in pixels as SVG path data."""

from typing import Any

import numpy as np
import shapely

from starsite.model.checks import Floats
from starsite.report.map.view import WIDTH, View

_FINEST = 0.25  # pixels
_BLEED = 8  # beyond the frame, so that the edge of a cut is not seen


def line_path(view: View, shapes: Any) -> str:
    lines = _visible(view, shapes, shapely.GeometryType.LINESTRING)
    return "".join(_through(shapely.get_coordinates(line)) for line in lines)


def area_path(view: View, shapes: Any) -> str:
    """Holes run against their outlines, so that areas which overlap are still filled."""
    areas = _visible(view, shapely.make_valid(shapes), shapely.GeometryType.POLYGON)
    rings = shapely.get_rings(shapely.orient_polygons(areas[shapely.area(areas) > _FINEST]))
    return "".join(f"{_through(shapely.get_coordinates(ring)[:-1])}Z" for ring in rings)


def dot_path(pixels: Floats) -> str:
    """Strokes of no length, which round caps turn into dots."""
    return "".join(f"M{x:.1f} {y:.1f}h0" for x, y in pixels.tolist())


def _visible(view: View, shapes: Any, kind: shapely.GeometryType) -> Any:
    frame = shapely.box(-_BLEED, -_BLEED, WIDTH + _BLEED, view.height + _BLEED)
    pieces = shapely.get_parts(shapely.get_parts(shapes))
    pieces = shapely.get_parts(shapely.intersection(pieces[shapely.get_type_id(pieces) == kind], frame))
    pieces = pieces[(shapely.get_type_id(pieces) == kind) & ~shapely.is_empty(pieces)]
    return shapely.simplify(pieces, _FINEST)


def _through(points: Floats) -> str:
    return "M" + " ".join(f"{value:g}" for value in np.round(points, 1).ravel().tolist())
