"""The assignment step: with the switches where they are, choose the links and the trunks."""

import numpy as np

from solver.constrained.backbone import cheapest_tree, short_ring
from solver.constrained.capacitated import Packing, pack
from solver.constrained.dual_homing import cheapest_homes
from solver.constrained.state import State
from solver.problem import Problem
from solver.runtime.arrays import Floats, Indices


def assign(problem: Problem, state: State) -> set[int]:
    """Returns the switches that won or lost a link or a trunk."""
    pairing = pairing_fines(problem, state)
    if problem.limited:
        capacities = problem.terms.capacities[state.slots]
        task = Packing(state.charges, problem.loads, problem.dual, pairing, capacities, problem.load_fine)
        homes = pack(task, state.allocation, state.tolls)
    else:
        # A site that costs nothing anywhere still takes its nearest switch.
        charges = state.lengths if problem.by_length else state.charges
        homes = cheapest_homes(charges, state.tolls, problem.loads, problem.dual, pairing)
    return relink(state, homes) | connect(problem, state)


def relink(state: State, homes: Indices) -> set[int]:
    before, state.allocation = state.allocation, homes
    changed = (before[0] != homes[0]) | (before[1] != homes[1])
    changed &= (before[0] != homes[1]) | (before[1] != homes[0])
    return {*before[:, changed].ravel().tolist(), *homes[:, changed].ravel().tolist()} - {-1}


def connect(problem: Problem, state: State, exact: bool = False) -> set[int]:
    if problem.backbone is None:
        return set()
    before = state.trunks
    state.trunks = (
        short_ring(state.gaps, before, exact) if problem.backbone.ring else cheapest_tree(state.gaps)
    )
    changed = {*map(frozenset, before.tolist())} ^ {*map(frozenset, state.trunks.tolist())}
    return set().union(*changed)


def pairing_fines(problem: Problem, state: State) -> Floats:
    fines = np.maximum(problem.separation - state.gaps, 0)
    if problem.separation:
        fines *= problem.length_fine
    fines.flat[:: len(fines) + 1] = np.inf
    return fines
