"""The allocation step: with the switches where they are, choose the links and the trunks."""

import math

import numpy as np

from solver.constrained.backbone import minimum_spanning_tree, shorten_ring
from solver.constrained.capacitated import CapacitatedAllocation, allocate_capacitated
from solver.constrained.dual_homing import update_allocation
from solver.constrained.state import State, overheads
from solver.problem import Costs, Problem
from solver.runtime.arrays import Flags, Indices
from solver.runtime.jit import kernel


def assign(problem: Problem, state: State) -> None:
    """Allocate the sites and choose the trunks."""
    allocate(problem.costs, state, np.zeros(len(state.slots), np.bool_), math.inf)


@kernel
def _connect(state: State, ring: bool, changed: Flags) -> None:
    """Choose the trunks, and mark the switches that won or lost one.

    Shapes: `changed` (switches,).
    """
    trunks, ends = state.trunks, np.zeros(len(changed), np.int64)
    for sign in (-1, 1):
        # A checksum of each switch's neighbours, taken off before and added after.
        for row in range(len(trunks)):
            for end in range(2):
                ends[trunks[row, end]] += sign * (trunks[row, 1 - end] + 1) ** 3
        if sign < 0 and ring:
            shorten_ring(state.spacings, trunks)
        elif sign < 0:
            minimum_spanning_tree(state.spacings, trunks)
    for j in range(len(changed)):
        changed[j] |= ends[j] != 0


@kernel
def _mark_changes(before: Indices, after: Indices, changed: Flags) -> None:
    """Mark the switches that won or lost a link.

    Shapes: `before`, `after` (2, sites); `changed` (switches,).
    """
    for i in range(before.shape[1]):
        a, b, c, d = before[0, i], before[1, i], after[0, i], after[1, i]
        if a != c or b != d:
            for switch, first, second in ((a, c, d), (b, c, d), (c, a, b), (d, a, b)):
                if switch >= 0 and switch != first and switch != second:
                    changed[switch] = True


@kernel
def allocate(costs: Costs, state: State, changed: Flags, ceiling: float) -> float:
    """Allocate the sites, choose the trunks, and mark the switches that won or lost either.

    Returns 0, unless under capacities a lower bound on the cost passes `ceiling`. It then returns that
    bound, and the allocation may overload some switches.

    Shapes: `changed` (switches,).
    """
    if len(state.trunks):
        _connect(state, costs.ring, changed)
    before, bound = state.allocation.copy(), 0.0
    if costs.limited:
        capacities = np.empty(len(changed))
        for j in range(len(changed)):
            capacities[j] = costs.terms[state.slots[j], 0]
        instance = CapacitatedAllocation(
            state.charges, costs.loads, costs.dual, state.pairing, capacities, costs.load_penalty
        )
        trunks, own = overheads(costs, state)
        bound = allocate_capacitated(instance, state.allocation, state.capacity_duals, ceiling - trunks - own)
        bound += trunks + own if bound else 0.0
    else:
        # By length, a site that costs nothing anywhere still takes its nearest switch.
        keys = state.charges if costs.by_charge else state.lengths
        update_allocation(keys, costs.dual, state.pairing, state.moved, state.rivals, state.allocation)
    for j in range(len(changed)):
        state.moved[j] = False
    _mark_changes(before, state.allocation, changed)
    return bound
