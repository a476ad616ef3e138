"""Forbidden regions, covered from inside by balls that are added when separation first runs into them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.distances import in_space, squared_chord
from solver.runtime.arrays import Flags, Floats, Points
from solver.runtime.jit import kernel

_GROWTH = 2.0 ** np.arange(12)


class ForbiddenRegions(NamedTuple):
    """Where no switch may stand: points along the edge, and a test for being inside."""

    edge_points: Points  # along the whole edge
    slack: float  # no point of the edge is farther from one of them
    holds: Callable[[Points], Flags]


class BallCover:
    """A growing set of balls that lie wholly inside the forbidden regions, which separation may skip."""

    def __init__(self, regions: ForbiddenRegions, origin: Floats, axes: Floats | None) -> None:
        """The proof's coordinates are about `origin`, and on the ellipsoid of these axes if there is one."""
        # Imported here so that a plain proof starts without it.
        from scipy.spatial import KDTree

        self._regions, self._origin, self._axes = regions, origin, axes
        self._tree = KDTree(in_space(regions.edge_points) - origin, balanced_tree=False, compact_nodes=False)
        self.balls = np.empty((0, 4))  # centers and radii

    def exclude(self, places: Points) -> Points:
        """Cover the forbidden ones among these places, and return the places with those moved to the edge."""
        inside, moved = self._regions.holds(places + self._origin), places.copy()
        moved[inside] = self._tree.data[self._tree.query(places[inside])[1]]
        for place, edge_point in zip(places[inside], moved[inside], strict=True):
            # Separation stops just inside a ball's edge too, where the gain beyond it is high.
            if depth_in(self.balls, place) < (np.linalg.norm(place - edge_point) - self._regions.slack) / 2:
                self._add_ball(place, edge_point)
        return moved

    def _add_ball(self, place: Floats, edge_point: Floats) -> None:
        """Add a large ball around a forbidden place. If it holds none of the edge, it is all forbidden."""
        centers = edge_point + _GROWTH[:, None] * (place - edge_point)
        if self._axes is not None:
            centers /= np.linalg.norm(centers / self._axes, axis=1, keepdims=True)
        radii = np.minimum(
            self._tree.query(centers)[0] - self._regions.slack, np.inf if self._axes is None else 1
        )
        depths = radii - np.linalg.norm(centers - place, axis=1)
        if depths[0] > 0:
            radii[depths < 0.9 * depths[0]] = 0.0
            self.balls = np.vstack([self.balls, [*centers[radii.argmax()], radii.max()]])


@kernel
def depth_in(balls: Floats, at: Floats) -> float:
    """How far a point is inside the ball that it is deepest in; 0 outside them all.

    Shapes: `balls` (balls, 4); `at` (3,).
    """
    depth = 0.0
    for j in range(len(balls)):
        depth = max(depth, balls[j, 3] - np.sqrt(squared_chord(balls, j, at[0], at[1], at[2])))
    return depth
