"""Several switches among plain arrays."""

import numpy as np
from numpy.typing import ArrayLike

import solver.search.locate
import solver.weber
from solver.search.locate import Layout
from starsite.api.arrays import as_arrays, as_numbers, check_numbers
from starsite.model.checks import LARGEST_NUMBER, check_whole
from starsite.model.errors import InputError
from starsite.model.scenario import Search


def locate(
    points: ArrayLike,
    weights: ArrayLike | None,
    k: int,
    seed: int = 0,
    time_limit: float | None = None,
    start: ArrayLike | None = None,
) -> Layout:
    """Place k switches among points on a plane. With k positions as `start`, the result is no worse."""
    at, weighing = as_arrays(points, weights)
    check_numbers(at, weighing)
    check_whole("The number of switches", k, 1)
    if k > len(at):
        raise InputError(
            f"{k:,} switches are more than {len(at):,} points can use. Use {len(at):,} or fewer."
        )
    search, first = Search(seed, time_limit), None
    if start is not None:
        first = as_numbers("start", start)
        if first.shape != (k, 2) or not (np.abs(first) <= LARGEST_NUMBER).all():
            raise InputError(f"The start must be {k} finite pairs of x and y, one for each switch.")
    return solver.search.locate.locate(
        at, weighing, int(k), seed=search.seed, time_limit=time_limit, start=first
    )
