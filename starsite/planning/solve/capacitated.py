"""The engine for listed places with capacities. It proves as it searches."""

import math
from dataclasses import replace

import numpy as np

from solver.discrete.capacitated.bound import KnapsackAscent
from solver.discrete.capacitated.problem import Allocation, CapacitatedProblem
from solver.discrete.capacitated.solve import Aim, solve_capacitated
from solver.discrete.center import solve_cover
from solver.runtime.budget import WorkMeter
from starsite.model.checks import Floats, Indices
from starsite.model.plan import Plan
from starsite.model.rules.catalog import Rule
from starsite.model.scenario import Scenario
from starsite.model.settings import STEEP_POWER
from starsite.planning.evaluate.siting import listed_places
from starsite.planning.evaluate.solution import Solution
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.discrete import MOST_PAIRS
from starsite.planning.solve.listed import ListedProblem

MOST_SEARCHED = 30_000_000  # pairs of a site and a place: the search holds the cost of each
_WORK = 2e8, 4e5, 3e9  # at least, for each link, and at most
_BOUND_WORK = 100.0  # for each pair, when the bound is all that is wanted
_START, _COVER = 0.03, 0.3  # shares of the effort


def has_few_places(scenario: Scenario, most_pairs: int = MOST_PAIRS) -> bool:
    """Whether every switch stands at an existing or a listed place, and every link to each can be priced."""
    listed, fixed = listed_places(scenario), scenario.existing_count
    if listed is None and (fixed < scenario.switches or (scenario.auto and scenario.seeks_cheapest)):
        return False
    pairs = (fixed + len(listed or ())) * len(scenario.sites)
    return 0 < pairs <= most_pairs and scenario.cost_model.exponent <= STEEP_POWER


def is_capacitated(scenario: Scenario) -> bool:
    """Whether capacities are also all that couples the switches."""
    coupling = {Rule.CAPACITY, Rule.BACKBONE, Rule.SEPARATION} & {*scenario.in_force}
    return coupling == {Rule.CAPACITY} and has_few_places(scenario, MOST_SEARCHED)


def solve_with_capacities(scenario: Scenario, budget: Budget, start: Floats | None = None) -> Solution:
    """If the scenario seeks the cheapest number of switches, this chooses it too."""
    listed, search = ListedProblem(scenario), scenario.search
    problem, common = _formulate(listed)
    meter, count = _meter(problem, budget), _first_count(problem)
    fits = start is not None and len(start) == count - listed.fixed
    places = listed.first_places(count, budget.part(_START), start if fits else None)
    if scenario.strict_reach is not None and listed.fixed < problem.fewest == problem.most:
        lengths, thorough = listed.discrete(listed.lengths), budget.thoroughness >= 0.5
        effort = _meter(problem, budget.part(_COVER))
        cover = solve_cover(lengths, listed.problem.reach, places, effort, search.seed, thorough)
        if not cover.feasible:
            return replace(listed.solution(cover.places), feasible=False, impossible=cover.impossible)
        places = np.sort(cover.places)
    aim = Aim(search.gap, budget.final, budget.first_feasible)
    found = solve_capacitated(problem, places, meter, search.seed, aim)
    solution = listed.solution(found.allocation.places, _nearest_first(listed, problem, found.allocation))
    if not found.feasible:
        return replace(solution, feasible=False, impossible=found.lower_bound == math.inf)
    return replace(solution, lower_bound=listed.bound(found.lower_bound) + common)


def capacitated_bound(plan: Plan, budget: Budget) -> float:
    """For a plan at listed or existing places. It leaves out the backbone and the separation."""
    scenario, listed = plan.scenario, ListedProblem(plan.scenario)
    problem, common = _formulate(listed)
    pairs = len(problem.needs) * len(problem.opening)
    places = listed.first_places(scenario.switches, budget, plan.network.positions[listed.fixed :])
    if pairs <= MOST_SEARCHED:
        aim = Aim(scenario.search.gap, budget.final)
        found = solve_capacitated(problem, places, _meter(problem, budget), scenario.search.seed, aim)
        return listed.bound(found.lower_bound) + common
    ascent = KnapsackAscent(problem, places)
    cost = plan.cost - plan.breakdown["backbone"] - common - listed.bound(0.0)
    meter = WorkMeter(_BOUND_WORK * pairs * budget.thoroughness, budget.time_limit, budget.watch)
    ascent.raise_bound(cost, cost * (1 - scenario.search.gap), meter, 1.0)
    return listed.bound(ascent.bound) + common


def _formulate(listed: ListedProblem) -> tuple[CapacitatedProblem, float]:
    """The problem, and the cost that it leaves out: what the load costs wherever it goes."""
    general, base = listed.problem, listed.discrete(listed.lengths)
    load, load_costs = float(general.loads @ base.needs), general.terms.load_costs[:-1]
    extra = load_costs - load_costs.min()

    def link_costs(place: int) -> Floats:
        lengths = listed.lengths(place)
        return np.where(
            lengths > general.reach, np.inf, general.link_costs(lengths) + extra[place] * general.loads
        )

    capacities, counts = (
        np.minimum(general.terms.capacities[:-1], 2 * load),
        (base.fixed, base.fewest, base.most),
    )
    problem = CapacitatedProblem(link_costs, base.needs, base.opening, *counts, general.loads, capacities)
    return problem, load * float(load_costs.min())


def _first_count(problem: CapacitatedProblem) -> int:
    """Where the number is free, enough switches to carry the load with some to spare."""
    needed = 1.2 * float(problem.loads @ problem.needs) / (float(problem.capacities.mean()) or 1.0)
    return int(np.clip(math.ceil(needed), problem.fewest, problem.most))


def _meter(problem: CapacitatedProblem, budget: Budget) -> WorkMeter:
    least, each, most = _WORK
    work = min(least + each * float(problem.needs.sum()), most)
    return WorkMeter(work * budget.thoroughness, budget.time_limit, budget.watch)


def _nearest_first(listed: ListedProblem, problem: CapacitatedProblem, allocation: Allocation) -> Indices:
    """The links, with a site's nearer one first. A weightless site takes the nearest switch with room."""
    places, links = allocation.places, allocation.links.copy()
    weightless = np.flatnonzero(listed.problem.weights == 0)
    if not len(weightless) and problem.needs.max() == 1:
        return links
    lengths = np.array([listed.lengths(place) for place in places.tolist()])
    used, load_costs = links >= 0, listed.problem.terms.load_costs[places]
    slots = np.searchsorted(places, links)
    room = problem.capacities[places] - np.bincount(
        slots[used], problem.loads[np.nonzero(used)[0]], len(places)
    )
    for site in weightless.tolist():
        load = problem.loads[site]
        for which in range(problem.needs[site]):
            now = slots[site, which]
            able = (room >= load) & (load * load_costs <= load * load_costs[now])
            able[slots[site, used[site]]] = False
            able[now] = True
            slots[site, which] = np.where(able, lengths[:, site], np.inf).argmin()
            room[now] += load
            room[slots[site, which]] -= load
    first, second = np.take_along_axis(lengths.T, slots, 1).T
    slots = np.where((used[:, 1] & (second < first))[:, None], slots[:, ::-1], slots)
    return np.where(used, places[slots], -1)
