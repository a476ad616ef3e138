"""The Lagrangian bound under capacities: a 0-1 knapsack for each place, on sparse lists."""

import copy
from typing import NamedTuple, Self

import numpy as np

from solver.discrete.capacitated.knapsack import Knapsacks, solve_places
from solver.discrete.capacitated.problem import CapacitatedProblem
from solver.discrete.lagrangian import Ascent
from solver.discrete.table import Lists, Table, list_by_place
from solver.runtime.arrays import Floats, Indices
from solver.runtime.budget import LONGEST_ROUND, WorkMeter
from solver.runtime.threads import run_all

_ROOM = 1 + 2e-8  # a bound holds for capacities this much larger, so rounding cannot shut a layout out
_TOLERANCE = 0.02  # of the gap: what all the knapsacks together may give away
_MANY = 60  # with so many sites to a switch the continuous knapsack is close, and the tolerance is the gap
_MARGIN = 0.005  # of a gain: a place that is further from opening is bounded loosely
_STEP_WORK = 60_000  # beyond the lists
_SHARED = 200_000  # of work, which is worth two threads
_MOST_LINKS = 25_000_000  # longer lists are not extended
_STEPS = 40  # between two looks at the lists
_NO_LISTS = Lists(np.zeros(1, np.int64), np.empty(0, np.int32), np.empty(0))
_FRESH_STEP = 0.1


class Limit(NamedTuple):
    """From `fewest` to `most` of these places open. Two limits' places are nested or apart, and not fixed."""

    places: Indices
    fewest: int
    most: int


