"""The bound when switches may stand only at listed places, by subgradient steps on the prices.

With finitely many places there is nothing to sweep: for any prices p, no plan costs less than

    sum(links needed × p) - the profits of the existing switches - the largest profits among the candidates.

A place's profit is what the sites would pay it above their link costs, within its capacity, less its own
cost.
"""

from collections.abc import Iterator

import numpy as np

from solver.bounds.instance import filling_toll
from solver.problem import Problem
from solver.runtime.arrays import Floats, Indices, Watcher
from solver.runtime.budget import Effort
from solver.runtime.jit import kernel

MOST_PAIRS = 2_000_000

_WORK = 3e9
_STEPS = 3000
_REPORTS = 50  # steps between two
_PATIENCE = 25  # steps without a better bound before the steps are shortened


def candidate_bounds(
    problem: Problem,
    counts: tuple[int, int],
    paid: Floats,
    cost: float,
    goal: float,
    time_limit: float | None,
    watch: Watcher | None,
) -> Iterator[float]:
    """Ever higher bounds for any number of new switches in `counts`, without backbone or separation.

    `cost` is that of a good plan, and `paid` what each site's dearest link costs in it.
    """
    fixed, needs = len(problem.existing), 1.0 + problem.dual
    places = (
        problem.existing if problem.candidates is None else np.vstack([problem.existing, problem.candidates])
    )
    charges = np.empty((len(places), len(paid)))
    for slot, at in enumerate(places):
        lengths = problem.geometry.lengths(at, problem.points)
        charges[slot] = np.where(
            lengths <= problem.reach * (1 + 1e-7), problem.charges(lengths, slot), np.inf
        )
    capacities, costs = problem.terms.capacities[:-1] * (1 + 1e-7), problem.terms.costs[:-1]
    effort, scale = Effort(_WORK, time_limit, watch), np.sqrt(paid + (paid.mean() or 1.0) / 10)
    prices, way, best, stride, waited = paid.copy(), np.zeros(len(paid)), 0.0, 1.0, 0
    for step in range(_STEPS):
        tolls = np.zeros(len(places))
        profits = _profits(charges, prices, problem.loads, capacities, tolls) - costs
        ranked = fixed + np.argsort(-profits[fixed:])
        opened = np.append(np.arange(fixed), ranked[: np.clip((profits[fixed:] > 0).sum(), *counts)])
        rounding = (
            2.0**-50
            * (len(paid) + 64)
            * (len(opened) + 2)
            * float(np.abs(prices).sum() + costs[opened].sum())
        )
        bound = float(needs @ prices - profits[opened].sum()) - rounding
        best, waited = max(best, bound), 0 if bound > best else waited + 1
        if waited >= _PATIENCE:
            stride, waited = stride * 0.6, 0
        # Keeping some of the last direction damps the zigzag.
        way = 0.6 * way + needs - _served(charges, prices, problem.loads, capacities, tolls, opened)
        effort.spend(charges.size * (4 if problem.limited else 1) + 50_000)
        if best >= goal or stride < 1e-3 or not way.any():
            break
        prices += stride * (cost - bound) / (way @ (scale * way)) * scale * way
        if step % _REPORTS == 0:
            yield best
            if effort.used >= 1:
                return
    yield best


@kernel
def _profits(charges: Floats, prices: Floats, loads: Floats, capacities: Floats, tolls: Floats) -> Floats:
    profits = np.empty(len(tolls))
    for j in range(len(tolls)):
        row, toll = charges[j], 0.0
        if capacities[j] < np.inf:
            # A hair more, so that rounding cannot take the last site whole.
            toll = filling_toll(prices - row, loads.copy(), capacities[j]) * (1 + 1e-9)
        total = toll * capacities[j] if toll else 0.0
        for i in range(len(prices)):
            paid = prices[i] - row[i] - toll * loads[i]
            total += paid if paid > 0 else 0.0
        profits[j], tolls[j] = total, toll
    return profits


def _served(
    charges: Floats, prices: Floats, loads: Floats, capacities: Floats, tolls: Floats, opened: Indices
) -> Floats:
    """How many open places take each site. Sites at the edge of a full place share what room is left."""
    savings, charged = prices - charges[opened], tolls[opened, None] * loads
    taken = savings > charged
    if not tolls[opened].any():
        return np.asarray(taken.sum(axis=0), float)
    edge = (savings > 0.999 * charged) & ~taken
    room = np.where(tolls[opened] > 0, capacities[opened] - taken @ loads, 0.0)
    return np.asarray(taken.sum(axis=0) + np.clip(room / (edge @ loads + 1e-300), 0, 1) @ edge)
