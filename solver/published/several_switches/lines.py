"""Splitting the sites in two with a turning line: what Drezner's and Verkhovsky's methods share."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from solver.published.several_switches.cooper import alternate
from solver.published.several_switches.links import Links
from solver.published.several_switches.trace import Trace
from solver.runtime.arrays import Flags, Floats, Indices, Points

_BATCH = 2_000_000  # splits times sites that are bounded at once
_ROUNDING = 1e-11  # a lower bound is trusted to this share


@dataclass(frozen=True, slots=True, eq=False)
class AngularOrder:
    """The sites in the order that a line meets them in half a turn about a pivot (thesis, section 5.1)."""

    angles: Floats  # of the line at each turn
    order: Indices  # the site that changes sides at each turn
    below: Flags  # each site's side before the first

    @classmethod
    def about(cls, pivot: Floats, points: Points) -> Self:
        dx, dy = (points - pivot).T
        below = (dy < 0) | ((dy == 0) & (dx < 0))
        angles = np.arctan2(np.abs(dy), np.where(below, -dx, dx))
        order = np.lexsort((below, np.hypot(dx, dy), angles))
        return cls(angles[order], order, below)

    def sides(self, turns: Indices) -> Flags:
        """A row for each of these turns, with each site's side after it."""
        passed_at = np.empty_like(self.order)
        passed_at[self.order] = np.arange(len(self.order))
        return np.asarray(self.below ^ (passed_at <= turns[:, None]))


class Splits:
    """Keeps the cheapest of the splits that it is shown."""

    def __init__(self, links: Links, trace: Trace) -> None:
        self._links, self._trace = links, trace
        self._side = np.zeros(len(links.weights), np.bool_)
        self._cost = math.inf
        self.bound = math.inf  # none of them costs less

    def solve(self, side: Flags) -> float:
        """Place a switch for each half. Returns their cost, which is h in the thesis's eq. 5.3."""
        halves = [self._links.among(half).place() for half in (~side, side) if half.any()]
        cost, path = sum(half[1] for half in halves), self._trace.path
        self.bound = min(self.bound, sum(half[2] for half in halves))
        self._trace.splits += 1
        if cost < self._cost or not path:
            switches = np.array([halves[0][0], halves[-1][0]])
            # The halves have no names, so each switch continues the path that it is nearer to.
            if path and np.abs(switches[::-1] - path[-1]).sum() < np.abs(switches - path[-1]).sum():
                switches, side = switches[::-1].copy(), ~side
            self._side, self._cost = side, cost
            path.append(switches)
        return cost

    def solve_promising(self, sides: Flags, share: float) -> None:
        """Solve each row, unless its lower bound shows that it cannot beat the best so far."""
        for side, bound in zip(sides, self._links.split_bounds(sides) * (1 - _ROUNDING), strict=True):
            if (bound < self._cost or not self._trace.path) and self._trace.goes_on(share):
                self.solve(side)

    def in_batches(self, turns: Indices) -> list[Indices]:
        """Few enough at a time to fit in memory, and to tell the progress by."""
        size = int(np.clip(_BATCH // len(self._side), 1, max(1, len(turns) // 20)))
        return [turns[first : first + size] for first in range(0, len(turns), size)]

    def reallocate_fugitives(self) -> None:
        """Finish the best split by Cooper's method, which moves the sites nearer the other switch."""
        alternate(self._links, self._side.astype(np.int64), self._trace)
