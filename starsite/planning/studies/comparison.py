"""Two plans side by side."""

from collections import defaultdict, deque

import numpy as np

from starsite.model.checks import Indices
from starsite.model.plan import Plan
from starsite.model.results.studies import Comparison
from starsite.model.sites import Sites
from starsite.planning.today import moved_links


def compare(first: Plan, second: Plan) -> Comparison:
    """What going over from the first plan to the second saves, and which links it moves."""
    rows = _same_sites(first.scenario.sites, second.scenario.sites)
    earlier = np.full(len(second.scenario.sites), -1)
    earlier[rows[:, 1]] = rows[:, 0]
    moved = moved_links(second, first, earlier)
    changed = np.flatnonzero(np.isin(rows[:, 1], second.network.links.site[moved]))
    return Comparison(rows, changed, moved, _saving(first, second))


def _saving(first: Plan, second: Plan) -> float | None:
    """A measure includes its currency and its period, and nothing is converted."""
    if second.migration is not None and second.migration.today is first:
        return second.migration.saving
    ours, theirs = (
        (each.measure, each.cost_model.minimax, bool(each.unpriced))
        for each in (first.scenario, second.scenario)
    )
    return first.cost - second.cost if ours == theirs else None


def _same_sites(first: Sites, second: Sites) -> Indices:
    if first is second:
        return np.repeat(np.arange(len(first)), 2).reshape(-1, 2)
    waiting: dict[tuple[object, ...], deque[int]] = defaultdict(deque)
    for row, key in enumerate(zip(second.names, *second.positions.T.tolist(), strict=True)):
        waiting[key].append(row)
    keys = zip(first.names, *first.positions.T.tolist(), strict=True)
    pairs = [(row, waiting[key].popleft()) for row, key in enumerate(keys) if waiting[key]]
    return np.array(pairs, np.int64).reshape(-1, 2)
