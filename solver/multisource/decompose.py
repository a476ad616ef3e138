"""Spatial decomposition: anneal the regions of a layout side by side.

The regions and their random numbers are fixed before any thread starts, so the outcome is the same for any
number of threads.
"""

from typing import NamedTuple

import numpy as np

from solver.distances import Demand
from solver.multisource.alternate import alternate, reassign
from solver.multisource.anneal import anneal
from solver.runtime.arrays import Indices, Points
from solver.runtime.threads import run_all


class _Outcome(NamedTuple):
    """One region after annealing, with what that saved."""

    saving: float
    members: Indices
    switches: Points
    sites: Indices
    allocation: Indices


def split(switches: Points, parts: int, rng: np.random.Generator) -> list[Indices]:
    """Equal groups of neighbouring switches, cut along random lines and circles."""

    def cut(members: Indices, parts: int) -> list[Indices]:
        if parts == 1:
            return [members]
        at = switches[members]
        first, second = at[rng.integers(len(at), size=2)]
        key = (at - first) * (at - first if rng.random() < 0.5 else second - first)
        order = members[np.argsort(key.sum(axis=1), kind="stable")]
        middle = len(members) * (parts // 2) // parts
        return cut(order[:middle], parts // 2) + cut(order[middle:], parts - parts // 2)

    return cut(np.arange(len(switches)), parts)


def anneal_regions(
    demand: Demand,
    switches: Points,
    allocation: Indices,
    regions: list[Indices],
    temperatures: tuple[float, float],
    work: float,
    rng: np.random.Generator,
) -> None:
    """Anneal each region with its share of the work, and change the switches and the allocation in place.

    A run that cools to zero is kept only where it is an improvement. Such runs may also cover the same
    switches, and then the best one wins.
    """
    finishing = temperatures[1] == 0

    def run(task: tuple[Indices, np.random.Generator]) -> _Outcome:
        members, own_rng = task
        rows = np.full(len(switches), -1)
        rows[members] = np.arange(len(members))
        sites = np.flatnonzero(rows[allocation] >= 0)
        part = Demand(demand.points[sites], demand.weights[sites], demand.caps[sites], demand.curved)
        at, own = switches[members], rows[allocation[sites]]
        before, _ = reassign(part, at, own)
        after = anneal(part, at, own, temperatures, int(work / len(regions)), own_rng)
        if finishing:
            after = alternate(part, at, own, 10)
        return _Outcome(before - after, members, at, sites, members[own])

    outcomes = run_all(run, list(zip(regions, rng.spawn(len(regions)), strict=True)))
    for outcome in sorted(outcomes, key=lambda outcome: outcome.saving):
        if outcome.saving > 0 or not finishing:
            switches[outcome.members], allocation[outcome.sites] = outcome.switches, outcome.allocation
    reassign(demand, switches, allocation)
