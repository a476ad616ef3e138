"""A discrete location problem, and the sparse table of its link costs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.runtime.arrays import Floats, Indices
from solver.runtime.jit import kernel
from solver.runtime.threads import run_all

Numbers = NDArray[np.int32]
_PLACES_PER_TASK = 256


@dataclass(frozen=True, slots=True, eq=False)
class DiscreteProblem:
    """Open from `fewest` to `most` places, the first `fixed` among them, and link each site to its cheapest.

    Link costs are finite: a pair that may not be linked has a penalty for its cost.
    """

    link_costs: Callable[[int], Floats]  # from one place to every site
    needs: Indices  # each site's links, to different places: 1 or 2
    opening: Floats  # each place's own cost
    fixed: int
    fewest: int
    most: int

    def cheapest_links(self, places: Indices, depth: int) -> tuple[Indices, Floats]:
        """Each site's `depth` cheapest of these places and their costs, as (sites, depth), or -1 and inf."""
        nearest, costs = np.full((len(self.needs), depth), -1), np.full((len(self.needs), depth), np.inf)
        for place in places.tolist():
            _insert_column(nearest, costs, place, self.link_costs(place))
        return nearest, costs

    def cost(self, places: Indices) -> float:
        links = self.cheapest_links(places, 2)[1][np.arange(2) < self.needs[:, None]]
        return float(links.sum() + self.opening[places].sum())


class Lists(NamedTuple):
    """Compressed rows: row r holds the entries from `starts[r]` to `starts[r + 1]`."""

    starts: Indices
    others: Numbers
    costs: Floats


class Table(NamedTuple):
    """The links that cost less than their site's cutoff. Any other counts as costing the cutoff.

    That understates costs, so a bound on the table holds for the problem. A layout whose links are all
    listed costs the same in both.
    """

    by_site: Lists  # cheapest first
    by_place: Lists
    cutoffs: Floats
    needs: Indices
    opening: Floats
    fixed: int
    fewest: int
    most: int


def tabulate(problem: DiscreteProblem, cutoffs: Floats) -> Table:
    by_place = list_by_place(problem.link_costs, len(problem.opening), cutoffs)
    by_site = transposed(by_place, len(cutoffs))
    counts = problem.fixed, problem.fewest, problem.most
    return Table(by_site, by_place, cutoffs, problem.needs, problem.opening, *counts)


def list_by_place(link_costs: Callable[[int], Floats], places: int, cutoffs: Floats) -> Lists:
    """For each place, the sites whose link to it costs less than their cutoff."""

    def block(first: int) -> tuple[list[int], Numbers, Floats]:
        last = min(first + _PLACES_PER_TASK, places)
        sites, costs = zip(*(_below(link_costs(place), cutoffs) for place in range(first, last)), strict=True)
        return [len(each) for each in sites], np.concatenate(sites), np.concatenate(costs)

    blocks = run_all(block, range(0, places, _PLACES_PER_TASK))
    starts = np.cumsum([0, *(length for lengths, _, _ in blocks for length in lengths)])
    joined, at = Lists(starts, np.empty(starts[-1], np.int32), np.empty(starts[-1])), 0
    # Each block is freed once it is copied, so that the table is not held twice.
    while blocks:
        _, sites, costs = blocks.pop(0)
        joined.others[at : at + len(sites)], joined.costs[at : at + len(sites)] = sites, costs
        at += len(sites)
    return joined


def restricted(table: Table, places: Indices) -> Table:
    """The table of these places alone, renumbered. They must rise, and begin with the fixed ones."""
    starts, sites, costs = table.by_place
    lengths = np.diff(starts)[places]
    kept = np.concatenate([[0], np.cumsum(lengths)])
    entries = np.arange(kept[-1]) + np.repeat(starts[places] - kept[:-1], lengths)
    by_place = Lists(kept, sites[entries], costs[entries])
    return table._replace(
        by_site=transposed(by_place, len(table.cutoffs)),
        by_place=by_place,
        opening=table.opening[places],
        most=min(table.most, len(places)),
    )


def transposed(lists: Lists, rows: int) -> Lists:
    """The same entries in rows by their other index, cheapest first."""
    starts = np.concatenate([[0], np.cumsum(np.bincount(lists.others, minlength=rows))])
    turned = Lists(starts, np.empty_like(lists.others), np.empty_like(lists.costs))
    _scatter(lists, turned, starts[:-1].copy())
    # NumPy's vectorised sort is several times faster than one compiled here.
    for first, last in zip(starts[:-1].tolist(), starts[1:].tolist(), strict=True):
        order = turned.costs[first:last].argsort()
        turned.others[first:last] = turned.others[first:last][order]
        turned.costs[first:last] = turned.costs[first:last][order]
    return turned


def _below(costs: Floats, cutoffs: Floats) -> tuple[Numbers, Floats]:
    sites = np.flatnonzero(costs < cutoffs)
    return sites.astype(np.int32), costs[sites]


@kernel
def _scatter(lists: Lists, turned: Lists, ends: Indices) -> None:
    """Copy each entry to the row of `turned` that it names. `ends` (rows,) is where each row has got to."""
    for row in range(len(lists.starts) - 1):
        for entry in range(lists.starts[row], lists.starts[row + 1]):
            other = lists.others[entry]
            turned.others[ends[other]], turned.costs[ends[other]] = row, lists.costs[entry]
            ends[other] += 1


@kernel
def _insert_column(nearest: Indices, costs: Floats, place: int, column: Floats) -> None:
    """Insert one place into each site's sorted few. Shapes: `nearest`, `costs` (sites, depth)."""
    for i in range(len(column)):
        at = costs.shape[1]
        while at and costs[i, at - 1] > column[i]:
            at -= 1
            if at + 1 < costs.shape[1]:
                nearest[i, at + 1], costs[i, at + 1] = nearest[i, at], costs[i, at]
        if at < costs.shape[1]:
            nearest[i, at], costs[i, at] = place, column[i]
