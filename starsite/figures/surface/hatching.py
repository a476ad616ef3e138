"""Diagonal lines over an area, for figures that cannot fill with a pattern."""

import numpy as np
import shapely

from starsite.model.checks import Floats


def hatch_lines(area: shapely.Geometry, box: Floats, count: int, slope: float = 1.0) -> list[Floats]:
    """The parts within the area of `count` parallel lines that cover the box. Each is [2, 2]."""
    (west, south), (east, north) = box
    run = (north - south) / slope
    starts = np.linspace(west - run, east, count)
    lines = shapely.multilinestrings([[(start, south), (start + run, north)] for start in starts])
    parts = shapely.get_parts(shapely.get_parts(shapely.intersection(lines, area)))
    # A stroke much shorter than the gap between two lines is only a speck.
    visible = parts[shapely.length(parts) > (starts[1] - starts[0]) / 8]
    return [shapely.get_coordinates(part)[[0, -1]] for part in visible]
