"""The Lagrangian bound when switches may stand only at listed places, by subgradient optimisation.

With finitely many places the subproblem is solved by enumeration. A place's gain is what it saves the sites
against their multipliers, within its capacity, less its own cost. See docs/model.md.
"""

from collections.abc import Iterator

import numpy as np

from solver.bounds.instance import knapsack_dual
from solver.problem import Problem
from solver.runtime.arrays import Floats, Indices, Watcher
from solver.runtime.budget import WorkMeter
from solver.runtime.jit import kernel

MOST_PAIRS = 2_000_000

_WORK = 3e9
_STEPS = 3000
_REPORTS = 50  # steps between two reports
_PATIENCE = 25  # steps without a better bound before the steps are shortened


def candidate_bounds(
    problem: Problem,
    counts: tuple[int, int],
    plan_charges: Floats,
    cost: float,
    goal: float,
    time_limit: float | None,
    watch: Watcher | None,
) -> Iterator[float]:
    """Ever higher bounds for any number of new switches in `counts`, without backbone or separation.

    `cost` is that of a good plan, and `plan_charges` what each site's costliest link costs in it.
    """
    fixed, links_needed = len(problem.existing), 1.0 + problem.dual
    places = (
        problem.existing if problem.candidates is None else np.vstack([problem.existing, problem.candidates])
    )
    charges = np.empty((len(places), len(plan_charges)))
    for slot, at in enumerate(places):
        lengths = problem.geometry.lengths(at, problem.points)
        charges[slot] = np.where(
            lengths <= problem.reach * (1 + 1e-7), problem.charges(lengths, slot), np.inf
        )
    capacities, costs = problem.terms.capacities[:-1] * (1 + 1e-7), problem.terms.costs[:-1]
    meter, scale = (
        WorkMeter(_WORK, time_limit, watch),
        np.sqrt(plan_charges + (plan_charges.mean() or 1.0) / 10),
    )
    multipliers, direction, best, step_size, stalled = (
        plan_charges.copy(),
        np.zeros(len(plan_charges)),
        0.0,
        1.0,
        0,
    )
    for step in range(_STEPS):
        capacity_duals = np.zeros(len(places))
        gains = _gains(charges, multipliers, problem.loads, capacities, capacity_duals) - costs
        ranked = fixed + np.argsort(-gains[fixed:])
        opened = np.append(np.arange(fixed), ranked[: np.clip((gains[fixed:] > 0).sum(), *counts)])
        rounding = (
            2.0**-50
            * (len(plan_charges) + 64)
            * (len(opened) + 2)
            * float(np.abs(multipliers).sum() + costs[opened].sum())
        )
        bound = float(links_needed @ multipliers - gains[opened].sum()) - rounding
        best, stalled = max(best, bound), 0 if bound > best else stalled + 1
        if stalled >= _PATIENCE:
            step_size, stalled = step_size * 0.6, 0
        # Keeping some of the last direction damps the zigzag.
        direction = (
            0.6 * direction
            + links_needed
            - _coverage(charges, multipliers, problem.loads, capacities, capacity_duals, opened)
        )
        meter.spend(charges.size * (4 if problem.limited else 1) + 50_000)
        if best >= goal or step_size < 1e-3 or not direction.any():
            break
        multipliers += step_size * (cost - bound) / (direction @ (scale * direction)) * scale * direction
        if step % _REPORTS == 0:
            yield best
            if meter.used >= 1:
                return
    yield best


@kernel
def _gains(
    charges: Floats, multipliers: Floats, loads: Floats, capacities: Floats, capacity_duals: Floats
) -> Floats:
    """Each place's gain before its own cost, as (places,). Fills in the capacity duals.

    Shapes: `charges` (places, sites); `multipliers`, `loads` (sites,); `capacities`, `capacity_duals`
    (places,).
    """
    gains = np.empty(len(capacity_duals))
    for j in range(len(capacity_duals)):
        row, capacity_dual = charges[j], 0.0
        if capacities[j] < np.inf:
            # Slightly more, so that rounding cannot take the last site whole.
            capacity_dual = knapsack_dual(multipliers - row, loads.copy(), capacities[j]) * (1 + 1e-9)
        total = capacity_dual * capacities[j] if capacity_dual else 0.0
        for i in range(len(multipliers)):
            contribution = multipliers[i] - row[i] - capacity_dual * loads[i]
            total += contribution if contribution > 0 else 0.0
        gains[j], capacity_duals[j] = total, capacity_dual
    return gains


def _coverage(
    charges: Floats,
    multipliers: Floats,
    loads: Floats,
    capacities: Floats,
    capacity_duals: Floats,
    opened: Indices,
) -> Floats:
    """How many open places take each site. Sites at the edge of a full place share what room is left."""
    savings, charged = multipliers - charges[opened], capacity_duals[opened, None] * loads
    taken = savings > charged
    if not capacity_duals[opened].any():
        return np.asarray(taken.sum(axis=0), float)
    edge = (savings > 0.999 * charged) & ~taken
    room = np.where(capacity_duals[opened] > 0, capacities[opened] - taken @ loads, 0.0)
    return np.asarray(taken.sum(axis=0) + np.clip(room / (edge @ loads + 1e-300), 0, 1) @ edge)
