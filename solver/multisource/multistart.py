"""Cool a layout many times over, and graft the best parts of all the runs into one."""

from functools import partial
from typing import NamedTuple

import numpy as np

from solver.distances import Demand
from solver.multisource.alternate import reassign, settle
from solver.multisource.anneal import HEAT, NEAR, anneal, move_work
from solver.multisource.crossover import graft
from solver.runtime.arrays import Indices, Points
from solver.runtime.budget import LONGEST_ROUND, Effort
from solver.runtime.threads import run_all

_SHARE = 0.75  # of the effort
_MOVES = 200  # for each switch in one run, at the least
_FEWEST_RUNS = 4  # with room for fewer, one slow cooling does better
_MOST_RUNS = 16
_GRAFTS = 4  # tries for each switch


class _Run(NamedTuple):
    cost: float
    switches: Points
    owner: Indices
    work: float


def can_breed(demand: Demand, count: int, effort: Effort) -> bool:
    return effort.total * _SHARE >= _FEWEST_RUNS * _least_work(demand, count)


def affordable_sites(count: int, effort: Effort) -> int:
    """About how many sites leave room for a dozen runs."""
    return int(effort.total * _SHARE / (12 * _MOVES * 4 * min(count, NEAR)))


def breed(demand: Demand, first: Points, effort: Effort, rng: np.random.Generator) -> Points:
    """Runs come in pairs whatever the number of threads, so the outcome does not depend on it."""
    best: list[_Run] = []
    while not best or effort.used < _SHARE:
        work = max(_least_work(demand, len(first)), effort.total * _SHARE / _MOST_RUNS)
        for run in run_all(partial(_cool, demand, first, min(work, LONGEST_ROUND / 2)), rng.spawn(2)):
            parents = [(best[0], run, *rng.spawn(1)), (run, best[0], *rng.spawn(1))] if best else []
            newcomers = [run, *run_all(partial(_cross, demand), parents)]
            best = [min(best + newcomers, key=lambda candidate: candidate.cost)]
            effort.spend(sum(newcomer.work for newcomer in newcomers))
    return best[0].switches


def _least_work(demand: Demand, count: int) -> float:
    return move_work(len(demand.weights), count) * count * _MOVES


def _cool(demand: Demand, first: Points, work: float, rng: np.random.Generator) -> _Run:
    switches, owner = first.copy(), np.zeros(len(demand.weights), np.int64)
    reassign(demand, switches, owner)
    anneal(demand, switches, owner, (HEAT, 0.0), int(work), rng)
    return _Run(settle(demand, switches, owner, 10), switches, owner, work)


def _cross(demand: Demand, task: tuple[_Run, _Run, np.random.Generator]) -> _Run:
    host, donor, rng = task
    switches, owner = host.switches.copy(), host.owner.copy()
    work = graft(demand, switches, owner, donor.switches, _GRAFTS * len(switches), rng)
    return _Run(settle(demand, switches, owner, 10), switches, owner, work)
