"""Simulated annealing over relocation moves, each repaired by allocation and location under the rules.

Both steps put a high penalty on a broken rule. The acceptance test weighs the penalties less, and adapts
their weight so as to spend about half its time among infeasible layouts: the way between two good layouts
often leads through them.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.constrained.capacitated import MANY_SITES
from solver.constrained.search.repair import Effort, differs, move, repair
from solver.constrained.search.space import (
    Space,
    columns_of,
    fill_lengths,
    is_open,
    nearest_places,
    travel,
)
from solver.constrained.state import FREE, Score, State, evaluate
from solver.problem import Costs
from solver.runtime.arrays import Flags, Floats
from solver.runtime.jit import kernel
from solver.weber.cutting_plane import STEEP

_ADAPTING = 1.1  # the factor by which each move changes the weight of the penalties
_CHOICES = 4  # a switch is sent to one of this many places near its target


class Round(NamedTuple):
    """A stretch of annealing at one temperature, which ends after so many moves or so much work."""

    temperature: float  # as a share of a switch's mean cost
    penalty_temperature: float  # and more, as a share of the weighted penalty
    moves: int
    work: float
    first_feasible: bool  # or at the first layout that meets the rules


class Standing(NamedTuple):
    """What a run carries from one round to the next, and what the last one did."""

    least: Score  # of the best layout
    penalty_weight: float
    moves: int
    work: float


@kernel
def copy_layout(source: State, target: State) -> None:
    """Copy all but the tables."""
    for switch in range(len(source.slots)):
        target.slots[switch], target.capacity_duals[switch] = (
            source.slots[switch],
            source.capacity_duals[switch],
        )
        for axis in range(source.switches.shape[1]):
            target.switches[switch, axis] = source.switches[switch, axis]
    for row in range(2):
        links, copied = source.allocation[row], target.allocation[row]
        for i in range(len(links)):
            copied[i] = links[i]
        for trunk in range(len(source.trunks)):
            target.trunks[trunk, row] = source.trunks[trunk, row]
    for values, copies in ((source.rivals, target.rivals), (source.paid, target.paid)):
        for i in range(len(values)):
            copies[i] = values[i]


@kernel
def allowed_place(
    costs: Costs, space: Space, state: State, switch: int, at: Floats, rank: float
) -> tuple[Floats, int]:
    """An allowed position and slot near `at`: the nearest for a `rank` of 0, and further toward 1.

    Shapes: `at` (axes,).
    """
    if is_open(space, at):
        return at, FREE
    rows = np.empty(_CHOICES, np.int64)
    count = nearest_places(space.places, at, state.slots, costs.fixed, rows)
    if not count:
        return state.switches[switch], state.slots[switch]
    row = rows[int(rank * count)]
    return space.places[row], FREE if len(space.open_cells) else costs.fixed + row


@kernel
def _costly_site(paid: Floats, steep: bool, rng: np.random.Generator) -> int:
    """A site drawn about in proportion to what it pays, and now and then any site.

    Shapes: `paid` (sites,).
    """
    total = 0.0
    for i in range(len(paid)):
        total += paid[i]
    if rng.random() < 0.2 or total == 0:
        return int(rng.random() * len(paid))
    scale, total = 1 / total, 0.0
    for i in range(len(paid)):
        total += (paid[i] * scale) ** 4 if steep else paid[i] * scale
    left = rng.random() * total
    for i in range(len(paid)):
        left -= (paid[i] * scale) ** 4 if steep else paid[i] * scale
        if left < 0:
            return i
    return len(paid) - 1


@kernel
def _take_nearest(lengths: Floats, fixed: int) -> int:
    """The nearest new switch, which is then struck off.

    Shapes: `lengths` (switches,).
    """
    nearest = fixed
    for switch in range(fixed, len(lengths)):
        nearest = switch if lengths[switch] < lengths[nearest] else nearest
    lengths[nearest] = np.inf
    return nearest


@kernel
def _choose_move(
    costs: Costs, space: Space, state: State, rng: np.random.Generator
) -> tuple[int, int, Floats]:
    """A switch to relocate, another that goes with it or -1, and their target."""
    count, fixed = len(state.slots), costs.fixed
    site, lengths = _costly_site(state.paid, costs.power > STEEP, rng), np.empty(count)
    mover, follower, target = fixed + int(rng.random() * (count - fixed)), -1, space.points[site]
    if rng.random() < 0.6:
        for switch in range(count):
            lengths[switch] = state.lengths[switch, site]
        for _ in range(1 + int(rng.random() * min(3, count - fixed))):
            mover = _take_nearest(lengths, fixed)
    at = state.switches[mover]
    if rng.random() < (0.4 if costs.coupled or costs.limited else 0.1):
        # Switches that hold each other in place can only be freed by a push.
        size = state.lengths[mover, site] * 10 ** (-2.5 * rng.random())
        size, angle = size * math.sqrt(-2 * math.log(1 - rng.random())), 2 * math.pi * rng.random()
        target = travel(space.surface, at, size * math.cos(angle), size * math.sin(angle))
    if (len(state.trunks) or costs.most_links > 1) and count - fixed > 1 and rng.random() < 0.25:
        # Two switches in one place stay there unless they leave together.
        fill_lengths(space.surface, at, columns_of(state.switches, np.arange(count)), lengths)
        lengths[mover] = np.inf
        follower = _take_nearest(lengths, fixed)
    return mover, follower, target


@kernel
def _mark_neighbours(state: State, switch: int, separation: float, stale: Flags) -> None:
    """Mark a switch, and those whose best place depends on where it is.

    Shapes: `stale` (switches,).
    """
    for other in range(len(stale)):
        stale[other] |= other == switch or state.spacings[switch, other] < 1.5 * separation
    for row in range(len(state.trunks)):
        if state.trunks[row, 0] == switch or state.trunks[row, 1] == switch:
            stale[state.trunks[row, 0]] = stale[state.trunks[row, 1]] = True


@kernel
def anneal(
    costs: Costs,
    space: Space,
    state: State,
    kept: State,
    best: State,
    standing: Standing,
    plan: Round,
    effort: Effort,
    rng: np.random.Generator,
) -> Standing:
    """One round of annealing on `state`. `best` gets the best layout, and `kept` is room to undo a move."""
    count, least, weight = len(state.slots), standing.least, standing.penalty_weight
    now, made, work = evaluate(costs, state, effort.sharpness), 0, 0.0
    many = len(state.paid) >= MANY_SITES * count
    copy_layout(state, kept)
    while made < plan.moves and work < plan.work:
        if not least.penalty and (plan.first_feasible or least.value <= 0):
            break
        weight = min(max(weight * _ADAPTING if now.penalty else weight / _ADAPTING, 1e-6), 1.0)
        temperature = plan.temperature * now.distance_cost / (count - costs.fixed)
        temperature += plan.penalty_temperature * weight * now.penalty
        goal = now.value + weight * now.penalty - temperature * math.log(1 - rng.random())
        mover, follower, target = _choose_move(costs, space, state, rng)
        stale = np.zeros(count, np.bool_)
        for switch in (mover, follower):
            if switch >= 0:
                at, slot = allowed_place(costs, space, state, switch, target, rng.random() ** 2)
                move(costs, space, state, switch, at, slot)
                _mark_neighbours(state, switch, costs.separation, stale)
        ceiling = goal if many and not now.penalty else math.inf
        outcome, cost, spent = repair(costs, space, state, effort, stale, weight, goal, ceiling)
        made, work = made + 1, work + spent + 2 * effort.move_work
        true = evaluate(costs, state, math.inf) if costs.power > STEEP else outcome
        if true.penalty < least.penalty or (true.penalty == least.penalty and true.value < least.value):
            least = true
            copy_layout(state, best)
        if cost < goal:
            now = outcome
            copy_layout(state, kept)
            continue
        for switch in range(costs.fixed, count):
            if differs(state, switch, kept.switches[switch], kept.slots[switch]):
                move(costs, space, state, switch, kept.switches[switch], kept.slots[switch])
                state.moved[switch], work = False, work + 0.6 * effort.move_work
        copy_layout(kept, state)
    return Standing(least, weight, made, work)
