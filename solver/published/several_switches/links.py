"""The sites with what their links cost: all that the methods need to know of a cost model."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import scipy  # loads its parts on first use, which the command line may never need

from solver.distances import Demand, in_space
from solver.geometry import Plane
from solver.multisource.alternate import reassign
from solver.published.several_switches.lower_bounds import split_bounds
from solver.runtime.arrays import Flags, Floats, Indices, Points
from solver.weber.newton import weber_point
from solver.weber.solve import best_place

LinkCost = Callable[[Floats, Floats], Floats]  # from weights and distances, a cost for each link

_SITES_TRIED = 100  # as the place for a switch, under a cost of unknown shape


@dataclass(frozen=True, eq=False)
class Links:
    """The sites and their link cost: weight × distance ** power, or else whatever `link_cost` says."""

    points: Points
    weights: Floats
    power: float = 1.0
    norm: float = 2.0
    link_cost: LinkCost | None = None

    @property
    def plain(self) -> bool:
        return self.power == 1 and self.norm == 2 and self.link_cost is None

    def among(self, chosen: Flags | Indices) -> Self:
        return replace(self, points=self.points[chosen], weights=self.weights[chosen])

    def that_matter(self) -> Self:
        """Without the sites that cost nothing wherever the switches are, unless that is all of them."""
        live = self.weights > 0
        return self.among(live) if live.any() and self.link_cost is None else self

    def lengths(self, ends: Points) -> Floats:
        """Each site's distance to one position, or to its own row of `ends`."""
        return Plane(self.norm).lengths(np.zeros(2), self.points - ends)

    def costs(self, ends: Points) -> Floats:
        if self.link_cost is not None:
            return self.link_cost(self.weights, self.lengths(ends))
        with np.errstate(over="ignore"):
            return self.weights * np.where(self.weights > 0, self.lengths(ends), 0.0) ** self.power

    def reassign(self, switches: Points, allocation: Indices) -> Flags:
        """Give each site its cheapest link, in place. Returns which switches won or lost a site."""
        if self.norm == 2 and self.link_cost is None:
            return reassign(self._demand, in_space(switches), allocation)[1]
        lengths, costs = (
            np.array([measure(at) for at in switches]) for measure in (self.lengths, self.costs)
        )
        rival = np.arange(len(switches))[:, None] != allocation
        before, allocation[:] = allocation.copy(), np.lexsort((rival, lengths, costs), axis=0)[0]
        return np.isin(np.arange(len(switches)), np.stack([before, allocation])[:, before != allocation])

    def place(self, near: Floats | None = None) -> tuple[Floats, float, float]:
        """One switch for all these sites: its position, its cost, and a cost that none can beat."""
        if self.link_cost is not None:
            return self._search(near)
        if self.plain or not self.weights.any():
            x, y, cost, bound = weber_point(self.points, self.weights)
            return np.array((x, y)), cost, bound
        return best_place(self.points, self.weights, power=self.power, norm=self.norm)

    def split_bounds(self, sides: Flags) -> Floats:
        """A lower bound on the two halves' cost for each row, which splits the sites in two."""
        if self.link_cost is not None or self.power < 1:
            return np.full(len(sides), -np.inf)
        straight = split_bounds(*self._along_axes, self.weights, sides)
        if self.plain or not self.weights.any():
            return straight
        # No lp length is under this share of the straight one, and a mean of powers is at least the power
        # of the mean.
        share, total = min(1.0, 2 ** (1 / self.norm - 0.5)), self.weights.sum()
        with np.errstate(over="ignore"):
            return np.asarray(total * (share * straight / total) ** self.power)

    @cached_property
    def _demand(self) -> Demand:
        return Demand(in_space(self.points), self.weights.copy(), np.full(len(self.weights), np.inf), False)

    @cached_property
    def _along_axes(self) -> tuple[Floats, Indices, Floats]:
        axes = self.points.T.copy()
        return axes, np.argsort(axes), np.diff(np.sort(axes))

    def _search(self, near: Floats | None) -> tuple[Floats, float, float]:
        """Nelder and Mead's search from the Weber point and from the best site. It proves nothing."""

        def total(at: Floats) -> float:
            return float(self.costs(at).sum())

        heaviest = self.points[np.argsort(-self.weights, kind="stable")[:_SITES_TRIED]]
        starts = [np.array(weber_point(self.points, self.weights)[:2]), min(heaviest, key=total)]
        size = np.ptp(self.points, axis=0).max()
        found = starts.copy() if near is None else [near, *starts]
        for start in starts if size > 0 else ():
            simplex = start + 0.1 * size * np.array([(0, 0), (1, 0), (0, 1)])
            found.append(
                scipy.optimize.minimize(
                    total,
                    start,
                    method="Nelder-Mead",
                    options={"initial_simplex": simplex, "xatol": 1e-7 * size, "fatol": np.inf},
                ).x
            )
        best = min(found, key=total)
        return best, total(best), -np.inf
