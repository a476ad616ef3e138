"""The vertex p-center problem, and the feasibility of a reach, each as a series of set covers."""

from typing import NamedTuple

import numpy as np

from solver.discrete.cover import Attempt, cover_table, find_cover, is_coverable
from solver.discrete.cover_bound import relaxation_refutes, solve_exactly
from solver.discrete.table import DiscreteProblem, Table, tabulate
from solver.runtime.arrays import Floats, Indices
from solver.runtime.budget import WorkMeter

_SEARCH_SHARE = 0.7  # of the work; the rest is for the bound
_FIRST_STEP = 0.04  # the share by which the radius is cut, until a cover is not found
_BISECTIONS = 6
_WORK_PER_LINK = 30_000  # a small table needs no more search than this


class Center(NamedTuple):
    places: Indices
    radius: float  # the dearest link's cost
    lower_bound: float


class Covering(NamedTuple):
    places: Indices
    feasible: bool
    impossible: bool = False


def solve_center(
    problem: DiscreteProblem, start: Indices, meter: WorkMeter, seed: int, prove: bool
) -> Center:
    """Make the dearest link least. The places' own costs are left out."""
    rng, size = np.random.default_rng(seed), len(problem.needs)
    best = Center(start, _radius(problem, start), 0.0)
    table = tabulate(problem, np.full(size, best.radius))
    attempt, step, share = Attempt(start, np.ones(size), 0), _FIRST_STEP, _share(table, meter)
    # A short search often finds the optimum, and a proof of that spares the long one.
    for until, proof_until in ((share / 6, share / 3), (share, 1.0)):
        while best.lower_bound < best.radius and meter.used < until:
            cover = cover_table(table, best.radius * (1 - step))
            if coverable := is_coverable(cover):
                attempt = find_cover(cover, attempt, meter, meter.used + share / 40 if step else until, rng)
            if coverable and not attempt.uncovered:
                best = best._replace(places=attempt.places, radius=_radius(problem, attempt.places))
            elif not (coverable or step):
                return best._replace(lower_bound=best.radius)
            else:
                step = step / 3 if step > 0.004 else 0.0
        if prove:
            best = _prove(problem, table, best, attempt.weights, meter, proof_until)
    return best


def _prove(
    problem: DiscreteProblem, table: Table, best: Center, weights: Floats, meter: WorkMeter, until: float
) -> Center:
    """Raise the bound. An exact cover may also lower the radius."""
    if best.lower_bound < best.radius:
        bisections = _BISECTIONS if until == 1 else 1
        best = best._replace(
            lower_bound=max(best.lower_bound, _relaxed_radius(table, best.radius, meter, bisections))
        )
    while best.lower_bound < best.radius:
        found = solve_exactly(cover_table(table, best.radius), weights, meter, until)
        if isinstance(found, bool):
            return best if found else best._replace(lower_bound=best.radius)
        best = best._replace(places=found, radius=_radius(problem, found))
    return best


def solve_cover(
    problem: DiscreteProblem, limit: float, start: Indices, meter: WorkMeter, seed: int, prove: bool
) -> Covering:
    """Places that give every site links of at most this cost."""
    if _radius(problem, start) <= limit:
        return Covering(start, True)
    limit, size = float(np.nextafter(limit, np.inf)), len(problem.needs)
    cover = cover_table(tabulate(problem, np.full(size, limit)), limit)
    if not is_coverable(cover):
        return Covering(start, False, True)
    rng, share = np.random.default_rng(seed), _share(cover, meter)
    attempt = find_cover(cover, Attempt(start, np.ones(size), 0), meter, share / 20, rng)
    if attempt.uncovered:
        refuted, done = relaxation_refutes(cover, meter.total / 8)
        meter.spend(done)
        if refuted:
            return Covering(attempt.places, False, True)
        attempt = find_cover(cover, attempt, meter, meter.used + share, rng)
    found = solve_exactly(cover, attempt.weights, meter, 1.0) if attempt.uncovered and prove else True
    if isinstance(found, bool):
        return Covering(attempt.places, not attempt.uncovered, not found)
    return Covering(found, True)


def _share(table: Table, meter: WorkMeter) -> float:
    return min(_SEARCH_SHARE, _WORK_PER_LINK * (len(table.by_site.costs) + 1) / meter.total)


def _radius(problem: DiscreteProblem, places: Indices) -> float:
    costs = problem.cheapest_links(places, 2)[1]
    return float(costs[np.arange(len(costs)), problem.needs - 1].max())


def _relaxed_radius(table: Table, radius: float, meter: WorkMeter, bisections: int) -> float:
    """Bisect for the highest limit under which the linear relaxation has no cover."""
    low, high, limit, work = 0.0, radius, radius, meter.total * (1 - _SEARCH_SHARE) / 12
    for _ in range(bisections):
        refuted, done = relaxation_refutes(cover_table(table, limit), work)
        meter.spend(done)
        low, high = (limit, high) if refuted else (low, limit)
        if low == radius:
            break
        # The relaxation is seldom far off, so the steps start short.
        limit = (low + high) / 2 if low else high * (high / radius) * 0.96
    costs = table.by_site.costs
    return float(costs[costs >= low].min(initial=radius)) if low else 0.0
