"""A p-median too large for a table: search on a sample of the sites, and bound on a shorter table."""

from dataclasses import replace

import numpy as np

from solver.discrete.lagrangian import Ascent
from solver.discrete.median import Median, solve_median, table_share
from solver.discrete.table import DiscreteProblem, Lists, Table, list_by_place
from solver.runtime.arrays import Indices
from solver.runtime.budget import LONGEST_ROUND, WorkMeter

MOST_LINKS = 25_000_000  # in a table that is held both by site and by place
_LINK_WORK = 120.0  # a bound gets this much for each listed link


def needs_sampling(problem: DiscreteProblem, count: int) -> bool:
    return table_share(problem, count) * len(problem.needs) * len(problem.opening) > MOST_LINKS


def solve_sampled(problem: DiscreteProblem, start: Indices, meter: WorkMeter, seed: int) -> Indices:
    """Sites are drawn by what they pay at the start, and weighted back by the chance of that."""
    paid = problem.cheapest_links(start, 2)[1]
    size = MOST_LINKS / 2 / table_share(problem, len(start)) / len(problem.opening)
    # With its second link in it, a site that stands on a switch is not overlooked.
    importance = np.where(np.isfinite(paid), paid, 0.0).sum(axis=1)
    importance += importance.mean() / 4 or 1.0
    chances = np.minimum(size * importance / importance.sum(), 1.0)
    rows = np.flatnonzero(np.random.default_rng(seed).random(len(chances)) < chances)
    sample = replace(
        problem,
        link_costs=lambda place: problem.link_costs(place)[rows] / chances[rows],
        needs=problem.needs[rows],
    )
    found = solve_median(sample, start, meter, seed, 1e-3).places
    return min(found, start, key=problem.cost)


def bound_by_place(problem: DiscreteProblem, places: Indices, meter: WorkMeter, gap: float) -> Median:
    """A multiplier seldom passes its site's next link, so only cheaper links are listed."""
    costs, sites = problem.cheapest_links(places, 3)[1], np.arange(len(problem.needs))
    paid, following = costs[sites, problem.needs - 1], costs[sites, problem.needs]
    cutoffs = np.where(np.isfinite(following), following, 2 * paid + paid.mean())
    none = Lists(np.zeros(1, np.int64), np.empty(0, np.int32), np.empty(0))
    by_place = list_by_place(problem.link_costs, len(problem.opening), cutoffs)
    counts = problem.fixed, problem.fewest, problem.most
    ascent = Ascent(Table(none, by_place, cutoffs, problem.needs, problem.opening, *counts), paid, cutoffs)
    cost, work = problem.cost(places), _LINK_WORK * len(by_place.costs)
    while work > 0 and ascent.bound < cost * (1 - gap) and not (ascent.converged or meter.overdue):
        work -= ascent.run(cost, cost * (1 - gap), 4 * LONGEST_ROUND)
    return Median(places, ascent.bound)
