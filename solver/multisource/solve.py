"""Solve the multi-source Weber problem: aggregate, anneal (from many starts if it can), then reheat."""

from dataclasses import dataclass

import numpy as np

from solver.distances import Demand, demand_with_existing, in_space
from solver.multisource.aggregate import aggregate
from solver.multisource.alternate import alternate, reassign
from solver.multisource.anneal import START_TEMPERATURE, move_work
from solver.multisource.decompose import anneal_regions, split
from solver.multisource.multistart import affordable_sites, can_multistart, multistart
from solver.runtime.arrays import Floats, Indices, Points, Watcher
from solver.runtime.budget import LONGEST_ROUND, WorkMeter

_REHEAT = 0.03
_COOLED = 0.5  # the share of the work by which the layout has cooled
_COARSE_UNTIL = 0.8  # and by which the search turns from coarse aggregation to fine
_REGION = 25  # switches that are reheated together
_COARSE = 24  # clusters for each switch at first
_FINE = 300  # and at the end
_BURST = 150  # moves for each switch in one reheating
_MOVES = 2500  # for each switch, at a thoroughness of 1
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
    switch, and the result is never worse than it. `thoroughness` scales the default work.
    """
    all_points = in_space(points)
    fixed = np.empty((0, 3)) if existing is None else in_space(existing)
    free, live = count - len(fixed), weights > 0
    switches = np.empty((0, 3))
    if free and live.any():
        size = min(int(live.sum()), _coarse_size(free))
        work = thoroughness * min(move_work(size, free) * free * min(_MOVES, 30 * size), _MOST_WORK)
        meter = WorkMeter(work, time_limit, watch)
        demand = demand_with_existing(all_points[live], weights[live], fixed, curved)
        search = _Search(demand, fixed, meter, np.random.default_rng(seed))
        switches = search.run(free, None if start is None else in_space(start))
    # With more switches than places that matter, the spare ones stand on sites of no weight first.
    spare = np.argsort(live, kind="stable")[: free - len(switches)]
    switches = np.vstack([fixed, switches, all_points[spare]])
    allocation = np.zeros(len(points), np.int64)
    cost, _ = reassign(
        demand_with_existing(all_points, weights.copy(), fixed[:0], curved), switches, allocation
    )
    return Layout(switches[:, : points.shape[1]].copy(), allocation, cost)


def _coarse_size(count: int) -> int:
    return max(_COARSE * count, 1000)


@dataclass(frozen=True, slots=True)
class _Search:
    """The stages of one search, which share its meter and its random numbers."""

    demand: Demand
    fixed: Points
    meter: WorkMeter
    rng: np.random.Generator

    def run(self, count: int, start: Points | None) -> Points:
        """Positions for `count` new switches, found on coarse demand and refined on finer."""
        detailed = self._aggregated(self.demand, max(_FINE * count, 10_000))
        switches, _, _ = aggregate(detailed.points, detailed.weights, count, detailed.curved)
        if len(switches) < count:
            return switches
        if start is not None:
            switches = start.copy()
        # One switch alone on a plane has a convex cost, and needs no search.
        if count > 1 or detailed.curved or len(self.fixed):
            coarse = self._aggregated(detailed, max(_coarse_size(count), affordable_sites(count, self.meter)))
            if start is None and can_multistart(coarse, count, self.meter):
                switches = multistart(coarse, switches, self.meter, self.rng)
            elif start is None and count > _REGION:
                self._cool(coarse, switches)
            if coarse is not detailed:
                self._reheat(coarse, switches, _COARSE_UNTIL)
            self._reheat(detailed, switches, 0.97 if detailed is self.demand else 0.9)
        cost = self._finish(switches)
        return start if start is not None and self._finish(start) < cost else switches

    def _aggregated(self, demand: Demand, size: int) -> Demand:
        """The demand as `size` clusters, or itself if it is not much larger."""
        if len(demand.weights) <= 2 * size:
            return demand
        centers, weights, _ = aggregate(demand.points, demand.weights, size, demand.curved)
        return demand_with_existing(centers, weights, self.fixed, demand.curved)

    def _cool(self, demand: Demand, switches: Points) -> None:
        """One slow cooling, region by region, in place."""
        allocation = np.zeros(len(demand.weights), np.int64)
        alternate(demand, switches, allocation, 3)
        parts = 2 if len(switches) < 200 else 4 if len(switches) < 500 else 8
        while (used := self.meter.used) < _COOLED:
            work = min(self.meter.total * _COOLED / 24, LONGEST_ROUND / 4)
            temperature = START_TEMPERATURE * (1 - used / _COOLED)
            regions = split(switches, parts, self.rng)
            anneal_regions(demand, switches, allocation, regions, (temperature, temperature), work, self.rng)
            self.meter.spend(work)

    def _reheat(self, demand: Demand, switches: Points, until: float) -> None:
        """Short annealing runs that keep only improvements, until this share of the work is used."""
        count = len(switches)
        allocation = np.zeros(len(demand.weights), np.int64)
        move = move_work(len(allocation), count)
        while (used := self.meter.used) < until:
            alternate(demand, switches, allocation, 10)
            if count > _REGION:
                regions = split(switches, 2 * max(1, round(count / _REGION / 2 + 0.2)), self.rng)
            else:
                regions = [np.arange(count)] * 2
            enough = move * _BURST * len(regions) * len(regions[0])
            work = min(enough, self.meter.total * min(0.08, until + 0.005 - used), LONGEST_ROUND)
            # A short run has no time to recover from much heat.
            temperature = _REHEAT * self.rng.random() * min(1.0, 2 * work / enough)
            anneal_regions(demand, switches, allocation, regions, (temperature, 0.0), work, self.rng)
            self.meter.spend(work)

    def _finish(self, switches: Points) -> float:
        """Alternate on the sites themselves, a few rounds at a time so that a clock or a user can stop it."""
        size = len(self.demand.weights)
        allocation = np.zeros(size, np.int64)
        cost = np.inf
        for _ in range(int(np.clip(5e6 / size, 3, 30))):
            before, cost = cost, alternate(self.demand, switches, allocation, 5)
            if cost >= before or self.meter.overdue:
                break
        return cost
