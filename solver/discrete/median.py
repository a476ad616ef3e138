"""The p-median and uncapacitated facility location problems, with a lower bound.

The Lagrangian relaxation names a core of promising places. Short annealing runs on that core are crossed
with the best layout so far, which then descends on the whole table.
"""

from typing import NamedTuple

import numpy as np

from solver.discrete.crossover import crossover
from solver.discrete.interchange import Layout, state_of
from solver.discrete.lagrangian import Ascent
from solver.discrete.swaps import improve
from solver.discrete.table import DiscreteProblem, Table, restricted, tabulate
from solver.runtime.arrays import Flags, Floats, Indices
from solver.runtime.budget import LONGEST_ROUND, WorkMeter
from solver.runtime.threads import run_all

_DEPTH = 4  # a site lists the places that beat its fourth cheapest switch at the start
_WHOLE = 200_000  # links in a table that is listed whole
_CORE = 3  # places for each switch, by their share in the relaxation and again by their gain
_LEAST_CORE = 40
_SWEEPS = 60  # over the core, in one annealing run
_HEAT = 0.004, 0.04
_ASCENT_STEPS = 120
_IDLE_ROUNDS = 8  # without a better layout, once the bound has converged
_CLOSED = 1e-9  # a gap of rounding


class Median(NamedTuple):
    places: Indices  # the open ones, rising
    lower_bound: float


def solve_median(problem: DiscreteProblem, start: Indices, meter: WorkMeter, seed: int, gap: float) -> Median:
    """The best layout found from these places, which include the fixed ones.

    The search ends when the work is spent, when the layout is proven within `gap`, or when neither it nor the
    bound improves.
    """
    rng, sites = np.random.default_rng(seed), np.arange(len(problem.needs))
    cutoffs, bound = np.zeros(len(sites)), 0.0
    while True:
        cutoffs = np.maximum(cutoffs, _cutoffs(problem, start))
        table = tabulate(problem, cutoffs)
        layout, proven = _search(table, start, meter, rng, max(gap, _CLOSED))
        start, bound, unlisted = layout.places, max(bound, proven), _unlisted(table, layout)
        if not unlisted.any():
            return Median(start, bound)
        # The layout relies on a cutoff that was too low, so its true cost is unknown.
        cutoffs = np.where(unlisted, 1.5 * cutoffs, cutoffs)


def table_share(problem: DiscreteProblem, count: int) -> float:
    """About what share of all links the table lists, when this many places are open."""
    return min(1.0, (_DEPTH - 1 + problem.needs.max()) / count)


def _unlisted(table: Table, layout: Layout) -> Flags:
    return layout.nearest[np.arange(len(table.needs)), table.needs - 1] < 0


def _cutoffs(problem: DiscreteProblem, places: Indices) -> Floats:
    size = len(problem.opening)
    if size * len(problem.needs) <= _WHOLE:
        return _just_above(np.max([problem.link_costs(place) for place in range(size)], axis=0))
    depth = min(_DEPTH - 1 + int(problem.needs.max()), len(places))
    costs = problem.cheapest_links(places, depth)[1][:, -1]
    # With few switches, even the dearest of them may be a site's own.
    return _just_above(costs + (costs + costs.mean()) * (depth <= 2))


def _just_above(costs: Floats) -> Floats:
    """A link that costs nothing is listed too."""
    return np.asarray(costs * (1 + 1e-9) + 1e-12 * (costs.mean() or 1.0))


def _search(
    table: Table, start: Indices, meter: WorkMeter, rng: np.random.Generator, gap: float
) -> tuple[Layout, float]:
    """Ends early if the layout comes to rely on a cutoff."""
    best, work = improve(table, start)
    meter.spend(work / 4)
    while len(best.places) >= 2 * len(start):
        start, (best, _) = best.places, improve(table, best.places)
    ascent, idle = Ascent(table, *state_of(table, best.places).margins.T), 0
    share = len(table.by_site.costs) / _DEPTH + 30 * len(table.cutoffs) + 30_000
    while meter.used < 1 and ascent.bound < best.cost * (1 - gap) and idle < _IDLE_ROUNDS:
        if _unlisted(table, best).any():
            break
        allowance = min(_ASCENT_STEPS * share, 2 * LONGEST_ROUND, meter.total / 4)
        meter.spend(ascent.run(best.cost, best.cost * (1 - gap), allowance))
        if ascent.bound >= best.cost * (1 - gap):
            break
        before, best = best, _anneal_core(table, best, ascent, meter, rng)
        idle = idle + ascent.converged if best.cost >= before.cost * (1 - _CLOSED) else 0
    return best, ascent.bound


def _anneal_core(
    table: Table, best: Layout, ascent: Ascent, meter: WorkMeter, rng: np.random.Generator
) -> Layout:
    count = max(int(_CORE * len(best.places) * (1 + rng.random())), _LEAST_CORE)
    ranked = [np.argsort(-values, kind="stable")[:count] for values in (ascent.shares, ascent.gains)]
    places = np.unique(np.concatenate([best.places, *ranked]))
    core = restricted(table, places)
    ours, _ = improve(core, np.searchsorted(places, best.places))
    work = min(_SWEEPS * (len(core.by_place.costs) + len(places) * len(best.places) / 4), LONGEST_ROUND)
    # Half of the runs start from the places that the relaxation opens most.
    shares = np.where(places < table.fixed, np.inf, ascent.shares[places])
    favoured = np.argsort(-shares, kind="stable")[: len(best.places)]
    runs = [
        (start, float(np.exp(rng.uniform(*np.log(_HEAT)))), work, int(rng.integers(2**31)))
        for start in (ours.places, favoured) * 2
    ]
    for theirs, spent in run_all(lambda run: improve(core, *run), runs):
        ours, theirs = sorted((ours, theirs), key=lambda layout: layout.cost)
        ours, _ = improve(core, crossover(core, ours, theirs))
        meter.spend(spent / 2 + 10 * len(core.by_place.costs))
    if ours.cost >= best.cost * (1 - _CLOSED):
        return best
    best, spent = improve(table, places[ours.places])
    meter.spend(spent)
    return best
