"""Finish a layout: exact location, and exact allocation or selection where it pays."""

import math

import numpy as np

from solver.constrained.allocation import assign
from solver.constrained.backbone import EXACT_RING, shortest_ring
from solver.constrained.location import place
from solver.constrained.milp import MOST_CHOICES, best_allocation, choose
from solver.constrained.state import FREE, State, score
from solver.problem import Problem
from solver.runtime.arrays import Points, Watcher
from solver.weber.solve import place_globally


def with_switches(problem: Problem, switches: Points, found: State) -> State:
    """The same links and trunks, for switches in another problem's geometry."""
    state = State.of(problem, switches, found.slots)
    state.relink(found.allocation)
    state.trunks[:], state.capacity_duals[:] = found.trunks, found.capacity_duals
    return state


def polish(problem: Problem, state: State, watch: Watcher, time_limit: float | None, exact: bool) -> State:
    """Alternate exact location and allocation to a local optimum.

    With `exact`, HiGHS also solves the allocation under capacities, within the time limit.
    """
    best = _alternate(problem, state, watch)
    for _ in range(2 if exact and problem.limited else 0):
        watch(1.0)
        if (allocation := best_allocation(problem, best, time_limit)) is None:
            break
        trial = best.copy()
        trial.relink(allocation)
        if score(problem, trial).rank >= score(problem, best).rank:
            break
        best = _alternate(problem, trial, watch)
    if problem.costs.ring and 3 < len(best.slots) <= EXACT_RING:
        best.trunks[:] = shortest_ring(best.spacings)
    return best


def select(problem: Problem, state: State, time_limit: float | None) -> tuple[State | None, bool]:
    """The best layout among the candidates, or without them among the sites and the present switches.

    Also returns whether it is proven that no layout at all meets the rules. Large problems give neither.
    """
    fixed, count = len(problem.existing), len(state.slots)
    positions = problem.candidates
    if positions is None:
        sites = problem.points if problem.area is None else problem.area.nearest(problem.points)
        positions = np.vstack([state.switches[fixed:], sites]) if count > fixed else sites[:0]
    if problem.steep or len(positions) * len(problem.points) > MOST_CHOICES * (
        10 if problem.reach < math.inf else 1
    ):
        return None, False
    slots = np.arange(fixed + len(positions))
    if problem.candidates is None:
        slots[fixed:] = FREE
    places = State.of(problem, np.vstack([problem.existing, positions]), slots)
    choice = choose(problem, places, places.lengths <= problem.reaches, fixed, count, time_limit)
    if choice.allocation is None:
        # Without a reach or a separation, where the switches stand has no bearing on the rules.
        anywhere = problem.reach == math.inf and not problem.separation
        return None, choice.impossible and (problem.candidates is not None or count == fixed or anywhere)
    chosen = State.of(problem, places.switches[choice.opened], slots[choice.opened])
    chosen.relink(np.where(choice.allocation < 0, -1, np.cumsum(choice.opened)[choice.allocation] - 1))
    assign(problem, chosen)
    return chosen, False


def _alternate(problem: Problem, state: State, watch: Watcher) -> State:
    """Alternate exact location and allocation for as long as the layout improves."""
    best, least = state, score(problem, state)
    for _ in range(int(np.clip(2e5 / len(problem.points) / len(state.slots), 3, 60))):
        watch(1.0)
        state = state.copy()
        for switch in range(len(problem.existing), len(state.slots)):
            _place_exactly(problem, state, switch, watch)
        assign(problem, state)
        before, outcome = least, score(problem, state)
        # Under minimax only one switch decides the cost, and the others should still be at their best.
        if outcome.rank <= least.rank:
            best, least = state, outcome
        if not outcome.penalty and not before.penalty and outcome.value >= before.value * (1 - 1e-11):
            break
    return best


def _place_exactly(problem: Problem, state: State, switch: int, watch: Watcher) -> None:
    members = np.flatnonzero((state.allocation == switch).any(axis=0) & (problem.weights > 0))
    if problem.places_freely and len(members):
        part = problem.points[members], problem.weights[members]
        at = place_globally(
            problem.geometry, *part, problem.power, state.switches[switch], lambda _: watch(1.0)
        )
        state.move(problem, switch, at, FREE)
    else:
        place(problem, state, switch)
