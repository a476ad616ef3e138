"""Move a switch, and then alternate allocation and location among the switches that this disturbs."""

import math
from typing import NamedTuple

import numpy as np

from solver.constrained.allocation import allocate
from solver.constrained.majorant import cheapest_place, convex_cost, members_of
from solver.constrained.search.space import (
    Space,
    columns_of,
    fill_lengths,
    is_open,
    nearest_places,
    project,
    travel,
)
from solver.constrained.state import FREE, Score, State, evaluate, fill_link_costs, update_spacings
from solver.problem import Costs
from solver.runtime.arrays import Flags, Floats
from solver.runtime.jit import kernel
from solver.weber.cutting_plane import minimize

_MARGIN = 2e-5  # a switch aims this far inside a limit, which covers the error of the globe's lengths
_SOFTENING = 0.02
_NEAR = 8  # places that are priced about a point


class Effort(NamedTuple):
    """How far a repair goes, and the work of each of its steps in nanoseconds or so."""

    passes: int
    tolerance: float  # the share of a switch's cost that placing it may leave
    enough: float  # a repair ends when a pass saves less than this share of the cost
    lookahead: float  # or when this many more passes as good as the last would not reach its goal
    sharpness: float  # see `evaluate`
    move_work: float  # to measure one switch's links
    cut_work: float  # for each site, in each cut
    pass_work: float
    search_work: float  # the local search of an allocation under capacities


@kernel
def move(costs: Costs, space: Space, state: State, switch: int, at: Floats, slot: int) -> None:
    """Put a switch at a position and slot, and update its tables.

    Shapes: `at` (axes,).
    """
    for axis in range(len(at)):
        state.switches[switch, axis] = at[axis]
    state.slots[switch], state.moved[switch], lengths = slot, True, state.lengths[switch]
    fill_lengths(space.surface, at, space.columns, lengths)
    if costs.by_charge:
        charges, loads, reaches = state.charges[switch], costs.loads, costs.reaches
        fill_link_costs(costs, lengths, charges)
        load_cost, penalty = costs.terms[slot, 2], costs.length_penalty
        for i in range(len(charges)):
            charges[i] += load_cost * loads[i] + penalty * max(lengths[i] - reaches[i], 0.0)
    if costs.coupled:
        others = columns_of(state.switches, np.arange(len(state.slots)))
        fill_lengths(space.surface, at, others, state.spacings[switch])
        update_spacings(costs, state.spacings, state.pairing, switch)


@kernel
def _best_place(
    costs: Costs, space: Space, state: State, switch: int, tolerance: float
) -> tuple[Floats, int, int]:
    """The best allowed position and slot for a switch's links and trunks, and the sites visited in cuts."""
    surface, at, slot = space.surface, state.switches[switch], state.slots[switch]
    members = members_of(state.allocation, switch)
    offsets = project(surface, at, space.points, members)
    others = project(surface, at, state.switches, np.arange(len(state.slots) if costs.coupled else 0))
    cost, sites = convex_cost(costs, state, switch, members, offsets, others, _MARGIN, _SOFTENING)
    if not len(sites) + len(cost.hinges):
        return at, slot, 0
    found = minimize(cost, tolerance if len(members) > 3 else tolerance**2)
    visited, listed = found.cuts * (len(sites) + len(cost.hinges) + 60), not len(space.open_cells)
    if found.first - found.cost <= 0.1 * tolerance * found.cost and slot == FREE:
        return at, slot, visited
    ideal = space.points[sites[found.site]] if found.site >= 0 else travel(surface, at, found.x, found.y)
    if is_open(space, ideal):
        return ideal, slot, visited
    # The best place along an edge may be far from the nearest, so a switch can also slide from where it is.
    rows = np.empty(2 * _NEAR, np.int64)
    count = nearest_places(space.places, ideal, state.slots, costs.fixed, rows[:_NEAR])
    if not listed:
        count += nearest_places(space.places, at, state.slots, costs.fixed, rows[count : count + _NEAR])
    near = project(surface, at, space.places, rows[:count])
    choices, slots = np.zeros((count + 1, 2)), np.full(count + 1, slot)
    for row in range(count):
        choices[row + 1, 0], choices[row + 1, 1] = near[row, 0], near[row, 1]
        slots[row + 1] = costs.fixed + rows[row] if listed else FREE
    best = cheapest_place(costs, cost, members, choices, slots)
    visited += count * len(members) + (2 if listed else 4) * len(space.places)
    return space.places[rows[best - 1]] if best else at, slots[best], visited


@kernel
def differs(state: State, switch: int, at: Floats, slot: int) -> bool:
    """Whether a switch is anywhere but at this position and slot.

    Shapes: `at` (axes,).
    """
    found = state.slots[switch] != slot
    for axis in range(len(at)):
        found |= state.switches[switch, axis] != at[axis]
    return bool(found)


@kernel
def repair(
    costs: Costs,
    space: Space,
    state: State,
    effort: Effort,
    stale: Flags,
    penalty_weight: float,
    goal: float,
    ceiling: float,
) -> tuple[Score, float, float]:
    """Alternate allocation and location of the stale switches, giving up once `goal` is out of reach.

    Returns the score, the cost with the penalties weighted, and the work done. An allocation under capacities
    that cannot cost less than `ceiling` is left unfinished, and its lower bound stands for its cost.

    Shapes: `stale` (switches,).
    """
    count, movers = len(stale), state.moved.copy()
    outcome, cost, bound, work = Score(math.inf, math.inf, math.inf), math.inf, 0.0, 0.0
    for step in range(effort.passes + 1):
        was_bound, bound = bound, allocate(costs, state, stale, ceiling)
        work += effort.pass_work + (0.0 if bound else effort.search_work)
        if step:
            outcome = evaluate(costs, state, effort.sharpness)
            before = math.inf if was_bound and not bound else cost
            cost = bound if bound else outcome.value + penalty_weight * outcome.penalty
            unsettled = False
            for switch in range(costs.fixed, count):
                # One placement is not final for switches that pull on each other, or near a limit on a globe.
                stale[switch] |= movers[switch] and (costs.coupled or (outcome.penalty > 0 and not bound))
                unsettled |= stale[switch]
                movers[switch] = False
            saved = before - cost
            hopeless = cost - effort.lookahead * saved > goal
            if not unsettled or hopeless or saved <= effort.enough * outcome.distance_cost:
                break
        if step == effort.passes:
            break
        # At first the movers go last, or they would return to where the others still hold them.
        for turn in range(2 * count):
            switch = turn % count
            if switch >= costs.fixed and stale[switch] and (turn >= count or not movers[switch]):
                at, slot, visited = _best_place(costs, space, state, switch, effort.tolerance)
                stale[switch], movers[switch] = False, differs(state, switch, at, slot)
                work += effort.cut_work * visited + effort.move_work * (1.0 if movers[switch] else 0.4)
                if movers[switch]:
                    move(costs, space, state, switch, at, slot)
    return outcome, cost, work
