"""Set covering with a given number of places: have every site's links under a limit.

The search swaps places so as to cover the most weight, and each site that stays uncovered gains weight
(Zhang, Lü, Su, Li, Fang and Ma 2020). It runs on a table in which a listed link is free and a site's cutoff
is its weight.
"""

from typing import NamedTuple

import numpy as np

from solver.discrete.interchange import (
    State,
    close_slot,
    count_losses,
    empty_slot,
    layout_of,
    open_place,
    price_swap,
    state_of,
)
from solver.discrete.table import Lists, Table
from solver.runtime.arrays import Floats, Indices
from solver.runtime.budget import LONGEST_ROUND, WorkMeter
from solver.runtime.jit import kernel
from solver.runtime.threads import run_all

_MOST_TRIED = 100  # places for one uncovered site
_FIRST_ROUND = 2e6  # of work; an easy cover is found at once


class Attempt(NamedTuple):
    places: Indices  # the cover, or else where the search stood
    weights: Floats
    uncovered: float  # the links that are missing


def cover_table(table: Table, limit: float) -> Table:
    """The links that cost less than the limit, which must not exceed any cutoff."""
    by_site, by_place = (_free_below(lists, limit) for lists in (table.by_site, table.by_place))
    weights, free = np.ones(len(table.cutoffs)), np.zeros(len(table.opening))
    return table._replace(by_site=by_site, by_place=by_place, cutoffs=weights, opening=free)


def is_coverable(cover: Table) -> bool:
    """Whether opening every place would do."""
    return bool((np.diff(cover.by_site.starts) >= cover.needs).all())


def find_cover(
    cover: Table, start: Attempt, meter: WorkMeter, until: float, rng: np.random.Generator
) -> Attempt:
    """Two searches side by side, until one covers every site or this share of the work is used."""

    def run(task: tuple[Attempt, float, int]) -> tuple[Attempt, float]:
        attempt, work, seed = task
        weighted = cover._replace(cutoffs=attempt.weights.copy())
        state = state_of(weighted, attempt.places)
        done = _search(weighted, state, work, np.random.default_rng(seed))
        layout = layout_of(weighted, state)
        missing = cover.needs.sum() - (layout.nearest >= 0).sum()
        return Attempt(layout.places, weighted.cutoffs, float(missing)), done

    attempts, work = (start, start), _FIRST_ROUND
    while True:
        attempts, done = zip(
            *run_all(run, [(each, work, int(rng.integers(2**31))) for each in attempts]), strict=True
        )
        meter.spend(max(done) + 30 * len(cover.cutoffs))
        best = min(attempts, key=lambda attempt: attempt.uncovered)
        if not best.uncovered or meter.used >= until:
            return best
        work = min(2 * work, LONGEST_ROUND / 2, meter.total / 20)


def _free_below(lists: Lists, limit: float) -> Lists:
    kept = np.flatnonzero(lists.costs < limit)
    return Lists(np.searchsorted(kept, lists.starts), lists.others[kept], np.zeros(len(kept)))


@kernel
def _weigh_uncovered(table: Table, state: State, rng: np.random.Generator) -> int:
    """Add one to the weight of each site that lacks a link. Returns one of them at random, or -1."""
    chosen, count = -1, 0
    for i in range(len(table.cutoffs)):
        if state.margins[i, 0] > 0:
            count_losses(state, i, table.needs[i], -1.0)
            table.cutoffs[i] += 1
            for link in range(3):
                state.costs[i, link] += state.costs[i, link] > 0
            count_losses(state, i, table.needs[i], 1.0)
            count += 1
            if rng.random() * count < 1:
                chosen = i
    return chosen


@kernel
def _search(table: Table, state: State, work: float, rng: np.random.Generator) -> float:
    """Make the best swap that covers one uncovered site, again and again. Returns the work done."""
    rows, places, _ = table.by_site
    starts, done, opened, closed = table.by_place.starts, 0.0, len(state.losses) - 1, -1
    while done < work:
        site = _weigh_uncovered(table, state, rng)
        if site < 0:
            break
        # The last swap may not be taken back at once, unless nothing else can close.
        kept = state.losses[opened]
        state.losses[opened] = np.inf if table.most - table.fixed > 1 else kept
        least, best, leaving, ties, listed = np.inf, -1, -1, 0, rows[site + 1] - rows[site]
        for turn in range(min(listed, _MOST_TRIED)):
            place = places[rows[site] + (turn if listed <= _MOST_TRIED else int(rng.random() * listed))]
            if place != closed and state.slot_of[place] < 0:
                added, loss, slot = price_swap(table, state, place)
                ties = 1 if added + loss < least else ties + (added + loss == least)
                if added + loss <= least and slot >= 0 and rng.random() * ties < 1:
                    least, best, leaving = added + loss, place, slot
                done += 10 + starts[place + 1] - starts[place] + len(state.losses) // 4
        state.losses[opened], closed, done = kept, -1, done + len(table.cutoffs) // 3 + 50
        if best >= 0:
            opened, closed = empty_slot(state), state.place_in[leaving]
            open_place(table, state, best, opened)
            done += close_slot(table, state, leaving)
    return done
