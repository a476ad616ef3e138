"""The p-median in which only so much load may lie beyond a reach, and the maximal covering problem.

The limit on uncovered load is priced into the links by a multiplier, which is found by bisection. Small
problems are solved exactly by HiGHS.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy  # loads its parts on first use, which the command line may never need

from solver.discrete.median import solve_median
from solver.discrete.table import DiscreteProblem
from solver.runtime.arrays import Floats, Indices
from solver.runtime.budget import WorkMeter

_BISECTIONS = 8
_EXACT_PAIRS = 4_000
_NODES = 300  # a count, unlike a clock, gives the same plan every time
_INFEASIBLE = 2  # SciPy's status
_TIE_BREAK = 1e-7  # of the uncovered load, at most


class PartialCover(NamedTuple):
    places: Indices
    links: Indices  # (sites, 2): each site's places, of which the second counts only if it needs two
    cost: float
    uncovered: float
    lower_bound: float = 0.0  # infinite if it is proven that the limit cannot be met


@dataclass(frozen=True, slots=True)
class CoverProblem:
    problem: DiscreteProblem
    beyond: Callable[[int], Floats]  # each site's load if a place is beyond its reach, and otherwise 0
    allowed: float  # load

    def priced(self, multiplier: float) -> DiscreteProblem:
        costs = self.problem.link_costs
        return replace(self.problem, link_costs=lambda place: costs(place) + multiplier * self.beyond(place))

    def outcome(self, places: Indices, links: Indices) -> PartialCover:
        used, cost, uncovered = np.arange(2) < self.problem.needs[:, None], 0.0, 0.0
        for place in places.tolist():
            linked = ((links == place) & used).any(axis=1)
            cost += self.problem.link_costs(place)[linked].sum() + self.problem.opening[place]
            uncovered += self.beyond(place)[linked].sum()
        return PartialCover(places, links, float(cost), float(uncovered))


def most_covered(cover: CoverProblem, start: Indices, meter: WorkMeter, seed: int) -> PartialCover:
    """The layout with the least load beyond the reach (Church and ReVelle 1974)."""
    problem = cover.problem
    # A trace of the costs keeps each site's list to the places near it.
    dearest = max(float(problem.link_costs(place).sum()) for place in _some_places(problem)) or 1.0
    trace = _TIE_BREAK * max(cover.beyond(place).sum() for place in _some_places(problem)) / dearest
    traced = replace(
        problem,
        link_costs=lambda place: cover.beyond(place) + trace * problem.link_costs(place),
        opening=np.zeros(len(problem.opening)),
    )
    found = solve_median(traced, start, meter, seed, 1e-4)
    best = cover.outcome(found.places, traced.cheapest_links(found.places, 2)[0])
    if found.lower_bound <= cover.allowed:
        return best
    most = np.zeros(len(problem.needs))
    for place in range(len(problem.opening)):
        np.maximum(most, problem.link_costs(place), out=most)
    impossible = found.lower_bound - trace * float(most @ problem.needs) > cover.allowed
    return best._replace(lower_bound=math.inf if impossible else 0.0)


def solve_partial_cover(
    cover: CoverProblem, start: Indices, meter: Callable[[float], WorkMeter], seed: int, enough: bool
) -> PartialCover:
    """`meter` gives a meter for a share of the work. With `enough`, any layout within the limit will do."""
    best = most_covered(cover, start, meter(0.3), seed)
    feasible = best.uncovered <= cover.allowed
    if best.lower_bound == math.inf or (feasible and enough):
        return best
    if feasible:
        best = _bisect(cover, best, meter, seed)
    small = len(cover.problem.opening) * len(cover.problem.needs) <= _EXACT_PAIRS
    if small and not (feasible and best.lower_bound >= best.cost * (1 - 1e-6)):
        return _solve_exactly(cover, best, meter(0.2).seconds_left)
    return best


def _some_places(problem: DiscreteProblem) -> range:
    return range(0, len(problem.opening), len(problem.opening) // 10 + 1)


def _bisect(
    cover: CoverProblem, best: PartialCover, meter: Callable[[float], WorkMeter], seed: int
) -> PartialCover:
    """Each multiplier is where the lines of the last layouts on either side of the limit cross."""
    within, over, bound, multiplier = best, None, 0.0, 0.0
    for _ in range(_BISECTIONS):
        priced = cover.priced(multiplier)
        found = solve_median(priced, within.places, meter(0.5 / _BISECTIONS), seed, 1e-4)
        bound = max(bound, found.lower_bound - multiplier * cover.allowed)
        layout = cover.outcome(found.places, priced.cheapest_links(found.places, 2)[0])
        if layout.uncovered > cover.allowed:
            over = layout
        else:
            within, best = layout, min(best, layout, key=lambda each: each.cost)
        if over is None:
            break
        before, multiplier = (
            multiplier,
            max(within.cost - over.cost, 0.0) / (over.uncovered - within.uncovered),
        )
        if math.isclose(before, multiplier, rel_tol=1e-6):
            break
    # Layouts that no multiplier favours lie between the last two, and a slightly higher one may find them.
    for factor in (1.05, 1.2, 1.5) if over is not None else ():
        priced = cover.priced(multiplier * factor)
        places = solve_median(priced, (over or within).places, WorkMeter(1.0), seed, 1.0).places
        layout = cover.outcome(places, priced.cheapest_links(places, 2)[0])
        if layout.uncovered <= cover.allowed and layout.cost < best.cost:
            best = layout
    return best._replace(lower_bound=bound)


def _solve_exactly(cover: CoverProblem, best: PartialCover, seconds: float) -> PartialCover:
    problem, sparse, constraint = cover.problem, scipy.sparse, scipy.optimize.LinearConstraint
    size, sites = len(problem.opening), len(problem.needs)
    costs, beyond = (
        np.concatenate([column(place) for place in range(size)])
        for column in (problem.link_costs, cover.beyond)
    )
    costs, unit = np.append(costs, problem.opening), float(beyond.max()) or 1.0
    scale, opens = float(costs.mean()) or 1.0, np.append(np.zeros(size * sites), np.ones(size))
    each_site = sparse.hstack([*[sparse.eye_array(sites)] * size, sparse.csr_array((sites, size))])
    if_open = sparse.hstack(
        [sparse.eye_array(size * sites), -sparse.kron(sparse.eye_array(size), np.ones((sites, 1)))]
    )
    result = scipy.optimize.milp(
        costs / scale,
        constraints=[
            constraint(sparse.csr_array(each_site), problem.needs, problem.needs),
            constraint(sparse.csr_array(if_open), -np.inf, 0),
            constraint(opens, problem.fewest, problem.most),
            constraint(np.append(beyond, np.zeros(size)) / unit, -np.inf, cover.allowed / unit),
        ],
        integrality=np.ones(len(costs), int),
        bounds=scipy.optimize.Bounds(np.append(np.zeros(size * sites), np.arange(size) < problem.fixed), 1),
        options={"node_limit": _NODES, "mip_rel_gap": 1e-7, "time_limit": seconds},
    )
    feasible = best.uncovered <= cover.allowed
    if result.x is None:
        return best._replace(lower_bound=math.inf) if result.status == _INFEASIBLE and not feasible else best
    links = np.argsort(-result.x[:-size].reshape(size, sites), axis=0, kind="stable")[[0, min(1, size - 1)]].T
    exact = cover.outcome(np.flatnonzero(result.x[-size:] > 0.5), links)
    # HiGHS keeps its constraints and its bound only to a tolerance.
    bound = max(best.lower_bound, result.mip_dual_bound * scale * (1 - 1e-6))
    better = exact.uncovered <= cover.allowed and (exact.cost < best.cost or not feasible)
    return (exact if better else best)._replace(lower_bound=bound)
