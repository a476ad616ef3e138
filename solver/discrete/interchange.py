"""A layout with each open place's loss cached, for Whitaker's fast interchange.

A closed place is priced in one pass over the sites that list it, against every open place at once.
"""

from typing import NamedTuple

import numpy as np

from solver.discrete.table import Table
from solver.runtime.arrays import Floats, Indices
from solver.runtime.jit import kernel


class Layout(NamedTuple):
    places: Indices  # the open ones, rising
    nearest: Indices  # (sites, 2): each site's places, or -1 where it needs none or lists none
    cost: float


class State(NamedTuple):
    """Open places stand in slots. The last slot stands for any place beyond a site's cutoff."""

    slot_of: Indices  # (places,), or -1
    place_in: Indices  # (slots,), or -1
    losses: Floats  # (slots,): what closing each would add; infinite if it is empty or fixed
    refunds: Floats  # (slots,): how much of that the place on trial would save. Zero between trials
    nearest: Indices  # (sites, 3): the slots of the links in use, and then of the next cheapest
    costs: Floats  # (sites, 3): theirs
    margins: Floats  # (sites, 2): the cost of the dearest link in use, and of the next


def state_of(table: Table, places: Indices) -> State:
    """With room for the number of open places to double."""
    size, slots = len(table.cutoffs), min(table.most, 2 * len(places) + 16) + 2
    state = State(
        np.full(len(table.opening), -1),
        np.full(slots, -1),
        np.full(slots, np.inf),
        np.zeros(slots),
        np.full((size, 3), slots - 1),
        np.repeat(table.cutoffs[:, None], 3, axis=1),
        np.repeat(table.cutoffs[:, None], 2, axis=1),
    )
    for slot, place in enumerate(places.tolist()):
        open_place(table, state, place, slot)
    return state


def layout_of(table: Table, state: State) -> Layout:
    used, places = np.arange(2) < table.needs[:, None], np.flatnonzero(state.slot_of >= 0)
    cost = state.costs[:, :2][used].sum() + table.opening[places].sum()
    return Layout(places, np.where(used, state.place_in[state.nearest[:, :2]], -1), float(cost))


@kernel
def empty_slot(state: State) -> int:
    """The first slot that holds no place."""
    slot = 0
    while state.place_in[slot] >= 0:
        slot += 1
    return slot


@kernel
def count_losses(state: State, site: int, needs: int, sign: float) -> None:
    """Add a site's part to the losses of its places, or with a sign of -1 take it off."""
    following = state.costs[site, needs]
    for link in range(needs):
        state.losses[state.nearest[site, link]] += sign * (following - state.costs[site, link])
    state.margins[site, 0], state.margins[site, 1] = state.costs[site, needs - 1], following


@kernel
def open_place(table: Table, state: State, place: int, slot: int) -> None:
    """Open a place in an empty slot, and insert it among the cheapest links of the sites that list it."""
    state.slot_of[place], state.place_in[slot] = slot, place
    state.losses[slot] = np.inf if place < table.fixed else -table.opening[place]
    starts, sites, costs = table.by_place
    for entry in range(starts[place], starts[place + 1]):
        i, cost = sites[entry], costs[entry]
        if cost < state.margins[i, 1]:
            at = needs = table.needs[i]
            count_losses(state, i, needs, -1.0)
            while at and state.costs[i, at - 1] > cost:
                state.nearest[i, at], state.costs[i, at] = state.nearest[i, at - 1], state.costs[i, at - 1]
                at -= 1
            state.nearest[i, at], state.costs[i, at] = slot, cost
            count_losses(state, i, needs, 1.0)


@kernel
def close_slot(table: Table, state: State, slot: int) -> int:
    """Empty a slot, and look up the cheapest links of the sites that relied on it. Returns the work done."""
    place, work = state.place_in[slot], 0
    state.slot_of[place], state.place_in[slot] = -1, -1
    starts, sites, costs = table.by_place
    rows, places, row_costs = table.by_site
    for entry in range(starts[place], starts[place + 1]):
        i = sites[entry]
        if costs[entry] <= state.margins[i, 1]:
            needs, found, at = table.needs[i], 0, rows[i]
            count_losses(state, i, needs, -1.0)
            while found <= needs and at < rows[i + 1]:
                if state.slot_of[places[at]] >= 0:
                    state.nearest[i, found], state.costs[i, found] = state.slot_of[places[at]], row_costs[at]
                    found += 1
                at += 1
            for link in range(found, needs + 1):
                state.nearest[i, link], state.costs[i, link] = len(state.losses) - 1, table.cutoffs[i]
            count_losses(state, i, needs, 1.0)
            work += 40 + (at - rows[i]) // 2
    state.losses[slot] = np.inf
    return work


@kernel
def price_swap(table: Table, state: State, place: int) -> tuple[float, float, int]:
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
