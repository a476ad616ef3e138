"""Simulated annealing by ruin and recreate. Load beyond a capacity pays a penalty, which adapts."""

from typing import NamedTuple

import numpy as np

from solver.discrete.capacitated.moves import (
    Region,
    State,
    choose_slots,
    copy_state,
    evaluate,
    insertion_order,
    is_closed,
    recenter,
    recreate,
    ruin,
)
from solver.runtime.arrays import Floats, Indices
from solver.runtime.jit import kernel

_STEP_WORK = 500
_ADAPTION = 1.004  # of the penalty, at each step
_RECENTERED = 25  # with more links to a switch, a step seldom changes its best place


class Schedule(NamedTuple):
    work: float
    heat: float  # the first temperature
    cooling: float  # the last, as a share of that
    relocation: float  # the share of the steps that move a switch
    penalty: float  # at first, for each unit of load beyond a capacity
    broken: float  # more than any layout costs that meets the rules


@kernel
def anneal(
    region: Region, state: State, kept: State, best: State, schedule: Schedule, rng: np.random.Generator
) -> None:
    """Leave the best layout in `best`. All three states begin alike."""
    size, slots, unit = len(state.slot_of), len(state.place_in), region.loads.mean() + 1e-100
    chosen, out, keys = np.empty(12, np.int64), np.empty(size + 1, np.int64), np.empty(size)
    (cost, excess), penalty, done = evaluate(region, state), schedule.penalty, 0.0
    record = rank(cost, excess / unit, schedule.broken)
    while done < schedule.work:
        penalty = min(penalty * _ADAPTION, 1e9 * schedule.penalty) if excess else penalty / _ADAPTION
        penalty = max(penalty, schedule.penalty / 30)
        relocating = rng.random() < schedule.relocation
        changed, work = _step(region, state, kept, relocating, penalty, chosen, out, keys, rng)
        done += work + _STEP_WORK + size // 2 + 4 * slots
        if changed:
            new_cost, new_excess = evaluate(region, state)
            ranked = rank(new_cost, new_excess / unit, schedule.broken)
            if ranked < record:
                record = ranked
                copy_state(state, best)
            heat, done = schedule.heat * schedule.cooling ** (done / schedule.work), done + 2 * size
            if new_cost - cost + penalty * (new_excess - excess) <= -heat * np.log(1 - rng.random()):
                cost, excess = new_cost, new_excess
                copy_state(state, kept)
                continue
        copy_state(kept, state)


@kernel
def rank(cost: float, excess: float, broken: float) -> float:
    """Lower is better, and any layout within the capacities beats any beyond. `excess` is in mean loads."""
    return cost + broken * (1 + excess) if excess else cost


@kernel
def _step(
    region: Region,
    state: State,
    kept: State,
    relocating: bool,
    penalty: float,
    chosen: Indices,
    out: Indices,
    keys: Floats,
    rng: np.random.Generator,
) -> tuple[bool, int]:
    """Ruin and recreate around a random link. Returns whether anything changed, and the work done."""
    (slot_of, place_in, _), size = state, len(state.slot_of)
    seed = int(rng.random() * size)
    moved = _relocate(region, state, seed, rng) if relocating else -1
    chosen[0], chosen[1] = slot_of[seed], moved
    distant = moved >= 0 and moved != slot_of[seed]
    count = choose_slots(region.costs[seed], place_in, chosen, 1 + distant, 1 + int(3 * rng.random()))
    if distant:
        left = region.costs[region.homes[kept.place_in[moved]]]
        count = choose_slots(left, place_in, chosen, count, 1 + int(3 * rng.random()))
    taken, work = ruin(region, state, chosen[:count], moved, seed, out, keys, rng)
    links = out[:taken]
    recreate(region, state, links, insertion_order(region, place_in, links, keys, rng), penalty, rng)
    changed, any_changed = np.zeros(len(place_in), np.bool_), moved >= 0
    for link in links:
        if slot_of[link] != kept.slot_of[link]:
            changed[slot_of[link]] = changed[kept.slot_of[link]] = any_changed = True
    if moved >= 0 or (any_changed and rng.random() * size < _RECENTERED * len(place_in)):
        work += recenter(region, state, changed, penalty, out)
    return any_changed, work + taken * (3 * len(place_in) + 50)


@kernel
def _relocate(region: Region, state: State, seed: int, rng: np.random.Generator) -> int:
    """Move a switch to a place near a link, or add or drop one. Returns its slot, or -1."""
    place_in, none = state.place_in, len(region.opening) - 1
    slot = state.slot_of[seed] if rng.random() < 0.6 else int(rng.random() * len(place_in))
    place = region.cheapest[seed, int(rng.random() ** 2 * region.cheapest.shape[1])]
    if rng.random() < 0.1:
        place = int(rng.random() * none)
    count = 0
    for each in place_in:
        count += each != none
    if place_in[slot] < region.fixed:
        return -1
    if count > region.fewest and rng.random() < 0.2:
        place = none
    elif not is_closed(place_in, place):
        return -1
    place_in[slot] = place
    return slot
