"""The array conventions of this package, and the bridge from them to pyproj's."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def as_pairs(values: ArrayLike) -> Floats:
    """The values as floats of shape [..., 2]. An empty list counts as no pairs."""
    pairs = np.asarray(values, dtype=np.float64)
    if pairs.shape == (0,):
        return pairs.reshape(0, 2)
    if pairs.shape[-1:] != (2,):
        raise ValueError(f"Positions need the shape [..., 2], not {pairs.shape}.")
    return pairs


def split(values: ArrayLike) -> tuple[Floats, Floats]:
    """The first and the second of each pair."""
    pairs = as_pairs(values)
    return pairs[..., 0], pairs[..., 1]


def join(first: ArrayLike, second: ArrayLike) -> Floats:
    return np.stack([first, second], axis=-1, dtype=np.float64)


def elementwise(function: Callable[..., Sequence[ArrayLike]], *columns: Floats) -> list[Floats]:
    """Call a pyproj function with broadcasting, which pyproj itself does not do."""
    shaped = np.broadcast_arrays(*columns)
    # pyproj tries its scalar path first, and numpy warns when an array of one value goes down it.
    flat = [column.item() if column.size == 1 else column.flatten() for column in shaped]
    return [np.asarray(result, dtype=np.float64).reshape(shaped[0].shape) for result in function(*flat)]
