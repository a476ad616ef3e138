"""The engine for `--cover`, under which only a share of the load need be within the reach.

Which sites to leave beyond it is decided among listed places. The constrained engine then places the switches
under the other rules, with the reach holding for all the other sites.
"""

import math
from dataclasses import replace

import numpy as np

from solver.discrete.partial_cover import CoverProblem, PartialCover, most_covered, solve_partial_cover
from starsite.model.checks import Flags, Floats
from starsite.model.plan import Plan, covered_share
from starsite.model.rules.locations import Locations
from starsite.model.rules.settings import LENIENCE
from starsite.model.scenario import Scenario
from starsite.planning.evaluate.assemble import assemble
from starsite.planning.evaluate.siting import allowed_area, listed_places
from starsite.planning.evaluate.solution import Solution
from starsite.planning.evaluate.verify import breaches
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.constrained import solve_constrained
from starsite.planning.solve.discrete import is_discrete, meter_for
from starsite.planning.solve.formulate import straight_reach
from starsite.planning.solve.listed import ListedProblem
from starsite.planning.solve.multisource import solve_multisource

_PLACES = 200, 1_500  # that stand in for free placement: at least, and at most
_STAND_IN_PAIRS = 1_500_000
_ROUNDS = 3  # of choosing the exempt sites and placing the switches


def solve_with_cover(scenario: Scenario, budget: Budget, start: Floats | None = None) -> Solution:
    listed, cover = _among_places(scenario, budget)
    first = listed.first_places(scenario.switches, budget.part(0.03), start)
    share = budget if is_discrete(scenario) else budget.part(0.4)
    found = solve_partial_cover(
        cover,
        first,
        lambda part: meter_for(cover.problem, share.part(part)),
        scenario.search.seed,
        budget.first_feasible,
    )
    solution, same_places = (
        _solution(listed, cover, found),
        listed_places(scenario) is not None or _all_exist(scenario),
    )
    impossible = found.lower_bound == math.inf and same_places
    if not same_places or _all_exist(scenario):
        solution = replace(solution, listed=None)
    if impossible or is_discrete(scenario):
        bound = None if impossible else listed.bound(found.lower_bound)
        return replace(solution, impossible=impossible, lower_bound=bound)
    return _placed_under_rules(scenario, solution, budget)


def best_share(scenario: Scenario, budget: Budget) -> float:
    """The most load that this many switches were found to have within the reach, by that rule alone."""
    listed, cover = _among_places(scenario, budget)
    first = listed.first_places(scenario.switches, budget.part(0.03), None)
    found = most_covered(cover, first, meter_for(cover.problem, budget), scenario.search.seed)
    return 1 - found.uncovered / (float(scenario.loads @ cover.problem.needs) or 1.0)


def _all_exist(scenario: Scenario) -> bool:
    return scenario.switches == scenario.existing_count


def _among_places(scenario: Scenario, budget: Budget) -> tuple[ListedProblem, CoverProblem]:
    if listed_places(scenario) is None:
        places = Locations.at(_stand_in_places(scenario, budget), geographic=scenario.sites.geographic)
        scenario = replace(
            scenario, rules=replace(scenario.rules, candidates=places, avoid=(), on_land=False)
        )
    listed, loads = ListedProblem(replace(scenario, auto=False), without_remote=True), scenario.loads
    reach = straight_reach(scenario) * (1 + LENIENCE / 2)
    allowed = (1 - scenario.rules.cover + LENIENCE / 2) * float(loads @ (1 + scenario.dual))
    beyond = CoverProblem(
        listed.discrete(listed.charges), lambda place: loads * (listed.lengths(place) > reach), allowed
    )
    return listed, beyond


def _stand_in_places(scenario: Scenario, budget: Budget) -> Floats:
    """Sites, the switches for the plain cost, and midpoints of sites that one switch can reach."""
    sites, metric, rng = scenario.sites, scenario.metric, np.random.default_rng(scenario.search.seed)
    count = max(int(np.clip(_STAND_IN_PAIRS // len(sites), *_PLACES)), 2 * scenario.switches)
    first, second = rng.integers(len(sites), size=(2, min(200 * count, 4 * len(sites) ** 2)))
    near = metric.lengths(sites.positions[first], sites.positions[second]) <= 2 * straight_reach(scenario)
    pairs = np.unique(np.sort(np.column_stack([first, second])[near & (first != second)], axis=1), axis=0)
    middles = metric.from_cartesian(
        metric.site_cartesian(sites)[rng.permutation(pairs)[: count // 2]].mean(axis=1)
    )
    plain = replace(scenario, switches=min(scenario.switches, scenario.existing_count + len(sites)))
    own = np.resize(
        rng.permutation(sites.positions), (max(min(len(sites), count // 2), scenario.switches), 2)
    )
    positions = np.vstack([solve_multisource(plain, budget.part(0.03)).positions, own, middles])
    if (area := allowed_area(scenario)) is not None and (barred := ~area.allows(positions)).any():
        positions[barred] = area.nearest(positions[barred])
    return positions


def _solution(listed: ListedProblem, cover: CoverProblem, found: PartialCover) -> Solution:
    # Where the nearest switch is the cheapest, it also serves a site that weighs nothing.
    links = None if listed.problem.by_length else found.links
    return replace(listed.solution(found.places, links), feasible=found.uncovered <= cover.allowed)


def _placed_under_rules(scenario: Scenario, solution: Solution, budget: Budget) -> Solution:
    strict = replace(scenario, rules=replace(scenario.rules, cover=1.0))
    best, (rank, plan) = solution, _judged(scenario, solution)
    exempt = None
    for _ in range(_ROUNDS if budget.final else 1):
        if budget.first_feasible and not rank[0]:
            break
        before, exempt = exempt, _exempt_sites(plan)
        if before is not None and (before == exempt).all():
            break
        start = plan.network.positions[scenario.existing_count :]
        trial = solve_constrained(strict, budget.part(0.2), start, exempt=exempt)
        trial_rank, plan = _judged(scenario, trial)
        if trial_rank < rank:
            best, rank = trial, trial_rank
    return replace(best, feasible=not rank[0], impossible=False)


def _judged(scenario: Scenario, solution: Solution) -> tuple[tuple[int, float, float], Plan]:
    """Fewer broken rules rank first, then a smaller shortfall of the share, then a lower cost."""
    plan = assemble(scenario, solution)
    short = max(scenario.rules.cover - covered_share(scenario, plan.network) - LENIENCE, 0.0)
    return (len(breaches(scenario, plan.network)), short, plan.cost), plan


def _exempt_sites(plan: Plan) -> Flags:
    """The sites with the longest links, as many as the share leaves room for."""
    scenario, links = plan.scenario, plan.network.links
    loads, longest = scenario.loads * (1 + scenario.dual), np.zeros(len(scenario.sites))
    np.maximum.at(longest, links.site, links.distance)
    room, exempt = (1 - scenario.rules.cover + LENIENCE / 2) * loads.sum(), np.zeros(len(loads), np.bool_)
    for site in np.argsort(-longest, kind="stable").tolist():
        if loads[site] <= room:
            exempt[site], room = True, room - loads[site]
    return exempt
