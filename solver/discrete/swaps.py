"""Simulated annealing and descent, by swapping, adding and dropping places."""

import numpy as np

from solver.discrete.interchange import (
    Layout,
    State,
    close_slot,
    empty_slot,
    layout_of,
    open_place,
    price_swap,
    state_of,
)
from solver.discrete.table import Table
from solver.runtime.arrays import Indices
from solver.runtime.jit import kernel

_ROUNDING = 1e-13  # of the sum of the cutoffs; a smaller saving may be an error of the cached sums
_MOST_SWEEPS = 200  # of a descent, which ends in a few unless rounding makes it circle


def improve(
    table: Table, places: Indices, heat: float = 0.0, work: float = 0.0, seed: int = 0
) -> tuple[Layout, float]:
    """Anneal for this much work, then descend to a local optimum. Returns it, and the work done.

    `heat` is the first temperature, as a share of a switch's mean cost.
    """
    state, rounding = state_of(table, places), _ROUNDING * float(table.cutoffs.sum())
    temperature = heat * layout_of(table, state).cost / len(places)
    done = _search(table, state, len(places), temperature, rounding, float(work), np.random.default_rng(seed))
    return layout_of(table, state), done


@kernel
def _search(
    table: Table,
    state: State,
    count: int,
    heat: float,
    rounding: float,
    work: float,
    rng: np.random.Generator,
) -> float:
    """Try the places in turn, as the temperature falls with the work done and then until none helps."""
    size, most, starts = len(table.opening), min(table.most, len(state.losses) - 2), table.by_place.starts
    done, idle, place, descent = 0.0, 0, 0, 0
    # A stride that is prime spreads neighbours in the list apart, and still visits each.
    stride = 7919 if size % 7919 else 1
    while idle < size and descent < _MOST_SWEEPS * size:
        place, allowed = (place + stride) % size, -rounding
        if done < work:
            place = int(rng.random() * size)
            allowed -= heat * (1 - done / work) * np.log(1 - rng.random())
        else:
            idle, descent = idle + 1, descent + 1
        slot, done = state.slot_of[place], done + 20
        if slot >= 0:
            if count > table.fewest and state.losses[slot] < allowed:
                count, idle, done = count - 1, 0, done + close_slot(table, state, slot)
            continue
        added, loss, slot = price_swap(table, state, place)
        done += starts[place + 1] - starts[place] + len(state.losses) // 4
        grow = count < most and loss > 0
        if (added if grow else added + loss) < allowed:
            open_place(table, state, place, empty_slot(state))
            done += 4 * (starts[place + 1] - starts[place]) + (0 if grow else close_slot(table, state, slot))
            count, idle = count + grow, 0
    return done
