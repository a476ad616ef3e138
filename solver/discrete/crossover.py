"""Partition crossover: take from another layout each independent group of changes that pays."""

import numpy as np

from solver.discrete.interchange import Layout
from solver.discrete.table import Table
from solver.runtime.arrays import Floats, Indices
from solver.runtime.jit import kernel

_WIDEST = 8  # how far the number of switches may stray while groups are chosen


def crossover(table: Table, ours: Layout, theirs: Layout) -> Indices:
    """The open places of a child that costs no more than `ours`.

    Places that only one parent opens are grouped when a site uses them in either. Each group can then be
    taken or left by itself, so the best choice is a small knapsack on the number of switches.
    """
    size = len(table.opening)
    change = np.bincount(theirs.places, minlength=size) - np.bincount(ours.places, minlength=size)
    group, added = np.arange(size), change * table.opening
    _group(table, np.hstack([ours.nearest, theirs.nearest]), change, group, added)
    groups = np.unique(group[change != 0])
    costs, counts = np.bincount(group, added)[groups], np.bincount(group, change)[groups].astype(int)
    room = np.arange(-_WIDEST, _WIDEST + 1) + len(ours.places)
    taken = _knapsack(costs, counts, np.flatnonzero((room >= table.fewest) & (room <= table.most)))
    opened = np.bincount(ours.places, minlength=size) + change * np.isin(group, groups[taken])
    return np.flatnonzero(opened)


def _knapsack(costs: Floats, counts: Indices, allowed: Indices) -> list[int]:
    """The cheapest groups whose counts add up to an allowed number, which is offset by `_WIDEST`."""
    levels = np.arange(2 * _WIDEST + 1)
    best, choices = np.where(levels == _WIDEST, 0.0, np.inf), []
    for cost, count in zip(costs.tolist(), counts.tolist(), strict=True):
        before = levels - count
        with_group = np.where(
            (before >= 0) & (before < len(levels)), best[before % len(levels)] + cost, np.inf
        )
        choices.append(with_group < best)
        best = np.minimum(best, with_group)
    level, taken = int(allowed[best[allowed].argmin()]), []
    for row in reversed(range(len(costs))):
        if choices[row][level]:
            taken.append(row)
            level -= counts[row]
    return taken


@kernel
def _root(group: Indices, place: int) -> int:
    """The root of a place's set in the union-find forest `group` (places,), with path halving."""
    while group[place] != place:
        group[place] = group[group[place]]
        place = group[place]
    return place


@kernel
def _group(table: Table, used: Indices, change: Indices, group: Indices, added: Floats) -> None:
    """Join the changed places that each site uses, and add its change of cost to one of them.

    Shapes: `used` (sites, 4), our links and then theirs; `change`, `group`, `added` (places,).
    """
    starts, places, costs = table.by_site
    for i in range(len(used)):
        first = -1
        for link in range(4):
            if used[i, link] >= 0 and change[used[i, link]]:
                first = used[i, link] if first < 0 else first
                group[_root(group, used[i, link])] = _root(group, first)
        for link in range(4 if first >= 0 else 0):
            if link % 2 < table.needs[i]:
                entry = starts[i]
                while entry < starts[i + 1] and places[entry] != used[i, link]:
                    entry += 1
                cost = costs[entry] if entry < starts[i + 1] else table.cutoffs[i]
                added[first] += cost if link >= 2 else -cost
    for place in range(len(group)):
        group[place] = _root(group, place)
