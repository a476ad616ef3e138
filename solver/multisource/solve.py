"""Place several switches: start from cells, cool the layout (many times if there is room), then reheat it."""

from dataclasses import dataclass

import numpy as np

from solver.distances import Demand, demand_beside, in_space
from solver.multisource.aggregate import cells
from solver.multisource.alternate import reassign, settle
from solver.multisource.anneal import HEAT, move_work
from solver.multisource.decompose import anneal_regions, split
from solver.multisource.multistart import affordable_sites, breed, can_breed
from solver.runtime.arrays import Floats, Indices, Points, Watcher
from solver.runtime.budget import LONGEST_ROUND, Effort

_REHEAT = 0.03
_COOLED = 0.5  # the share of the effort by which the layout has cooled
_SKETCHED = 0.8  # and by which the search turns from few cells to many
_REGION = 25  # switches that are reheated together
_SKETCH = 24  # cells for each switch at first
_DETAIL = 300  # and at the end
_BURST = 150  # moves for each switch in one reheating
_MOVES = 2500  # for each switch, at full effort
_MOST_WORK = 1e9


@dataclass(frozen=True, slots=True, eq=False)
class Layout:
    """Switch positions, and the switch that serves each site."""

    switches: Points
    assignment: Indices
    cost: float


def locate(
    points: Points,
    weights: Floats,
    count: int,
    *,
    existing: Points | None = None,
    curved: bool = False,
    seed: int = 0,
    time_limit: float | None = None,
    start: Points | None = None,
    thoroughness: float = 1.0,
    watch: Watcher | None = None,
) -> Layout:
    """Place `count` switches, of which the existing ones are the first.

    With `curved` the points are unit vectors and distances are arcs. `start` holds a position for each new
    switch, and the result is never worse than it. `thoroughness` scales the default effort.
    """
    everyone = in_space(points)
    fixed = np.empty((0, 3)) if existing is None else in_space(existing)
    free, live = count - len(fixed), weights > 0
    switches = np.empty((0, 3))
    if free and live.any():
        size = min(int(live.sum()), _sketch_size(free))
        work = thoroughness * min(move_work(size, free) * free * min(_MOVES, 30 * size), _MOST_WORK)
        effort = Effort(work, time_limit, watch)
        demand = demand_beside(everyone[live], weights[live], fixed, curved)
        search = _Search(demand, fixed, effort, np.random.default_rng(seed))
        switches = search.run(free, None if start is None else in_space(start))
    # With more switches than places that matter, the spare ones stand on sites of no weight first.
    spare = np.argsort(live, kind="stable")[: free - len(switches)]
    switches = np.vstack([fixed, switches, everyone[spare]])
    owner = np.zeros(len(points), np.int64)
    cost, _ = reassign(demand_beside(everyone, weights.copy(), fixed[:0], curved), switches, owner)
    return Layout(switches[:, : points.shape[1]].copy(), owner, cost)


def _sketch_size(count: int) -> int:
    return max(_SKETCH * count, 1000)


@dataclass(frozen=True, slots=True)
class _Search:
    demand: Demand
    fixed: Points
    effort: Effort
    rng: np.random.Generator

    def run(self, count: int, start: Points | None) -> Points:
        detail = self._coarsened(self.demand, max(_DETAIL * count, 10_000))
        switches, _, _ = cells(detail.points, detail.weights, count, detail.curved)
        if len(switches) < count:
            return switches
        if start is not None:
            switches = start.copy()
        # One switch alone on a plane has a convex cost, and needs no search.
        if count > 1 or detail.curved or len(self.fixed):
            sketch = self._coarsened(detail, max(_sketch_size(count), affordable_sites(count, self.effort)))
            if start is None and can_breed(sketch, count, self.effort):
                switches = breed(sketch, switches, self.effort, self.rng)
            elif start is None and count > _REGION:
                self._cool(sketch, switches)
            if sketch is not detail:
                self._reheat(sketch, switches, _SKETCHED)
            self._reheat(detail, switches, 0.97 if detail is self.demand else 0.9)
        cost = self._finish(switches)
        return start if start is not None and self._finish(start) < cost else switches

    def _coarsened(self, demand: Demand, size: int) -> Demand:
        if len(demand.weights) <= 2 * size:
            return demand
        centers, weights, _ = cells(demand.points, demand.weights, size, demand.curved)
        return demand_beside(centers, weights, self.fixed, demand.curved)

    def _cool(self, demand: Demand, switches: Points) -> None:
        owner = np.zeros(len(demand.weights), np.int64)
        settle(demand, switches, owner, 3)
        parts = 2 if len(switches) < 200 else 4 if len(switches) < 500 else 8
        while (used := self.effort.used) < _COOLED:
            work = min(self.effort.total * _COOLED / 24, LONGEST_ROUND / 4)
            temperature = HEAT * (1 - used / _COOLED)
            regions = split(switches, parts, self.rng)
            anneal_regions(demand, switches, owner, regions, (temperature, temperature), work, self.rng)
            self.effort.spend(work)

    def _reheat(self, demand: Demand, switches: Points, until: float) -> None:
        count = len(switches)
        owner = np.zeros(len(demand.weights), np.int64)
        move = move_work(len(owner), count)
        while (used := self.effort.used) < until:
            settle(demand, switches, owner, 10)
            if count > _REGION:
                regions = split(switches, 2 * max(1, round(count / _REGION / 2 + 0.2)), self.rng)
            else:
                regions = [np.arange(count)] * 2
            enough = move * _BURST * len(regions) * len(regions[0])
            work = min(enough, self.effort.total * min(0.08, until + 0.005 - used), LONGEST_ROUND)
            # A short run has no time to recover from much heat.
            temperature = _REHEAT * self.rng.random() * min(1.0, 2 * work / enough)
            anneal_regions(demand, switches, owner, regions, (temperature, 0.0), work, self.rng)
            self.effort.spend(work)

    def _finish(self, switches: Points) -> float:
        """Settle on the sites themselves, a few rounds at a time so that a clock or a user can stop it."""
        size = len(self.demand.weights)
        owner = np.zeros(size, np.int64)
        cost = np.inf
        for _ in range(int(np.clip(5e6 / size, 3, 30))):
            before, cost = cost, settle(self.demand, switches, owner, 5)
            if cost >= before or self.effort.overdue:
                break
        return cost
