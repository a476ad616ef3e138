"""Checks on the arrays that Python callers hand in."""

from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from starsite.model.checks import LARGEST_NUMBER, Floats
from starsite.model.errors import InputError


def as_numbers(label: str, values: ArrayLike) -> Floats:
    try:
        return np.ascontiguousarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"The {label} must be an array of numbers: {error}") from error


def as_arrays(
    points: ArrayLike, weights: ArrayLike | None, *, in_space: bool = False
) -> tuple[Floats, Floats]:
    at = as_numbers("points", points)
    if at.ndim != 2 or at.shape[1] not in (2, 2 + in_space) or not len(at):
        rows = "pairs of x and y, or triples with z" if in_space else "pairs of x and y"
        raise InputError(f"The points must be one or more {rows}, not an array of shape {at.shape}.")
    weighing = np.ones(len(at)) if weights is None else as_numbers("weights", weights)
    if weighing.shape != (len(at),):
        raise InputError(f"{len(at):,} points need as many weights, not an array of shape {weighing.shape}.")
    return at, weighing


def check_numbers(points: Floats, weights: Floats) -> None:
    if not (usable := np.abs(points) <= LARGEST_NUMBER).all():
        _refuse("points", points, int(usable.all(axis=1).argmin()), "x and y must be finite")
    if not (usable := (weights >= 0) & (weights <= LARGEST_NUMBER)).all():
        _refuse("weights", weights, int(usable.argmin()), "a weight must be finite, not negative")


def _refuse(label: str, values: Floats, row: int, rule: str) -> NoReturn:
    raise InputError(f"{label}[{row}] is {values[row]}, but {rule} and no larger than {LARGEST_NUMBER:g}.")
