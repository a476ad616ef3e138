"""The allocation step: with the switches where they are, choose the links and the trunks."""

import numpy as np

from solver.constrained.backbone import minimum_spanning_tree, short_ring
from solver.constrained.capacitated import CapacitatedAllocation, allocate_capacitated
from solver.constrained.dual_homing import cheapest_allocation
from solver.constrained.state import State
from solver.problem import Problem
from solver.runtime.arrays import Floats, Indices


def assign(problem: Problem, state: State) -> set[int]:
    """Allocate the sites and choose the trunks. Returns the switches that won or lost a link or a trunk."""
    pairing = pairing_penalties(problem, state)
    if problem.limited:
        capacities = problem.terms.capacities[state.slots]
        instance = CapacitatedAllocation(
            state.charges, problem.loads, problem.dual, pairing, capacities, problem.load_penalty
        )
        allocation = allocate_capacitated(instance, state.allocation, state.capacity_duals)
    else:
        # A site that costs nothing anywhere still takes its nearest switch.
        charges = state.lengths if problem.by_length else state.charges
        allocation = cheapest_allocation(charges, state.capacity_duals, problem.loads, problem.dual, pairing)
    return relink(state, allocation) | connect(problem, state)


def relink(state: State, allocation: Indices) -> set[int]:
    """Give the state this allocation. Returns the switches that won or lost a link."""
    before, state.allocation = state.allocation, allocation
    changed = (before[0] != allocation[0]) | (before[1] != allocation[1])
    changed &= (before[0] != allocation[1]) | (before[1] != allocation[0])
    return {*before[:, changed].ravel().tolist(), *allocation[:, changed].ravel().tolist()} - {-1}


def connect(problem: Problem, state: State, exact: bool = False) -> set[int]:
    """Choose the backbone's trunks. Returns the switches that won or lost one."""
    if problem.backbone is None:
        return set()
    before = state.trunks
    state.trunks = (
        short_ring(state.spacings, before, exact)
        if problem.backbone.ring
        else minimum_spanning_tree(state.spacings)
    )
    changed = {*map(frozenset, before.tolist())} ^ {*map(frozenset, state.trunks.tolist())}
    return set().union(*changed)


def pairing_penalties(problem: Problem, state: State) -> Floats:
    """The penalty on a dual-homed site for each pair of switches: infinite for the same one twice."""
    penalties = np.maximum(problem.separation - state.spacings, 0)
    if problem.separation:
        penalties *= problem.length_penalty
    penalties.flat[:: len(penalties) + 1] = np.inf
    return penalties
