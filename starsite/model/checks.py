"""Checks and array types that the model's classes share."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from starsite.model.errors import InputError
from starsite.model.facility import plural

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]
Texts = NDArray[np.object_]

# Squares and products of numbers up to this size stay far from overflow.
LARGEST_NUMBER = 1e30


def frozen_array(values: ArrayLike, dtype: DTypeLike) -> NDArray[Any]:
    """A read-only copy, so that a frozen object cannot change through an array that its maker kept."""
    array = np.array(values, dtype=dtype, order="C")
    array.setflags(write=False)
    return array


def check_number(label: str, value: object, least: float = 0.0, *, above: bool = False) -> None:
    """Require a finite number of at least `least`, or beyond it when `above` is set."""
    if isinstance(value, Real) and not isinstance(value, bool):
        # A whole number may be too large for a float.
        number = float(max(min(value, 10**308), -(10**308)) if isinstance(value, int) else value)
        if LARGEST_NUMBER < number < math.inf:
            raise InputError(f"{label} is {number:g}; the largest number allowed is {LARGEST_NUMBER:g}.")
        if least < number < math.inf or (number == least and not above):
            return
    limit = f"above {least:g}" if above else f"of {least:g} or more"
    raise InputError(f"{label} must be a number {limit}, not {value!r}.")


def check_whole(label: str, value: object, least: int) -> None:
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise InputError(f"{label} must be a whole number of {least} or more, not {value!r}.")


def check_flag(label: str, value: object) -> None:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{label} must be True or False, not {value!r}.")


def check_choice(label: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{label} must be one of {', '.join(choices)}, not {value!r}.")


def refuse_any(kind: str, names: Texts, bad: Flags, cause: str) -> None:
    """Raise an error that names the entries flagged in `bad`, if there are any."""
    if bad.any():
        raise InputError(f"{name_some(kind, names, bad)}: {cause}")


def name_some(kind: str, names: Texts, chosen: Flags, most: int = 5) -> str:
    """Name the chosen entries for a message, as in: Sites 3 ("Denver"), 9 ("Reno") and 12 more."""
    rows = np.flatnonzero(chosen)
    listed = ", ".join(f'{row + 1} ("{names[row]}")' for row in rows[:most])
    return f"{kind if len(rows) == 1 else plural(kind)} {listed}{and_more(len(rows), most)}"


def and_more(count: int, shown: int) -> str:
    """The ending of a list that was cut short, and nothing for a whole one."""
    return f" and {count - shown:,} more" if count > shown else ""


def check_positions(kind: str, names: Texts, positions: Floats, geographic: bool) -> None:
    usable = np.asarray((np.abs(positions) <= LARGEST_NUMBER).all(axis=1))
    refuse_any(kind, names, ~usable, f"the position must be two numbers no larger than {LARGEST_NUMBER:g}.")
    if geographic:
        refuse_any(kind, names, np.abs(positions[:, 1]) > 90, "latitude must be between -90 and 90.")
        refuse_any(kind, names, np.abs(positions[:, 0]) > 180, "longitude must be between -180 and 180.")
