"""The links among switches and sites, and the geometry in which they are measured."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from solver.runtime.arrays import Flags, Floats, Indices, Points


@dataclass(frozen=True, slots=True)
class Geometry:
    """Offsets and moves in the tangent plane at each switch, so that the methods run on the Earth too."""

    offsets: Callable[[Points, Points], Points]  # from each first point to the second, true in length
    travel: Callable[[Points, Points], Points]  # from each point by an offset


PLANE = Geometry(lambda starts, ends: ends - starts, np.add)


@dataclass(frozen=True, eq=False)
class Network:
    """Links as each switch sees them. A trunk, which joins two switches, is listed from both its ends.

    As in Lee's paper, the switches are numbered first and the sites after them. Every switch must be joined
    to a site, at least through other switches.
    """

    sites: Points
    count: int  # of switches
    switch: Indices
    other: Indices
    weights: Floats
    twin: Indices  # the same link from its other end; a link to a site is its own twin
    geometry: Geometry

    @classmethod
    def of(cls, sites: Points, traffic: sparse.coo_array, geometry: Geometry = PLANE) -> "Network":
        """`traffic` has a row for each switch, and a column for each switch and then each site."""
        count, rows = traffic.shape[0], traffic.tocsr()
        # Traffic is directed, so a trunk carries u_ij + u_ji. Lee's eq. 4 leaves out the second.
        trunks = sparse.coo_array(sparse.triu(rows[:, :count] + rows[:, :count].T, 1))
        access = rows[:, count:].tocoo()
        trunks.eliminate_zeros()
        access.eliminate_zeros()
        first, second = np.arange(2 * trunks.nnz).reshape(2, -1)
        return cls(
            sites,
            count,
            switch=np.concatenate([trunks.row, trunks.col, access.row]).astype(np.int64),
            other=np.concatenate([trunks.col, trunks.row, access.col + count]).astype(np.int64),
            weights=np.concatenate([trunks.data, trunks.data, access.data]).astype(np.float64),
            twin=np.concatenate([second, first, 2 * trunks.nnz + np.arange(access.nnz)]),
            geometry=geometry,
        )

    @cached_property
    def trunk(self) -> Flags:
        return self.other < self.count

    @cached_property
    def shares(self) -> Floats:
        """The weights, with a trunk's split between its two listings."""
        return np.where(self.trunk, self.weights / 2, self.weights)

    @cached_property
    def extent(self) -> float:
        """How far the linked sites lie from the first of them: the scale of every tolerance."""
        linked = self.sites[self.other[~self.trunk] - self.count]
        return float(lengths(self.geometry.offsets(linked[:1], linked)).max())

    def offsets(self, switches: Points) -> Points:
        return self.geometry.offsets(
            switches[self.switch], np.concatenate([switches, self.sites])[self.other]
        )

    def cost(self, switches: Points) -> float:
        """Lee's eq. 1."""
        return float(self.shares @ lengths(self.offsets(switches)))

    def smoothed_cost(self, offsets: Points, smoothing: float) -> float:
        """With each distance d as the hyperboloid sqrt(d² + smoothing²)."""
        return float(self.shares @ np.hypot(lengths(offsets), smoothing))

    def total(self, values: Floats) -> Floats:
        """Each switch's sum of a value over its links."""
        return np.asarray(np.bincount(self.switch, values, self.count), dtype=np.float64)

    def pull(self, factors: Floats, vectors: Points) -> Points:
        """Each switch's sum of factor times vector over its links."""
        return np.column_stack([self.total(factors * column) for column in vectors.T])

    def gravity(self, points: Points) -> Points:
        """Each switch at the center of gravity of all that it is linked to, given the sites as `points`."""
        trunk = self.trunk
        balance = np.diag(self.total(self.weights) * (1 + 1e-14))
        balance[self.switch[trunk], self.other[trunk]] = -self.weights[trunk]
        ends = np.concatenate([np.zeros((self.count, points.shape[1])), points - points[0]])[self.other]
        return np.asarray(points[0] + np.linalg.solve(balance, self.pull(self.weights, ends)))


def lengths(offsets: Points) -> Floats:
    return np.asarray(np.hypot(offsets[:, 0], offsets[:, 1]))
