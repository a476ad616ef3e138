"""Exact assignment and selection, as one mixed-integer program for HiGHS."""

from typing import NamedTuple

import numpy as np
import scipy  # loads its parts on first use, which the command line may never need

from solver.constrained.state import State, score
from solver.problem import Problem
from solver.runtime.arrays import Flags, Floats, Indices

MOST_CHOICES = 6_000  # links left open to choice
_CLOSEST = 300  # links of least regret that may replace those of a feasible allocation
_MOST_APART = 20_000  # constraints for the separation
_NODES = 150  # a count, unlike a clock, gives the same plan every time
_GAP = 2e-4
_INFEASIBLE = 2  # SciPy's status


class Choice(NamedTuple):
    """The outcome of the program: the links, the open places, and whether it is proven infeasible."""

    allocation: Indices | None  # among all the places offered; None when nothing was found
    opened: Flags
    impossible: bool = False


def best_allocation(problem: Problem, state: State, time_limit: float | None) -> Indices | None:
    """Under capacities, the cheapest links for the switches as they stand. None if none are found."""
    usable, now = state.lengths <= problem.reaches, score(problem, state)
    if not now.penalty and not problem.separation:
        # The capacity duals give a Lagrangian bound, and a link that alone would use up the gap cannot help.
        adjusted = state.charges + state.capacity_duals[:, None] * problem.loads
        first, second = np.sort(adjusted, axis=0)[[0, min(1, len(adjusted) - 1)]]
        capacities = np.minimum(problem.terms.capacities[state.slots], 2 * problem.loads.sum())
        bound = first.sum() + second[problem.dual].sum() - state.capacity_duals @ capacities
        gap = state.charges[state.links()].sum() - bound
        if gap <= _GAP * now.distance_cost:
            return None
        regrets = np.where(usable, adjusted - np.where(problem.dual, second, first), np.inf)
        most = min(len(state.links()[0]) + _CLOSEST, regrets.size - 1)
        usable &= regrets <= min(gap, np.partition(regrets, most, axis=None)[most])
        usable[state.links()] = True
    return choose(problem, state, usable, len(state.slots), len(state.slots), time_limit).allocation


def choose(
    problem: Problem, places: State, usable: Flags, fixed: int, count: int, time_limit: float | None
) -> Choice:
    """Open `count` of the places, the first `fixed` among them, and link the sites by usable links.

    The backbone is left out. A problem that is too large gives nothing.
    """
    size, needs = len(places.slots), 1 + problem.dual
    nothing = Choice(None, np.zeros(size, np.bool_))
    if (usable.sum(axis=0) < needs).any():
        return nothing._replace(impossible=True)
    switch, site = np.nonzero(usable)
    apart = _apart(problem, places, usable)
    if len(site) - needs.sum() > MOST_CHOICES or apart is None:
        return nothing
    links, opens, width = np.arange(len(site)), len(site) + np.arange(size), len(site) + size
    capacities = problem.terms.capacities[places.slots]

    def rows(
        low: Floats | float, high: Floats | float, *parts: tuple[Indices, Indices, Floats | float]
    ) -> scipy.optimize.LinearConstraint:
        row, column = (np.concatenate([part[i] for part in parts]) for i in (0, 1))
        values = np.concatenate([np.broadcast_to(part[2], len(part[0])) for part in parts])
        return scipy.optimize.LinearConstraint(
            scipy.sparse.coo_array((values, (row, column)), (row.max() + 1, width)).tocsr(), low, high
        )

    constraints = [
        rows(needs * 1.0, needs * 1.0, (site, links, 1.0)),
        rows(count, count, (0 * opens, opens, 1.0)),
    ]
    if fixed < size:
        constraints.append(rows(-np.inf, 0, (links, links, 1.0), (links, opens[switch], -1.0)))
    if problem.limited:
        unit = problem.loads.max() or 1.0
        room = np.minimum(capacities, problem.loads.sum()) / unit
        constraints.append(
            rows(-np.inf, 0, (switch, links, problem.loads[site] / unit), (np.arange(size), opens, -room))
        )
    if len(apart):
        constraints.append(rows(-np.inf, 1, (np.arange(apart.size) // 2, apart.ravel(), 1.0)))
    costs = np.concatenate([places.charges[switch, site], problem.terms.costs[places.slots]])
    whole_links = problem.limited or len(apart) > 0
    result = scipy.optimize.milp(
        costs / (costs.mean() or 1.0),
        constraints=constraints,
        integrality=np.concatenate([np.full(len(site), whole_links), np.ones(size)]).astype(int),
        bounds=scipy.optimize.Bounds(np.concatenate([np.zeros(len(site)), np.arange(size) < fixed]), 1),
        options={"node_limit": _NODES, "mip_rel_gap": _GAP, "time_limit": time_limit or np.inf},
    )
    if result.x is None:
        return nothing._replace(impossible=result.status == _INFEASIBLE)
    shares = np.zeros(usable.shape)
    shares[switch, site] = result.x[links]
    allocation = np.argsort(-shares, axis=0, kind="stable")[[0, min(1, size - 1)]]
    allocation[1, ~problem.dual] = -1
    return Choice(allocation, result.x[opens] > 0.5)


def _apart(problem: Problem, places: State, usable: Flags) -> Indices | None:
    """Pairs of links, numbered as the usable ones are, that one site cannot both have. None for too many."""
    first, second = np.nonzero(np.triu(places.pairing > 0, 1))
    if len(first) * problem.dual.sum() > _MOST_APART:
        return None
    number = np.cumsum(usable).reshape(usable.shape) - 1
    both = usable[first] & usable[second] & problem.dual
    return np.column_stack([number[first][both], number[second][both]])
