"""The Lagrangian bound under capacities: a 0-1 knapsack for each place, on sparse lists."""

import numpy as np

from solver.discrete.capacitated.knapsack import Knapsacks, solve_places
from solver.discrete.capacitated.problem import CapacitatedProblem
from solver.discrete.lagrangian import Ascent
from solver.discrete.table import Lists, Table, list_by_place
from solver.runtime.arrays import Floats, Indices
from solver.runtime.budget import LONGEST_ROUND, WorkMeter
from solver.runtime.threads import run_all

ROOM = 1 + 2e-8  # a bound holds for capacities this much larger, so rounding cannot shut a layout out
_TOLERANCE = 2e-5  # of the cost: what all the knapsacks together may give away
_STEP_WORK = 60_000  # beyond the lists
_SHARED = 30_000  # with this many links, a step is worth two threads
_MOST_LINKS = 25_000_000  # longer lists are not extended
_STEPS = 40  # between two looks at the lists
_NO_LISTS = Lists(np.zeros(1, np.int64), np.empty(0, np.int32), np.empty(0))


class KnapsackAscent(Ascent):
    """A site lists the places that cost less than its cutoff, which rises when its multiplier gets there."""

    def __init__(self, problem: CapacitatedProblem, paid: Floats) -> None:
        """`paid` is what each site's dearest link costs in a good layout."""
        self.problem, self.duals = problem, np.zeros(len(problem.opening))
        self._tolerance = _TOLERANCE * float(paid.sum()) / max(problem.fewest, len(paid) ** 0.5)
        self._level, self._step_work = -np.inf, 0.0
        mean = float(paid.mean() or problem.opening.sum() / len(problem.opening) / len(paid) or 1.0)
        start = paid + mean / 2 * problem.loads / (problem.loads.mean() or 1.0)
        super().__init__(self._listed(1.5 * start + mean / 4), start)

    def raise_bound(self, cost: float, goal: float, meter: WorkMeter, until: float) -> None:
        """Step toward a known cost, until the goal is reached or this share of the meter is used."""
        while self.bound < goal and not self.converged and meter.used < until:
            meter.spend(self.run(cost, goal, min(_STEPS * self._step_work, LONGEST_ROUND)))
            cutoffs, multipliers = self.table.cutoffs, self.multipliers
            if (multipliers >= cutoffs).any() and len(self.table.by_place.costs) < _MOST_LINKS:
                self.table = self._listed(np.where(multipliers > 0.8 * cutoffs, 1.6 * cutoffs, cutoffs))
                self._step = max(self._step, 0.05)
                meter.spend(len(self.duals) * (len(cutoffs) + 5000))

    def link_bounds(self, costs: Floats) -> Floats:
        """The least that a layout costs which uses each link. Shapes: `costs` and the result (sites, places)."""
        problem, gains, duals = self.problem, self.gains, self.duals
        reduced = costs + duals * problem.loads[:, None] - self.multipliers[:, None]
        continuous = duals * problem.capacities * ROOM - np.minimum(reduced, 0).sum(axis=0) - problem.opening
        forced = np.minimum(gains, continuous - np.maximum(reduced, 0))
        opened = self._opened(gains)
        # A closed place takes the place of the worst open one, or is added if that costs less.
        given_up = np.full(len(gains), self._entry_level(gains))
        given_up[opened] = gains[opened]
        return np.asarray(self.bound + given_up - forced)

    def _listed(self, cutoffs: Floats) -> Table:
        problem = self.problem
        by_place = list_by_place(problem.link_costs, len(problem.opening), cutoffs)
        counts = problem.fixed, problem.fewest, problem.most
        return Table(_NO_LISTS, by_place, cutoffs, problem.needs, problem.opening, *counts)

    def _opened(self, gains: Floats) -> Indices:
        fixed, free = self.problem.fixed, gains[self.problem.fixed :]
        count = min(max(int((free > 0).sum()), self.problem.fewest - fixed), self.problem.most - fixed)
        opened = np.arange(fixed + count)
        if 0 < count < len(free):
            opened[fixed:] = fixed + np.argpartition(-free, count)[:count]
        return opened

    def _evaluate(self, multipliers: Floats) -> tuple[float, Floats, Floats, Indices, float]:
        problem, size = self.problem, len(self.duals)
        knapsacks = Knapsacks(self.table.by_place, problem.loads, problem.capacities * ROOM, self.duals)
        gains, shared = np.empty(size), len(self.table.by_place.costs) >= _SHARED

        def solve(places: Indices, floors: Floats) -> tuple[Floats, float]:
            def part(some: Indices) -> tuple[Floats, int]:
                served = np.zeros(len(multipliers))
                return served, solve_places(
                    knapsacks, multipliers, some, floors, self._tolerance, gains, served
                )

            parts = run_all(part, [places[::2].copy(), places[1::2].copy()] if shared else [places])
            return sum((served for served, _ in parts[1:]), parts[0][0]), max(work for _, work in parts)

        # Only a place that gains about as much as the worst one of the last step needs a tight bound.
        floors = self._level + problem.opening
        _, work = solve(np.arange(size), floors)
        if (level := self._entry_level(gains - problem.opening)) < self._level:
            doubtful = np.flatnonzero((gains <= floors) & (gains - problem.opening > 2 * level - self._level))
            work += solve(doubtful, 2 * level - self._level + problem.opening)[1]
        opened = self._opened(gains - problem.opening)
        served, spent = solve(opened, np.full(size, -np.inf))
        gains -= problem.opening
        level = self._entry_level(gains)
        self._level = (
            level - 0.01 * (abs(level) + float(problem.opening[opened].mean())) if level < np.inf else level
        )
        # Tightening an open place may have let a closed one overtake it, and the bound must count that one.
        best = self._opened(gains)
        magnitude = float(np.abs(multipliers).sum() + np.abs(gains[best]).sum() + problem.opening[best].sum())
        rounding = 2.0**-49 * (len(multipliers) + 64) * magnitude
        bound = float((problem.needs * multipliers).sum() - gains[best].sum()) - rounding
        self._step_work = work + spent + _STEP_WORK + 20 * len(multipliers) + 20 * size
        return bound, gains, problem.needs - served, opened, self._step_work

    def _entry_level(self, gains: Floats) -> float:
        """The gain that a closed place must pass to open."""
        opened = self._opened(gains)
        full = len(opened) == self.problem.most
        return float(gains[opened[self.problem.fixed :]].min(initial=np.inf if full else 0.0))
