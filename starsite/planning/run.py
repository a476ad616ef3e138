"""The course of one planning run: a quick plan, the search, then the proof."""

import time
from collections.abc import Callable
from dataclasses import replace

from starsite.model.checks import Floats
from starsite.model.errors import InputError
from starsite.model.plan import Plan, Progress
from starsite.model.rules.pairings import check_pairings
from starsite.model.scenario import Scenario
from starsite.planning.bounds.prove import any_count, prove, proven, why_no_proof
from starsite.planning.compiling import promptly
from starsite.planning.evaluate.assemble import assemble
from starsite.planning.evaluate.solution import Solution
from starsite.planning.evaluate.verify import checked
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.count import choose_count, most_tried
from starsite.planning.solve.engines import is_published, proves_itself, solve
from starsite.planning.solve.infeasibility import most_switches, prove_infeasible
from starsite.planning.solve.remedies import refusal
from starsite.planning.today import todays_network, with_migration

_QUICK = 0.015  # of the default effort
_SEARCH_SHARE = 0.7  # of a time limit, when a proof follows


def make_plan(
    scenario: Scenario, start: Plan | None, progress: Callable[[Progress], None] | None, advise: bool = True
) -> Plan:
    """With `advise`, a refusal takes the time to find changes that would work."""
    return promptly(scenario, lambda: plan_and_prove(scenario, start, progress, advise))


def plan_and_prove(
    scenario: Scenario, start: Plan | None, progress: Callable[[Progress], None] | None, advise: bool = True
) -> Plan:
    """The same, always with compiled code."""
    check_pairings(scenario)
    check_count(scenario)
    today = todays_network(scenario)
    report = progress or (lambda _: None)

    # The search itself starts cold, so that the plan is the same whatever came before it.
    if start is not None and progress is not None and (quick := _quick_plan(scenario, start)):
        report(Progress("search", 0.0, with_migration(quick, today)))
    began, limit = time.perf_counter(), scenario.search.time_limit
    proof_follows = scenario.search.proof and not proves_itself(scenario)
    for_search = limit * _SEARCH_SHARE if limit and proof_follows else limit
    found = _search(scenario, Budget(lambda share: report(Progress("search", share)), for_search), advise)
    plan = with_migration(checked(assemble(scenario, found)), today)
    if not scenario.search.proof:
        return plan
    if found.exact and not scenario.cost_model.billed_miles:
        return replace(plan, lower_bound=plan.cost)
    # Under a share to cover, the engine has proven only the number of switches that it was given.
    if found.lower_bound is not None and not (any_count(scenario) and scenario.rules.cover < 1):
        return proven(plan, found.lower_bound)
    if reason := why_no_proof(plan):
        return replace(plan, warnings=(*plan.warnings, reason))
    report(Progress("proof", 0.0, plan))
    left = None if limit is None else max(limit - (time.perf_counter() - began), limit / 10)
    fraction = 0.0

    def watch_proof(share: float) -> None:
        nonlocal fraction
        fraction = share
        report(Progress("proof", share))

    for bound in prove(plan, Budget(watch_proof, left)):
        plan = proven(plan, bound)
        report(Progress("proof", fraction, plan))
        if plan.lower_bound is None:
            break
    return plan


def _search(scenario: Scenario, budget: Budget, advise: bool) -> Solution:
    if scenario.auto and scenario.seeks_cheapest and proves_itself(scenario):
        scenario = replace(scenario, switches=most_switches(scenario))
    elif scenario.auto:
        if (found := choose_count(scenario, budget)) is not None:
            return found
        scenario = scenario.with_options(switches=most_tried(scenario))
    if prove_infeasible(scenario) is not None:
        raise refusal(scenario, None, budget if advise else None)
    if not (found := solve(scenario, budget)).feasible:
        raise refusal(scenario, found, budget if advise else None)
    return found


def _quick_plan(scenario: Scenario, start: Plan) -> Plan | None:
    if scenario.auto:
        count = min(max(start.scenario.switches, scenario.existing_count), most_switches(scenario))
        scenario = replace(scenario, switches=max(count, 1))
    if is_published(scenario) or prove_infeasible(scenario) is not None:
        return None
    found = solve(scenario, Budget(thoroughness=_QUICK), _warm_start(scenario, start))
    return checked(assemble(scenario, found)) if found.feasible else None


def check_count(scenario: Scenario) -> None:
    sites, switches, existing = len(scenario.sites), scenario.switches, scenario.existing_count
    if not sites:
        raise InputError("There are no sites to plan for. Add at least one.")
    if scenario.auto:
        return
    if existing > switches:
        raise InputError(
            scenario.reword(
                f"The number of switches counts the {existing} existing ones too, so {switches} is too few. "
                f"Use {existing} or more."
            )
        )
    if switches - existing > (useful := sites + int(scenario.dual.sum())):
        raise InputError(
            scenario.reword(
                f"{switches:,} switches are more than {sites:,} {'sites' if sites > 1 else 'site'} can use. "
                f"Use {useful + existing:,} or fewer, or add sites."
            )
        )


def _warm_start(scenario: Scenario, start: Plan) -> Floats | None:
    """The earlier plan's new switches, if they fit this scenario."""
    positions = start.network.positions[start.scenario.existing_count :]
    fits = len(positions) == scenario.switches - scenario.existing_count
    return positions if fits and start.scenario.metric.name == scenario.metric.name else None
