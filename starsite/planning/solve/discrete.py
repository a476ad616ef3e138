"""The engine for listed places: p-median, facility location and p-center. It proves as it searches."""

import math
from dataclasses import replace

import numpy as np

from solver.discrete.center import solve_center, solve_cover
from solver.discrete.median import Median, solve_median
from solver.discrete.sampled import bound_by_place, needs_sampling, solve_sampled
from solver.discrete.table import DiscreteProblem
from solver.runtime.budget import WorkMeter
from starsite.model.checks import Floats, Indices
from starsite.model.rules.catalog import Rule
from starsite.model.scenario import Scenario
from starsite.model.settings import STEEP_POWER
from starsite.planning.evaluate.siting import listed_places
from starsite.planning.evaluate.solution import Solution
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.listed import ListedProblem

MOST_PAIRS = 300_000_000  # of sites and places, each of which is measured
_MOST_COVERED = 100_000_000  # a cover's table is always held whole
_COUPLING = frozenset({Rule.BACKBONE, Rule.SEPARATION, Rule.CAPACITY})
_WORK = 1.5e9, 600  # at most, and for each pair of a site and a place
_LEAST_WORK = 1e8
_SITE_WORK = 20_000  # many sites get this much each, or the bound could not converge
_START, _COVER = 0.03, 0.6  # shares of the effort
_SETTLED = 1e-5  # the gap at which the search ends, unless a smaller one is asked for


def is_listed(scenario: Scenario) -> bool:
    """Whether new switches go at listed places, and every link to every one can be priced."""
    listed, model = listed_places(scenario), scenario.cost_model
    if not listed or STEEP_POWER < model.exponent < math.inf:
        return False
    most = _MOST_COVERED if model.minimax or scenario.strict_reach else MOST_PAIRS
    return (scenario.existing_count + len(listed)) * len(scenario.sites) <= most


def is_discrete(scenario: Scenario) -> bool:
    """Whether each site also simply takes its cheapest switches."""
    return not _COUPLING & {*scenario.in_force} and is_listed(scenario)


def solve_discrete(scenario: Scenario, budget: Budget, start: Floats | None = None) -> Solution:
    """If the scenario seeks the cheapest number of switches, this chooses it too."""
    listed = ListedProblem(scenario, without_remote=True)
    problem, seed = listed.discrete(listed.charges), scenario.search.seed
    count = problem.most if problem.fewest == problem.most else _likely_count(problem)
    fits = start is not None and len(start) == count - listed.fixed
    places = listed.first_places(count, budget.part(_START), start if fits else None)
    if scenario.cost_model.minimax:
        return _minimax(listed, places, budget)
    if scenario.strict_reach is not None and problem.fewest == problem.most:
        meter, thorough = meter_for(problem, budget.part(_COVER), 10), budget.thoroughness >= 0.5
        cover = solve_cover(
            listed.discrete(listed.lengths), listed.problem.reach, places, meter, seed, thorough
        )
        if not cover.feasible or budget.first_feasible:
            return replace(
                listed.solution(cover.places), feasible=cover.feasible, impossible=cover.impossible
            )
        places = cover.places
        budget = replace(
            budget, time_limit=budget.time_limit and budget.time_limit * (1 - _COVER * min(meter.used, 1))
        )
    found = _median(listed, problem, places, budget)
    lengths = (
        listed.discrete(listed.lengths).cheapest_links(found.places, 2)[1] if scenario.strict_reach else None
    )
    feasible = (
        lengths is None or lengths[np.arange(len(lengths)), problem.needs - 1].max() <= listed.problem.reach
    )
    return replace(
        listed.solution(found.places), lower_bound=listed.bound(found.lower_bound), feasible=bool(feasible)
    )


def _median(listed: ListedProblem, problem: DiscreteProblem, places: Indices, budget: Budget) -> Median:
    search = listed.scenario.search
    # A sample cannot tell whether every site is within the reach.
    if listed.scenario.strict_reach or not needs_sampling(problem, len(places)):
        return solve_median(
            problem, places, meter_for(problem, budget), search.seed, min(search.gap, _SETTLED)
        )
    places = solve_sampled(problem, places, meter_for(problem, budget.part(0.5)), search.seed)
    if not (search.proof and budget.final):
        return Median(places, 0.0)
    return bound_by_place(problem, places, meter_for(problem, budget.part(0.5)), max(search.gap, 0.002))


def _minimax(listed: ListedProblem, places: Indices, budget: Budget) -> Solution:
    """Among the layouts with the least dearest link, the one with the least total that is found."""
    search, problem = listed.scenario.search, listed.discrete(listed.charges)
    meter = meter_for(problem, replace(budget, time_limit=budget.part(0.85).time_limit), 10)
    center = solve_center(problem, places, meter, search.seed, search.proof and budget.final)
    penalty = 2 * center.radius * problem.needs.sum()

    def within_radius(place: int) -> Floats:
        charges = listed.charges(place)
        return np.where(charges > center.radius, charges + penalty, charges)

    tidied = solve_median(
        replace(problem, link_costs=within_radius),
        center.places,
        meter_for(problem, budget.part(0.02)),
        search.seed,
        0.01,
    )
    return replace(listed.solution(tidied.places), lower_bound=listed.bound(center.lower_bound))


def meter_for(problem: DiscreteProblem, budget: Budget, factor: float = 1.0) -> WorkMeter:
    most, each = _WORK
    sites = len(problem.needs)
    work = min(_LEAST_WORK + factor * each * sites * len(problem.opening), max(most, _SITE_WORK * sites))
    return WorkMeter(work * budget.thoroughness, budget.time_limit, budget.watch)


def _likely_count(problem: DiscreteProblem) -> int:
    """Somewhat too few. On a plane, the links' cost falls about as the root of the number of switches."""
    size = len(problem.opening)
    alone = min(float(np.median(problem.link_costs(place))) for place in range(0, size, size // 20 + 1))
    each = float(problem.opening.mean())
    balanced = (alone * len(problem.needs) / (2 * each)) ** (2 / 3) if each else size
    return int(np.clip(balanced / 2, problem.fewest, max(problem.fewest, min(size, len(problem.needs)) // 8)))
