"""The steps of ruin and recreate (Christiaens and Vanden Berghe 2020), on a few neighbouring switches."""

from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Flags, Floats, Indices
from solver.runtime.jit import kernel

_BLINK = 0.02  # the chance that a link overlooks a cheaper switch
_FEW = 40  # more links than this are always put back in the order of the linear relaxation


class Region(NamedTuple):
    """Some links and the places that they may go to. The last place stands for none, and costs infinity."""

    costs: Floats  # (links, places)
    twins: Indices  # (links,): the other link of the same site, or -1
    loads: Floats  # (links,)
    capacities: Floats  # (places,)
    opening: Floats  # (places,)
    cheapest: Indices  # (links, few): each link's cheapest places
    homes: Indices  # (places,): a link that lies near each
    fixed: int
    fewest: int


class State(NamedTuple):
    """Switches stand in slots, and keep their links when they move."""

    slot_of: Indices  # (links,), or -1 while a link is taken out
    place_in: Indices  # (slots,)
    carried: Floats  # (slots,)


@kernel
def choose_slots(costs: Floats, place_in: Indices, chosen: Indices, count: int, more: int) -> int:
    """Add to the first `count` of `chosen` the `more` slots that cost a link least. Returns the new count."""
    for _ in range(more):
        least, best = np.inf, -1
        for slot in range(len(place_in)):
            if costs[place_in[slot]] < least:
                new = True
                for at in range(count):
                    new &= chosen[at] != slot
                if new:
                    least, best = costs[place_in[slot]], slot
        if best >= 0:
            chosen[count], count = best, count + 1
    return count


@kernel
def ruin(
    region: Region,
    state: State,
    chosen: Indices,
    moved: int,
    seed: int,
    out: Indices,
    scores: Floats,
    rng: np.random.Generator,
) -> tuple[int, int]:
    """From each chosen slot, take out the links that lose least by going to another of them.

    The link `seed` and all those of the slot `moved` go too. Lists them in `out`, and returns their number
    and the work done.
    """
    costs, loads, (slot_of, place_in, carried) = region.costs, region.loads, state
    count, work, noise, per_load = 0, 0, rng.random(), rng.random() < 0.7
    for slot in chosen:
        first = last = count
        for link in range(len(slot_of)):
            out[last] = link
            last += slot_of[link] == slot
        for at in range(first, last):
            link, other = out[at], 1e300
            for each in chosen:
                other = min(other, costs[link, place_in[each]] if each != slot else other)
            loss = (other - costs[link, place_in[slot]]) * (1 - noise * rng.random())
            scores[at] = loss / (loads[link] + 1e-100) if per_load else loss
        # The least of a few scores drawn at random is a quantile, found without sorting.
        size, limit = last - first, np.inf
        for _ in range(0 if slot == moved else int(size / (1 + max(size / 4, 8.0) ** rng.random()))):
            limit = min(limit, scores[first + int(rng.random() * size)])
        for at in range(first, last):
            link = out[at]
            if scores[at] <= limit or link == seed or (moved >= 0 and scores[at] < 0):
                out[count], slot_of[link], count = link, -1, count + 1
                carried[slot] -= loads[link]
        work += len(slot_of) // 2 + size * (len(chosen) + 8)
    return count, work


@kernel
def insertion_order(
    region: Region, place_in: Indices, links: Indices, keys: Floats, rng: np.random.Generator
) -> Indices:
    """Positions in `links`: at random, by load, by regret, or by regret for each unit of load."""
    costs, loads = region.costs, region.loads
    way, noise = (3, 0.0) if len(links) > _FEW else (int(4 * rng.random()), rng.random())
    for at, link in enumerate(links):
        key = rng.random() if way == 0 else loads[link]
        if way >= 2:
            first = second = third = 1e300
            for place in place_in:
                cost = costs[link, place]
                third = min(third, max(second, cost))
                first, second = min(first, cost), min(second, max(first, cost))
            key = second - first if region.twins[link] < 0 else third - second
            key /= loads[link] + 1e-100 if way == 3 else 1.0
        keys[at] = -key * (1 - noise * rng.random())
    return np.argsort(keys[: len(links)])


@kernel
def recreate(
    region: Region, state: State, links: Indices, order: Indices, penalty: float, rng: np.random.Generator
) -> None:
    """Give each link in turn its cheapest slot, with this penalty for each unit of load beyond a capacity."""
    costs, capacities, (slot_of, place_in, carried) = region.costs, region.capacities, state
    blink = _BLINK if len(links) <= _FEW else 0.0
    for at in order:
        link, least, best = links[at], np.inf, -1
        load, twin = region.loads[link], region.twins[link]
        barred, overlooked = slot_of[twin] if twin >= 0 else -1, -1
        for _ in range(2 if rng.random() < blink else 1):
            least, overlooked = np.inf, best
            for slot in range(len(place_in)):
                cost = costs[link, place_in[slot]]
                if cost < least and slot != barred and slot != overlooked:
                    cost += penalty * min(max(carried[slot] + load - capacities[place_in[slot]], 0.0), load)
                    if cost < least:
                        least, best = cost, slot
        slot_of[link] = best
        carried[best] += load


@kernel
def recenter(region: Region, state: State, changed: Flags, penalty: float, members: Indices) -> int:
    """Move each changed slot to the nearby place that serves its links best. Returns the work done."""
    costs, (slot_of, place_in, carried), work = region.costs, state, 0
    for slot in range(len(place_in)):
        now = place_in[slot]
        if not changed[slot] or not region.fixed <= now < len(region.opening) - 1:
            continue
        size, least = 0, np.inf
        for link in range(len(slot_of)):
            members[size] = link
            size += slot_of[link] == slot
        for rank in range(-1, region.cheapest.shape[1]):
            place = now if rank < 0 else region.cheapest[region.homes[now], rank]
            cost = region.opening[place] + penalty * max(carried[slot] - region.capacities[place], 0.0)
            for at in range(size):
                cost += costs[members[at], place]
            if cost < least and (rank < 0 or is_closed(place_in, place)):
                least, place_in[slot] = cost, place
        work += len(slot_of) // 2 + (size + 4) * region.cheapest.shape[1]
    return work


@kernel
def is_closed(place_in: Indices, place: int) -> bool:
    closed = True
    for slot in range(len(place_in)):
        closed &= place_in[slot] != place
    return closed


@kernel
def evaluate(region: Region, state: State) -> tuple[float, float]:
    """The cost, and the load beyond the capacities. It counts each slot's load afresh."""
    (slot_of, place_in, carried), cost, excess = state, 0.0, 0.0
    for slot in range(len(carried)):
        carried[slot] = 0.0
    for link in range(len(slot_of)):
        cost += region.costs[link, place_in[slot_of[link]]]
        carried[slot_of[link]] += region.loads[link]
    for slot in range(len(carried)):
        cost += region.opening[place_in[slot]]
        excess += max(carried[slot] - region.capacities[place_in[slot]], 0.0)
    return cost, excess


@kernel
def copy_state(source: State, target: State) -> None:
    for link in range(len(source.slot_of)):
        target.slot_of[link] = source.slot_of[link]
    for slot in range(len(source.place_in)):
        target.place_in[slot], target.carried[slot] = source.place_in[slot], source.carried[slot]
