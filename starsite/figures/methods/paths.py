"""What the figures of the methods' paths share."""

from typing import Any

import numpy as np

from starsite.model.checks import Floats

# Paths often run on top of each other, and the gaps in one then show the other.
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
LINE_WIDTH = 3

_MARGIN = 1.25


def framing(places: Floats, x: Floats, y: Floats, closest: float) -> dict[str, Any]:
    """Axis ranges around the places, shaped like the grid `x` by `y`, and at least `closest` of its size."""
    low, high = np.array([(x[0], y[0]), (x[-1], y[-1])])
    first, last = places.min(axis=0), places.max(axis=0)
    needed = ((last - first) / (high - low)).max()
    half = max(min(_MARGIN * needed, 1), 1.05 * needed, closest) * (high - low) / 2
    # The view keeps to the grid, unless a path leaves it.
    low, high = np.minimum(low, first), np.maximum(high, last)
    middle = np.clip((first + last) / 2, low + half, np.maximum(high - half, low + half))
    across, up = np.array([middle - half, middle + half]).T
    return {"xaxis_range": across.tolist(), "yaxis_range": up.tolist()}
