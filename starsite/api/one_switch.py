"""One switch among plain arrays."""

import math

from numpy.typing import ArrayLike

import solver.search.locate
import solver.weber
from solver.weber import WeberPoint
from starsite.api.arrays import as_arrays, check_numbers


def weber(points: ArrayLike, weights: ArrayLike | None = None) -> WeberPoint:
    """The place on a plane with the least sum of weight times distance to the points."""
    at, weighing = as_arrays(points, weights)
    result = solver.weber.weber(at, weighing)
    # The solver's own passes notice bad numbers, which saves a pass over a million points.
    if not math.isfinite(result.cost):
        check_numbers(at, weighing)
    return result
