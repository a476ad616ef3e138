"""The capacitated p-median and facility location problems, with a lower bound.

A short search gives the relaxation a cost to aim at. Its solution then guides annealing runs on groups of
neighbouring switches. Branching raises the bound, and HiGHS settles a case that the bound leaves small.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.discrete.capacitated.bound import KnapsackAscent
from solver.discrete.capacitated.branching import Branches
from solver.discrete.capacitated.exact import solve_exactly
from solver.discrete.capacitated.problem import Allocation, CapacitatedProblem
from solver.discrete.capacitated.regions import Guide, Regions, Run, applied
from solver.runtime.arrays import Floats, Indices
from solver.runtime.budget import LONGEST_ROUND, WorkMeter
from solver.runtime.threads import run_all

_GROUP = 8, 20  # switches in a region
_HEAT = 0.04, 0.25
_FIRST_WORK, _MOST_WORK = 2e4, 1e6  # of a run, for each link
_BATCH = 16  # runs between two looks at the meter, at most
_BRANCHED, _BRANCHED_PAIRS = 50, 2_000_000  # at most: switches, and pairs of a site and a place
_SWEEPS = 20  # that the effort has room for, at least
_BOUND, _EXACT = 0.2, 0.6  # the shares of the effort by which the bound ends, and the exact step begins
_IDLE = 6  # sweeps without a better layout, before the exact step
_GIVE_UP = 60  # and before the search ends
_RESTART = 3  # and between two new starts
_MOST_EXACT_PAIRS = 250_000
_EXACT_LINKS = 250, 3000  # beyond those that the sites need: by default, and on a clock or with no layout
_NODES = 200, 20_000  # by default, and on a clock
_CLOSED = 1e-6  # a gap of HiGHS's tolerances


class Aim(NamedTuple):
    gap: float  # a proof within this needs no branching, and a tenth of it ends the search
    exact: bool  # whether branching and HiGHS are worth their time
    first_feasible: bool = False


class Outcome(NamedTuple):
    allocation: Allocation
    feasible: bool  # otherwise it is the layout that came nearest
    lower_bound: float  # infinite if it is proven that no layout meets the rules


def solve_capacitated(
    problem: CapacitatedProblem, start: Indices, meter: WorkMeter, seed: int, aim: Aim
) -> Outcome:
    """The best layout found from these places, which rise and include the fixed ones."""
    search = _Search(problem, start, meter, seed, aim)
    search.run()
    return Outcome(search.best, search.feasible, search.bound)


class _Search:
    def __init__(
        self, problem: CapacitatedProblem, start: Indices, meter: WorkMeter, seed: int, aim: Aim
    ) -> None:
        columns = np.empty((len(problem.opening), len(problem.needs)))
        for place in range(len(columns)):
            columns[place] = problem.link_costs(place)
        self.problem = replace(problem, link_costs=columns.__getitem__)
        self.regions = Regions(self.problem, columns.T.copy())
        self.columns, self.meter, self.aim, self.rng = columns, meter, aim, np.random.default_rng(seed)
        self.best = self.regions.allocate(start, self.rng)
        self.cost, self.bound = self.regions.cost(self.best), 0.0
        self.guide: Guide | None = None

    @property
    def feasible(self) -> bool:
        return self.cost < self.regions.broken

    @property
    def done(self) -> bool:
        if not self.feasible:
            return self.bound == np.inf
        return self.aim.first_feasible or self.bound >= self.cost * (1 - max(self.aim.gap / 10, _CLOSED))

    @property
    def proven(self) -> bool:
        return self.feasible and self.bound >= self.cost * (1 - max(self.aim.gap, _CLOSED))

    def run(self) -> None:
        meter, links, count = self.meter, int(self.problem.needs.sum()), 0
        work = min(_FIRST_WORK, meter.total / 20 / links)
        while len(self.best.places) > 1.5 * count and not self.done:
            count = len(self.best.places)
            self._offer(self._sweep(self.best, work))
        if self.done:
            return
        root = KnapsackAscent(self.problem, self.best.places)
        for until in (_BOUND / 2, _BOUND):
            self._raise_bound(root, until)
            if not self.done:
                self._offer(self._sweep(self._from_relaxation(root.shares), work))
        self._improve(root, work)

    def _improve(self, root: KnapsackAscent, work: float) -> None:
        """Ever longer sweeps, by turns with branching while the gap is open. The exact step comes between."""
        meter, links = self.meter, self.problem.needs.sum()
        branches, settled = None, not self.aim.exact
        idle, owed = 0, 0.0  # sweeps in vain, and the share of the effort that branching is owed
        few = self.aim.exact and len(self.best.places) <= _BRANCHED and self.columns.size <= _BRANCHED_PAIRS
        while not self.done and (began := meter.used) < 1:
            branching = few and self.feasible and not self.proven and not (branches and branches.exhausted)
            if not settled and ((idle >= _IDLE and not branching) or began >= _EXACT):
                self._raise_bound(root, began + 0.1)
                self._settle(root)
                settled = True
            elif branching and owed > 0:
                branches = branches or Branches(root, self.columns)
                branches.split(self.cost, self.cost * (1 - self.aim.gap), meter)
                self.bound = max(self.bound, min(branches.bound, self.cost))
                owed -= meter.used - began
            elif idle < _GIVE_UP:
                before, work = self.cost, min(1.6 * work, _MOST_WORK, meter.total / _SWEEPS / links)
                source = branches.lowest if branches and self.rng.random() < 0.5 else root
                self.guide = Guide(source.gains, source.shares)
                start = self.best
                if idle % _RESTART == _RESTART - 1:
                    # No one group can undo a layout whose switches are spread wrongly among the groups.
                    start = self._sweep(self._from_relaxation(source.shares), work)
                self._offer(self._sweep(start, work))
                idle = 0 if self.cost < before * (1 - _CLOSED) else idle + 1
                # A wide gap is more likely the bound's fault than the layout's.
                owed += (meter.used - began) * (3 if self.bound < 0.99 * self.cost else 0.5)
            elif owed <= 0:
                owed = np.inf
            else:
                return

    def _offer(self, allocation: Allocation) -> None:
        if (cost := self.regions.cost(allocation)) < self.cost:
            self.best, self.cost = allocation, cost

    def _raise_bound(self, ascent: KnapsackAscent, until: float) -> None:
        cost = self.cost
        if not self.feasible:
            paid = self.regions.link_costs(self.best)
            cost = paid[paid < self.regions.broken].sum() + self.problem.opening[self.best.places].sum()
            cost = 1.2 * max(cost, ascent.bound)
        ascent.raise_bound(cost, cost * (1 - _CLOSED), self.meter, until)
        self.bound, self.guide = max(self.bound, ascent.bound), Guide(ascent.gains, ascent.shares.copy())

    def _from_relaxation(self, shares: Floats) -> Allocation:
        problem = self.problem
        count = int(np.clip(np.ceil(shares.sum() - 0.1), problem.fewest, problem.most))
        return self.regions.allocate(self.regions.rounded(np.arange(len(shares)), shares, count), self.rng)

    def _sweep(self, allocation: Allocation, work: float) -> Allocation:
        """One annealing run on each group of neighbouring switches, with this much work for each link."""
        rng, count = self.rng, len(allocation.places)
        parts = 2 * round(count / rng.uniform(*_GROUP) / 2 - 0.15)
        groups = self.regions.groups(allocation, parts, rng) if parts else [allocation.places] * 2
        work = min(work * float(self.problem.needs.sum()) / max(parts, 1), 2 * LONGEST_ROUND)
        batch = 2 * int(np.clip(2 * LONGEST_ROUND / work, 1, _BATCH / 2))
        for first in range(0, len(groups), batch):
            if self.meter.overdue:
                break
            runs = [
                Run(
                    group,
                    work,
                    np.exp(rng.uniform(*np.log(_HEAT))),
                    rng.random() < 0.4,
                    int(rng.integers(2**31)),
                )
                for group in groups[first : first + batch]
            ]
            found = run_all(partial(self.regions.improve, allocation, self.guide), runs)
            changes = sorted((change for change in found if change), key=lambda change: -change.saving)
            for change in changes if parts else changes[:1]:
                allocation = applied(allocation, change)
            self.meter.spend(len(runs) * (work / 2 + 5e5))
        return allocation

    def _settle(self, ascent: KnapsackAscent) -> None:
        """Give HiGHS the links that a better layout could use, if they are few."""
        if self.columns.size > _MOST_EXACT_PAIRS or self.done:
            return
        costs, seconds = self.columns.T, self.meter.seconds_left
        usable, clocked = np.isfinite(costs), seconds < np.inf
        if self.feasible:
            usable &= ascent.link_bounds(costs) <= self.cost * (1 + _CLOSED)
        if usable.sum() - self.problem.needs.sum() > _EXACT_LINKS[clocked or not self.feasible]:
            return
        exact = solve_exactly(self.problem, costs, usable, _NODES[clocked], 0.6 * seconds)
        self.bound = max(self.bound, min(exact.lower_bound, self.cost if self.feasible else np.inf))
        if exact.allocation is not None:
            self._offer(exact.allocation)
