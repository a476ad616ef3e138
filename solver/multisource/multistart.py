"""Multistart: anneal a layout many times over, and combine the best parts of the runs by crossover."""

from functools import partial
from typing import NamedTuple

import numpy as np

from solver.distances import Demand
from solver.multisource.alternate import alternate, reassign
from solver.multisource.anneal import NEAR, START_TEMPERATURE, anneal, move_work
from solver.multisource.crossover import crossover
from solver.runtime.arrays import Indices, Points
from solver.runtime.budget import LONGEST_ROUND, WorkMeter
from solver.runtime.threads import run_all

_SHARE = 0.75  # of the work
_MOVES = 200  # for each switch in one run, at the least
_FEWEST_RUNS = 4  # with room for fewer, one slow cooling does better
_MOST_RUNS = 16
_CROSSOVERS = 4  # tries for each switch


class _Run(NamedTuple):
    """A layout from annealing or crossover, with the work that it took."""

    cost: float
    switches: Points
    allocation: Indices
    work: float


def can_multistart(demand: Demand, count: int, meter: WorkMeter) -> bool:
    """Whether there is room for enough runs to beat one slow cooling."""
    return meter.total * _SHARE >= _FEWEST_RUNS * _least_work(demand, count)


def affordable_sites(count: int, meter: WorkMeter) -> int:
    """About how many sites leave room for a dozen runs."""
    return int(meter.total * _SHARE / (12 * _MOVES * 4 * min(count, NEAR)))


def multistart(demand: Demand, first: Points, meter: WorkMeter, rng: np.random.Generator) -> Points:
    """The best layout from repeated annealing of `first`, each run crossed with the best so far.

    Runs come in pairs whatever the number of threads, so the outcome does not depend on it.
    """
    best: list[_Run] = []
    while not best or meter.used < _SHARE:
        work = max(_least_work(demand, len(first)), meter.total * _SHARE / _MOST_RUNS)
        for run in run_all(partial(_cool, demand, first, min(work, LONGEST_ROUND / 2)), rng.spawn(2)):
            parents = [(best[0], run, *rng.spawn(1)), (run, best[0], *rng.spawn(1))] if best else []
            offspring = [run, *run_all(partial(_cross, demand), parents)]
            best = [min(best + offspring, key=lambda candidate: candidate.cost)]
            meter.spend(sum(child.work for child in offspring))
    return best[0].switches


def _least_work(demand: Demand, count: int) -> float:
    return move_work(len(demand.weights), count) * count * _MOVES


def _cool(demand: Demand, first: Points, work: float, rng: np.random.Generator) -> _Run:
    switches, allocation = first.copy(), np.zeros(len(demand.weights), np.int64)
    reassign(demand, switches, allocation)
    anneal(demand, switches, allocation, (START_TEMPERATURE, 0.0), int(work), rng)
    return _Run(alternate(demand, switches, allocation, 10), switches, allocation, work)


def _cross(demand: Demand, task: tuple[_Run, _Run, np.random.Generator]) -> _Run:
    recipient, donor, rng = task
    switches, allocation = recipient.switches.copy(), recipient.allocation.copy()
    work = crossover(demand, switches, allocation, donor.switches, _CROSSOVERS * len(switches), rng)
    return _Run(alternate(demand, switches, allocation, 10), switches, allocation, work)
