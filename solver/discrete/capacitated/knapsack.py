"""Each place's gain against the multipliers, as a 0-1 knapsack (Horowitz and Sahni 1974)."""

from typing import NamedTuple

import numpy as np

from solver.bounds.instance import knapsack_dual
from solver.discrete.table import Lists
from solver.runtime.arrays import Floats, Indices
from solver.runtime.jit import kernel

_MOST_STEPS = 20_000  # of one branch and bound, after which the continuous knapsack stands in


class Knapsacks(NamedTuple):
    by_place: Lists
    loads: Floats  # (sites,)
    capacities: Floats  # (places,)
    duals: Floats  # (places,): the capacity dual at which each was last solved


@kernel
def pack(savings: Floats, loads: Floats, room: float, tolerance: float, taken: Floats) -> tuple[float, int]:
    """An upper bound on what items of positive load save within the room, and the work done.

    It is within `tolerance` of the best, which `taken` then marks, unless the steps run out.
    """
    order, size = np.argsort(loads / savings), len(savings)
    path, depth = np.empty(size, np.int64), 0
    at, value, best, ceiling, steps, refused = 0, 0.0, -1.0, 0.0, 0, -1.0
    while steps < _MOST_STEPS + 2 * size or best < 0:
        end, left, bound = at, room, value
        while end < size and (loads[order[end]] <= left or loads[order[end]] == refused):
            if loads[order[end]] != refused:
                left, bound = left - loads[order[end]], bound + savings[order[end]]
            end += 1
        bound += left * savings[order[end]] / loads[order[end]] if end < size else 0.0
        steps += end - at + 3
        if best < 0 or bound > best + tolerance:
            for item in range(at, end):
                if loads[order[item]] != refused:
                    path[depth], depth = item, depth + 1
                    room, value = room - loads[order[item]], value + savings[order[item]]
            at = end + 1
            if at < size:
                continue
            if value > best:
                best = value
                for item in range(size):
                    taken[item] = 0.0
                for level in range(depth):
                    taken[order[path[level]]] = 1.0
        else:
            ceiling = max(ceiling, bound)
        if depth == 0:
            return max(best, ceiling), steps
        # Leave out the last item taken. No later one of the same load can then be worth taking.
        depth -= 1
        at, refused = path[depth] + 1, loads[order[path[depth]]]
        room, value = room + refused, value - savings[order[at - 1]]
    return np.inf, steps


@kernel
def best_gain(
    savings: Floats, loads: Floats, room: float, floor: float, tolerance: float, taken: Floats
) -> tuple[float, float, int]:
    """An upper bound on the knapsack, its capacity dual and the work. `taken` gets each item's share.

    The savings are positive. At or below `floor`, the continuous knapsack is tight enough.
    """
    size = len(savings)
    core_savings, core_loads = savings.copy(), loads.copy()
    dual = knapsack_dual(core_savings, core_loads, room)
    bound, slack, edge = dual * room, room, 1e-300
    for item in range(size):
        reduced = savings[item] - dual * loads[item]
        bound += max(reduced, 0.0)
        taken[item] = (
            1.0 if reduced > 1e-12 * savings[item] else -1.0 if reduced > -1e-12 * savings[item] else 0.0
        )
        slack -= loads[item] if taken[item] > 0 else 0.0
        edge += loads[item] if taken[item] < 0 else 0.0
    # Leaving the slack empty loses this much, so no item that loses more by changing sides does.
    loss, work = dual * slack, 100 + 12 * size
    if loss <= tolerance or bound <= floor:
        for item in range(size):
            taken[item] = taken[item] if taken[item] >= 0 else min(max(slack / edge, 0.0), 1.0)
        return bound, dual, work
    core, count, settled = np.empty(size, np.int64), 0, 0.0
    for item in range(size):
        if loads[item] > 0 and (taken[item] < 0 or abs(savings[item] - dual * loads[item]) <= loss):
            core[count], core_savings[count], core_loads[count] = item, savings[item], loads[item]
            count += 1
        elif taken[item] > 0:
            room, settled = room - loads[item], settled + savings[item]
    packed = np.empty(count)
    value, steps = pack(core_savings[:count], core_loads[:count], max(room, 0.0), tolerance, packed)
    for at in range(count):
        taken[core[at]] = packed[at]
    return min(bound, settled + value), dual, work + 200 + 30 * count + 3 * steps


@kernel
def solve_places(
    knapsacks: Knapsacks,
    multipliers: Floats,
    places: Indices,
    floors: Floats,
    tolerance: float,
    gains: Floats,
    served: Floats,
) -> int:
    """Bound these places' `gains`, tightly where they pass their `floors`. Returns the work done.

    The sites that those take are added to `served` (sites,).
    """
    (starts, sites, costs), loads, capacities, duals = knapsacks
    size, work = len(multipliers), 0
    items, savings, weights, taken = (
        np.empty(size + 1, np.int64),
        np.empty(size + 1),
        np.empty(size + 1),
        np.empty(size),
    )
    for place in places:
        dual, room = duals[place], capacities[place]
        gain, count, load = dual * room, 0, 0.0
        # Unsigned indices need no check for a negative one.
        for entry in range(np.uint64(starts[place]), np.uint64(starts[place + 1])):
            other = np.uint32(sites[entry])
            reduced = multipliers[other] - costs[entry] - dual * loads[other]
            gain += reduced if reduced > 0 else 0.0
        gains[place], work = gain, work + 10 + starts[place + 1] - starts[place]
        if gain <= floors[place]:
            continue
        for entry in range(starts[place], starts[place + 1]):
            site = sites[entry]
            items[count], savings[count], weights[count] = site, multipliers[site] - costs[entry], loads[site]
            count += (savings[count] > 0) & (loads[site] <= room)
        gain, work = 0.0, work + 2 * (starts[place + 1] - starts[place])
        for at in range(count):
            gain, load, taken[at] = gain + savings[at], load + weights[at], 1.0
        dual = 0.0
        if load > room:
            gain, dual, spent = best_gain(
                savings[:count], weights[:count], room, floors[place], tolerance, taken
            )
            work += spent
        gains[place], duals[place] = gain, dual
        for at in range(count):
            served[items[at]] += taken[at]
    return work
