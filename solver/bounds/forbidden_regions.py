"""Where no switch may stand, as balls that are added when the proof first runs into them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.distances import in_space, squared_chord
from solver.runtime.arrays import Flags, Floats, Points
from solver.runtime.jit import kernel

_GROWTH = 2.0 ** np.arange(12)


class ForbiddenRegions(NamedTuple):
    posts: Points  # along its whole edge
    slack: float  # no point of the edge is farther from a post
    holds: Callable[[Points], Flags]


class Fence:
    def __init__(self, barred: ForbiddenRegions, origin: Floats, axes: Floats | None) -> None:
        """The proof's coordinates are about `origin`, and on the ellipsoid of these axes if there is one."""
        # Imported here so that a plain proof starts without it.
        from scipy.spatial import KDTree

        self._barred, self._origin, self._axes = barred, origin, axes
        self._tree = KDTree(in_space(barred.posts) - origin, balanced_tree=False, compact_nodes=False)
        self.balls = np.empty((0, 4))  # centers and radii

    def turn_back(self, places: Points) -> Points:
        """Cover the barred ones among these places, and move each of them to the nearest post."""
        inside, moved = self._barred.holds(places + self._origin), places.copy()
        moved[inside] = self._tree.data[self._tree.query(places[inside])[1]]
        for place, post in zip(places[inside], moved[inside], strict=True):
            # A sweep stops just inside a ball's edge too, where the profit beyond it is high.
            if depth_in(self.balls, place) < (np.linalg.norm(place - post) - self._barred.slack) / 2:
                self._cover(place, post)
        return moved

    def _cover(self, place: Floats, post: Floats) -> None:
        """A ball that holds a barred place and none of the edge is barred throughout. Add a large one."""
        centers = post + _GROWTH[:, None] * (place - post)
        if self._axes is not None:
            centers /= np.linalg.norm(centers / self._axes, axis=1, keepdims=True)
        radii = np.minimum(
            self._tree.query(centers)[0] - self._barred.slack, np.inf if self._axes is None else 1
        )
        depths = radii - np.linalg.norm(centers - place, axis=1)
        if depths[0] > 0:
            radii[depths < 0.9 * depths[0]] = 0.0
            self.balls = np.vstack([self.balls, [*centers[radii.argmax()], radii.max()]])


@kernel
def depth_in(balls: Floats, at: Floats) -> float:
    """How far this point is inside the ball that it is deepest in; 0 outside them all."""
    depth = 0.0
    for j in range(len(balls)):
        depth = max(depth, balls[j, 3] - np.sqrt(squared_chord(balls, j, at[0], at[1], at[2])))
    return depth
