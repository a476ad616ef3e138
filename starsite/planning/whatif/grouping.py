"""A k-d tree over positions, for branch and bound. Nothing is priced here."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from starsite.model.checks import Floats, Indices
from starsite.model.metrics.base import Metric


@dataclass(frozen=True, eq=False)
class Node:
    """Some rows of `points` that lie together: a node of a tree that grows only where it is searched."""

    metric: Metric
    points: Floats
    rows: Indices

    @classmethod
    def covering(cls, metric: Metric, positions: Floats) -> "Node":
        return cls(metric, metric.cartesian(positions), np.arange(len(positions)))

    @cached_property
    def center(self) -> int:
        """The row nearest to the middle."""
        own = self.points[self.rows]
        middle = (own.min(axis=0) + own.max(axis=0)) / 2
        return int(self.rows[np.square(own - middle).sum(axis=1).argmin()])

    @cached_property
    def radius(self) -> float:
        """No link from the center to another row is longer than this."""
        squares = np.square(self.points[self.rows] - self.points[self.center]).sum(axis=1)
        return self.metric.longest_link(float(np.sqrt(squares.max())))

    @cached_property
    def children(self) -> list["Node"]:
        parts = [part for half in self._halves(self.rows) for part in self._halves(half)]
        return [Node(self.metric, self.points, rows) for rows in parts]

    def _halves(self, rows: Indices) -> list[Indices]:
        own = self.points[rows]
        along = own[:, np.ptp(own, axis=0).argmax()]
        low = along < (along.min() + along.max()) / 2
        if low.any():
            return [rows[low], rows[~low]]
        # Points that coincide must still part, or a search would never reach single rows.
        return np.array_split(rows, min(2, len(rows)))
