"""Local search and annealing by swaps, with each open place's loss cached (Whitaker's fast interchange).

A closed place is priced in one pass over the sites that list it, against every open place at once.
"""

from typing import NamedTuple

import numpy as np

from solver.discrete.table import Table
from solver.runtime.arrays import Floats, Indices
from solver.runtime.jit import kernel

_ROUNDING = 1e-11  # of a switch's mean cost; a smaller saving may be an error of the cached sums


class Layout(NamedTuple):
    places: Indices  # the open ones, rising
    nearest: Indices  # (sites, 2): each site's places, or -1 where it needs or has none
    cost: float


class _State(NamedTuple):
    """Open places stand in slots. The last slot stands for any place beyond a site's cutoff."""

    slot_of: Indices  # (places,), or -1
    place_in: Indices  # (slots,), or -1
    losses: Floats  # (slots,): what closing each would add; infinite if it is empty or fixed
    refunds: Floats  # (slots,): how much of that the place on trial would save. Zero between trials
    nearest: Indices  # (sites, 3): the slots of the links in use, and then of the next cheapest
    costs: Floats  # (sites, 3): theirs
    margins: Floats  # (sites, 2): the cost of the dearest link in use, and of the next


def improve(
    table: Table, places: Indices, heat: float = 0.0, work: float = 0.0, seed: int = 0
) -> tuple[Layout, float]:
    """Anneal for this much work, then descend to a local optimum. Returns it, and the work done.

    `heat` is the first temperature, as a share of a switch's mean cost.
    """
    size, slots = len(table.cutoffs), min(table.most, 2 * len(places) + 16) + 2
    state = _State(
        np.full(len(table.opening), -1),
        np.full(slots, -1),
        np.full(slots, np.inf),
        np.zeros(slots),
        np.full((size, 3), slots - 1),
        np.repeat(table.cutoffs[:, None], 3, axis=1),
        np.repeat(table.cutoffs[:, None], 2, axis=1),
    )
    for slot, place in enumerate(places.tolist()):
        _open(table, state, place, slot)
    scale = _layout(table, state).cost / len(places)
    done = _search(table, state, len(places), heat * scale, _ROUNDING * scale, float(work), seed)
    return _layout(table, state), done


def _layout(table: Table, state: _State) -> Layout:
    used, places = np.arange(2) < table.needs[:, None], np.flatnonzero(state.slot_of >= 0)
    cost = state.costs[:, :2][used].sum() + table.opening[places].sum()
    return Layout(places, np.where(used, state.place_in[state.nearest[:, :2]], -1), float(cost))


@kernel
def _count_losses(state: _State, site: int, needs: int, sign: float) -> None:
    """Add a site's part to the losses of its places, or with a sign of -1 take it off."""
    following = state.costs[site, needs]
    for link in range(needs):
        state.losses[state.nearest[site, link]] += sign * (following - state.costs[site, link])
    state.margins[site, 0], state.margins[site, 1] = state.costs[site, needs - 1], following


@kernel
def _open(table: Table, state: _State, place: int, slot: int) -> None:
    """Open a place in an empty slot, and insert it among the cheapest links of the sites that list it."""
    state.slot_of[place], state.place_in[slot] = slot, place
    state.losses[slot] = np.inf if place < table.fixed else -table.opening[place]
    starts, sites, costs = table.by_place
    for entry in range(starts[place], starts[place + 1]):
        i, cost = sites[entry], costs[entry]
        if cost < state.margins[i, 1]:
            at = needs = table.needs[i]
            _count_losses(state, i, needs, -1.0)
            while at and state.costs[i, at - 1] > cost:
                state.nearest[i, at], state.costs[i, at] = state.nearest[i, at - 1], state.costs[i, at - 1]
                at -= 1
            state.nearest[i, at], state.costs[i, at] = slot, cost
            _count_losses(state, i, needs, 1.0)


@kernel
def _close(table: Table, state: _State, slot: int) -> int:
    """Empty a slot, and look up the cheapest links of the sites that relied on it. Returns the work done."""
    place, work = state.place_in[slot], 0
    state.slot_of[place], state.place_in[slot] = -1, -1
    starts, sites, costs = table.by_place
    rows, places, row_costs = table.by_site
    for entry in range(starts[place], starts[place + 1]):
        i = sites[entry]
        if costs[entry] <= state.margins[i, 1]:
            needs, found, at = table.needs[i], 0, rows[i]
            _count_losses(state, i, needs, -1.0)
            while found <= needs and at < rows[i + 1]:
                if state.slot_of[places[at]] >= 0:
                    state.nearest[i, found], state.costs[i, found] = state.slot_of[places[at]], row_costs[at]
                    found += 1
                at += 1
            for link in range(found, needs + 1):
                state.nearest[i, link], state.costs[i, link] = len(state.losses) - 1, table.cutoffs[i]
            _count_losses(state, i, needs, 1.0)
            work += 40 + (at - rows[i]) // 2
    state.losses[slot] = np.inf
    return work


@kernel
def _price(table: Table, state: _State, place: int) -> tuple[float, float, int]:
    """What opening a closed place adds, the least that closing another then adds, and that one's slot."""
    starts, sites, costs = table.by_place
    added, margins, nearest, refunds = table.opening[place], state.margins, state.nearest, state.refunds
    for entry in range(starts[place], starts[place + 1]):
        i, cost = sites[entry], costs[entry]
        if cost < margins[i, 1]:
            added -= max(margins[i, 0] - cost, 0.0)
            refund = margins[i, 1] - max(cost, margins[i, 0])
            refunds[nearest[i, 0]] += refund
            if table.needs[i] > 1:
                refunds[nearest[i, 1]] += refund
    least, chosen = np.inf, -1
    for slot in range(len(refunds)):
        loss = state.losses[slot] - refunds[slot]
        refunds[slot] = 0.0
        if loss < least:
            least, chosen = loss, slot
    return added, least, chosen


@kernel
def _search(
    table: Table, state: _State, count: int, heat: float, rounding: float, work: float, seed: int
) -> float:
    """Try the places in turn, as the temperature falls with the work done and then until none helps."""
    np.random.seed(seed)  # noqa: NPY002 (compiled code has a generator of its own for each thread)
    size, most, starts = len(table.opening), min(table.most, len(state.losses) - 2), table.by_place.starts
    done, idle, place = 0.0, 0, 0
    # A stride that is prime spreads neighbours in the list apart, and still visits each.
    stride = 7919 if size % 7919 else 1
    while idle < size:
        place, allowed = (place + stride) % size, -rounding
        if done < work:
            place = np.random.randint(size)  # noqa: NPY002
            allowed -= heat * (1 - done / work) * np.log(1 - np.random.random())  # noqa: NPY002
        else:
            idle += 1
        slot, done = state.slot_of[place], done + 20
        if slot >= 0:
            if count > table.fewest and state.losses[slot] < allowed:
                count, idle, done = count - 1, 0, done + _close(table, state, slot)
            continue
        added, loss, slot = _price(table, state, place)
        done += starts[place + 1] - starts[place] + len(state.losses) // 4
        grow = count < most and loss > 0
        if (added if grow else added + loss) < allowed:
            empty = 0
            while state.place_in[empty] >= 0:
                empty += 1
            _open(table, state, place, empty)
            done += 4 * (starts[place + 1] - starts[place]) + (0 if grow else _close(table, state, slot))
            count, idle = count + grow, 0
    return done
