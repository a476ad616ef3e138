"""The conventions that every function of positions keeps."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

from geo import geodesic, vh
from geo.arrays import Floats
from geo.grid import LocalGrid

Function = Callable[[Floats], Floats]
CENTER = (-90.0, 40.0)

every_function = pytest.mark.parametrize(
    ("function", "tail"),
    [
        pytest.param(vh.to_vh, (2,), id="to_vh"),
        pytest.param(vh.from_vh, (2,), id="from_vh"),
        pytest.param(vh.covers, (), id="covers"),
        pytest.param(partial(geodesic.distance, CENTER), (), id="distance"),
        pytest.param(partial(geodesic.offsets, CENTER), (2,), id="offsets"),
        pytest.param(partial(geodesic.travel, CENTER), (2,), id="travel"),
        pytest.param(partial(geodesic.paths, CENTER, steps=3), (4, 2), id="paths"),
        pytest.param(LocalGrid(*CENTER).to_plane, (2,), id="to_plane"),
        pytest.param(LocalGrid(*CENTER).to_earth, (2,), id="to_earth"),
    ],
)


@every_function
@pytest.mark.filterwarnings("error")
def test_leading_axes_of_read_only_input_are_kept(function: Function, tail: tuple[int, ...]) -> None:
    for leading in [(), (0,), (1,), (1, 1), (3, 0), (3, 4)]:
        assert function(np.broadcast_to((-80.0, 35.0), (*leading, 2))).shape == (*leading, *tail)


@every_function
def test_threads_get_the_same_answers(function: Function, tail: tuple[int, ...]) -> None:
    batches = np.random.default_rng(0).uniform((-120, 25), (-70, 50), (16, 200, 2))
    with ThreadPoolExecutor(4) as pool:
        np.testing.assert_array_equal(list(pool.map(function, batches)), function(batches))


def test_triples_are_refused() -> None:
    with pytest.raises(ValueError, match=r"not \(1, 3\)"):
        vh.to_vh([(1, 2, 3)])
