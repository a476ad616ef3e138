"""Two plans side by side."""

from collections import defaultdict, deque

import numpy as np
from scipy.optimize import linear_sum_assignment

from starsite.model.checks import Indices
from starsite.model.plan import Plan
from starsite.model.results.studies import Comparison
from starsite.model.sites import Sites


def compare(first: Plan, second: Plan) -> Comparison:
    """A switch that moves and keeps its load is the same switch. One that stays where it is always is."""
    rows = _same_sites(first.scenario.sites, second.scenario.sites)
    before, after = first.network.links.switch[rows[:, 0]], second.network.links.switch[rows[:, 1]]
    shared = np.zeros((len(first.network.names), len(second.network.names)))
    # By load, and a little by number, so that sites without any still count.
    shares = first.scenario.loads[rows[:, 0]]
    np.add.at(shared, (before, after), shares / (shares.sum() or 1) + 1e-6 / max(len(rows), 1))
    shared += 2 * (first.network.positions[:, None] == second.network.positions).all(axis=2)
    counterparts = np.full(len(shared), -1)
    ours, theirs = linear_sum_assignment(shared, maximize=True)
    counterparts[ours] = np.where(shared[ours, theirs] > 0, theirs, -1)
    alike = (
        len({(plan.scenario.measure.name, plan.scenario.cost_model.minimax) for plan in (first, second)}) == 1
    )
    changed = np.flatnonzero(counterparts[before] != after)
    return Comparison(rows, changed, counterparts, first.cost - second.cost if alike else None)


def _same_sites(first: Sites, second: Sites) -> Indices:
    if first is second:
        return np.repeat(np.arange(len(first)), 2).reshape(-1, 2)
    waiting: dict[tuple[object, ...], deque[int]] = defaultdict(deque)
    for row, key in enumerate(zip(second.names, *second.positions.T.tolist(), strict=True)):
        waiting[key].append(row)
    keys = zip(first.names, *first.positions.T.tolist(), strict=True)
    pairs = [(row, waiting[key].popleft()) for row, key in enumerate(keys) if waiting[key]]
    return np.array(pairs, np.int64).reshape(-1, 2)
