"""The cost against the number of switches."""

from collections.abc import Iterable
from concurrent.futures import Executor

import numpy as np

from solver.runtime.arrays import Watcher
from starsite.model.errors import InfeasibleError, InputError
from starsite.model.plan import Plan
from starsite.model.results.studies import Sweep, log_cost
from starsite.model.rules.pairings import check_pairings
from starsite.model.scenario import Scenario
from starsite.planning.bounds.prove import proven
from starsite.planning.evaluate.assemble import assemble
from starsite.planning.evaluate.verify import checked
from starsite.planning.run import check_count, make_plan
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.engines import is_published, solve
from starsite.planning.solve.infeasibility import prove_infeasible
from starsite.planning.solve.partial_cover import best_share
from starsite.planning.studies.executors import run_tasks
from starsite.planning.today import todays_network, with_migration

MOST_COUNTS = 200
_REPAIR_EFFORT = 0.1  # of the effort


def sweep(scenario: Scenario, counts: Iterable[int], executor: Executor | None, watch: Watcher) -> Sweep:
    """Each plan is the one that `solve` gives, unless the plan before it with one switch added is better."""
    scenarios = [scenario.with_options(switches=count) for count in _distinct(scenario, counts)]
    skipped = {each.switches: reason for each in scenarios if (reason := _miscount(each))}
    scenarios = [each for each in scenarios if each.switches not in skipped]
    if not scenarios:
        raise InputError(skipped[min(skipped)])
    for each in (scenarios[0], scenarios[-1]):
        check_pairings(each)
    # The slowest go first, so that no worker is left with a long one at the end.
    outcomes = run_tasks(_plan_or_reason, scenarios[::-1], executor, watch)[::-1]
    plans: list[Plan] = []
    for each, outcome in zip(scenarios, outcomes, strict=True):
        if plans and not is_published(each):
            outcome = _no_worse_than(plans[-1], each, outcome, watch)
        if isinstance(outcome, str):
            skipped[each.switches] = outcome
        else:
            plans.append(outcome)
    if not plans:
        # Planning it again adds the changes that would work.
        plans.append(make_plan(scenarios[-1], None, lambda _: watch(1.0)))
        del skipped[scenarios[-1].switches]
    short = [each for each in scenarios if each.switches in skipped and _can_fall_short(each)]
    shares = run_tasks(_best_share, short, executor, lambda _: watch(1.0))
    best_shares = {each.switches: share for each, share in zip(short, shares, strict=True)}
    return Sweep(tuple(plans), dict(sorted(skipped.items())), best_shares)


def _can_fall_short(scenario: Scenario) -> bool:
    return scenario.rules.cover < 1 and prove_infeasible(scenario) is None


def _best_share(scenario: Scenario, watch: Watcher) -> float:
    return best_share(scenario, Budget(watch, thoroughness=_REPAIR_EFFORT))


def _distinct(scenario: Scenario, counts: Iterable[int]) -> list[int]:
    listed = [count for _, count in zip(range(MOST_COUNTS + 1), counts, strict=False)]
    if not 0 < len(listed) <= MOST_COUNTS:
        raise InputError(scenario.reword(f"A sweep takes from 1 to {MOST_COUNTS} numbers of switches."))
    if any(isinstance(count, str) for count in listed):
        raise InputError(scenario.reword("A sweep takes whole numbers of switches, such as range(1, 13)."))
    return sorted(set(listed))


def _miscount(scenario: Scenario) -> str | None:
    try:
        check_count(scenario)
    except InputError as error:
        return str(error)
    return None


def _plan_or_reason(scenario: Scenario, watch: Watcher) -> Plan | str:
    try:
        return make_plan(scenario, None, lambda progress: watch(progress.fraction), advise=False)
    except InfeasibleError as error:
        return str(error)


def _no_worse_than(before: Plan, scenario: Scenario, outcome: Plan | str, watch: Watcher) -> Plan | str:
    """More switches need never lengthen the links, so where a search says they do, it has missed a plan."""
    if not isinstance(outcome, str) and _mileage(outcome) <= _mileage(before):
        return outcome
    links, added = before.network.links, scenario.switches - before.scenario.switches
    dearest = scenario.sites.positions[np.resize(links.site[np.argsort(-links.cost, kind="stable")], added)]
    start = np.vstack([before.network.positions[scenario.existing_count :], dearest])
    if prove_infeasible(scenario) is not None:
        return outcome
    found = solve(scenario, Budget(lambda _: watch(1.0), thoroughness=_REPAIR_EFFORT), start)
    if not found.feasible:
        return outcome
    grown = with_migration(checked(assemble(scenario, found)), todays_network(scenario))
    if isinstance(outcome, str):
        return grown
    return proven(grown, outcome.lower_bound) if log_cost(grown) < log_cost(outcome) else outcome


def _mileage(plan: Plan) -> float:
    return log_cost(plan, plan.breakdown["switches"])