class KnapsackAscent(Ascent):
    """A site lists the places that cost less than its cutoff, which rises when its multiplier gets there."""

    def __init__(self, problem: CapacitatedProblem, places: Indices) -> None:
        """`places` are those of a good layout."""
        self.problem, self.duals = problem, np.zeros(len(problem.opening))
        self.limits: list[Limit] = []
        self.step_work, self._tolerance, self._floors = 0.0, np.inf, np.full(len(self.duals), -np.inf)
        self._fine, self._aim = len(problem.needs) > _MANY * len(places), -np.inf
        # Without capacities, a good multiplier lies between a site's dearest link and its next.
        costs, sites = problem.cheapest_links(places, 3)[1], np.arange(len(problem.needs))
        paid = np.nan_to_num(costs[sites, problem.needs - 1], posinf=0.0)
        unit = float(paid.sum() + problem.opening[places].sum()) / len(places) or 1.0  # a switch's cost
        mean, margin = unit * len(places) / len(paid), np.minimum(costs[sites, problem.needs] - paid, unit)
        start = paid + margin / 2 + mean / 5 * problem.loads / (problem.loads.mean() or 1.0)
        super().__init__(self._listed(1.5 * start + mean * (0.25 if self._fine else 1.0)), start)

    def raise_bound(
        self, cost: float, goal: float, meter: WorkMeter, until: float, steps: float = np.inf
    ) -> None:
        """Step toward a known cost, until the goal is reached or this share of the meter is used."""
        if cost - self.bound < (self._aim - self.bound) / 2:
            # A step is a share of the gap, so the last ones were longer than they seemed.
            self._step = max(self._step, _FRESH_STEP)
        self._aim = cost
        while self.bound < goal and not self.converged and steps > 0 and meter.used < until:
            share = 1.0 if self._fine else _TOLERANCE
            self._tolerance, steps = share * (cost - self.bound) / self.shares.sum(), steps - _STEPS
            for _ in range(int(np.clip(LONGEST_ROUND / self.step_work, 1, _STEPS))):
                # A short direction would otherwise give a step so long that it tells nothing of this point.
                most = float(self._scale.mean() * (self._direction**2 @ self._scale))
                meter.spend(self.run(min(cost, self.bound + most), goal, 1.0))
            cutoffs, multipliers = self.table.cutoffs, self.multipliers
            if (multipliers >= cutoffs).any() and len(self.table.by_place.costs) < _MOST_LINKS:
                self.table = self._listed(np.where(multipliers > 0.8 * cutoffs, 1.6 * cutoffs, cutoffs))
                self._step = max(self._step, 0.05)
                meter.spend(len(self.duals) * (len(cutoffs) + 5000))

    def limited(self, limit: Limit) -> Self:
        """The ascent for the layouts that also keep this limit, from the same multipliers."""
        child = copy.copy(self)
        child.limits = sorted([*self.limits, limit], key=lambda each: len(each.places))
        child.duals, child._floors = self.duals.copy(), np.full(len(self.duals), -np.inf)
        Ascent.__init__(child, self.table, self.multipliers)
        child._step = _FRESH_STEP
        return child

    def link_bounds(self, costs: Floats) -> Floats:
        """The least cost of a layout with each link of `costs` (sites, places). It needs no limits set."""
        problem, gains, duals = self.problem, self.gains, self.duals
        reduced = costs + duals * problem.loads[:, None] - self.multipliers[:, None]
        continuous = duals * problem.capacities * _ROOM - np.minimum(reduced, 0).sum(axis=0) - problem.opening
        forced = np.minimum(gains, continuous - np.maximum(reduced, 0))
        opened = self._opened(gains)
        # A closed place displaces the worst open one, or is added if that costs less.
        given_up = self._entry_levels(gains, opened)
        given_up[opened] = gains[opened]
        return np.asarray(self.bound + given_up - forced)

    def _listed(self, cutoffs: Floats) -> Table:
        problem = self.problem
        by_place = list_by_place(problem.link_costs, len(problem.opening), cutoffs)
        counts = problem.fixed, problem.fewest, problem.most
        return Table(_NO_LISTS, by_place, cutoffs, problem.needs, problem.opening, *counts)

    def _opened(self, gains: Floats) -> Indices:
        """The places of the highest total gain. Greed finds them, from the innermost limit outward."""
        problem, keys = self.problem, gains.copy()
        keys[: problem.fixed] = np.inf
        for places, fewest, most in self.limits:
            order = places[(-keys[places]).argsort()]
            keys[order[:fewest]], keys[order[most:]] = np.inf, -np.inf
        count = min(max(int(np.count_nonzero(keys > 0)), problem.fewest), problem.most)
        return np.sort((-keys).argpartition(count - 1)[:count])

    def _entry_levels(self, gains: Floats, opened: Indices) -> Floats:
        """The gain that each closed place must pass to open. Under limits, it is an estimate."""
        free = opened[self.problem.fixed :]
        least = gains[free].min(initial=np.inf if len(opened) == self.problem.most else 0.0)
        if not self.limits:
            return np.full(len(gains), least)
        innermost = np.zeros(len(gains), np.int64)
        for number, limit in enumerate(reversed(self.limits), 1):
            innermost[limit.places] = number
        levels = np.full(len(self.limits) + 1, np.inf)
        np.minimum.at(levels, innermost[free], gains[free])
        return np.asarray(np.minimum(levels, gains[free].max(initial=least))[innermost])

    def _evaluate(self, multipliers: Floats) -> tuple[float, Floats, Floats, Indices, float]:
        """Every gain is an upper bound, and is tight where that may decide which places open."""
        problem, size, opening = self.problem, len(self.duals), self.problem.opening
        knapsacks = Knapsacks(self.table.by_place, problem.loads, problem.capacities * _ROOM, self.duals)
        gains = np.empty(size)

        def solve(places: Indices, floors: Floats) -> tuple[Floats, int]:
            served = np.zeros(len(multipliers))
            return served, solve_places(
                knapsacks, multipliers, places, floors, self._tolerance, gains, served
            )

        def solve_all(places: Indices, floors: Floats) -> int:
            if self.step_work * len(places) < (_SHARED + _STEP_WORK) * size:
                return solve(places, floors)[1]
            return max(run_all(lambda half: solve(places[half::2].copy(), floors)[1], (0, 1)))

        def floors_now() -> Floats:
            net = gains - opening
            levels = self._entry_levels(net, self._opened(net)) + opening
            return np.asarray(levels * (1 - (1e-9 if self._fine else _MARGIN)))

        # The floors of the last step serve, unless the gains have fallen.
        work, floors = solve_all(np.arange(size), self._floors), floors_now()
        work += solve_all(np.flatnonzero((floors < gains) & (gains <= self._floors)), floors)
        opened, self._floors = self._opened(gains - opening), np.full(size, np.inf) if self._fine else floors
        served, spent = solve(opened, np.full(size, -np.inf))
        gains -= opening
        # Tightening an open place may have let a closed one overtake it, and the bound must count that one.
        best = self._opened(gains)
        magnitude = float(np.abs(multipliers).sum() + np.abs(gains[best]).sum() + opening[best].sum())
        rounding = 2.0**-49 * (len(multipliers) + 64) * magnitude
        bound = float((problem.needs * multipliers).sum() - gains[best].sum()) - rounding
        self.step_work = work + spent + _STEP_WORK + 20 * (len(multipliers) + size)
        return bound, gains, problem.needs - served, opened, self.step_work
