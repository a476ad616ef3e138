"""The cache key of each study, which tells whether a result is about the present plan."""

from collections.abc import Hashable
from dataclasses import replace

from starsite.model.plan import Plan
from starsite.model.results.studies import ComparedPlans, Sweep
from starsite.report.evidence import Evidence
from starsite.ui.scenarios.choices import named_plan
from starsite.ui.scenarios.common import apart_from_count
from starsite.ui.state.workspace import Workspace


def sweep_question(workspace: Workspace) -> Hashable:
    return (
        apart_from_count(workspace.scenario),
        workspace.scenarios_page.fewest,
        workspace.scenarios_page.most,
    )


def demand_question(workspace: Workspace, plan: Plan) -> Hashable:
    return (
        plan.network,
        apart_from_count(plan.scenario),
        workspace.scenarios_page.spread,
        workspace.scenarios_page.samples,
    )


def count_in(sweep: Sweep, present: Plan | None) -> int | None:
    """The number whose plan is the present one. A search can end on another plan with as many switches."""
    if present is None:
        return None
    count = present.scenario.switches
    same = (plan.scenario.switches == count and plan.cost == present.cost for plan in sweep.plans)
    return count if any(same) else None


def evidence_for(workspace: Workspace, plan: Plan) -> Evidence:
    """The finished studies that are about this very plan, which is the workspace's present one."""
    state = workspace.scenarios_page
    sweep = state.sweep.answer(sweep_question(workspace))
    return Evidence(
        sweep=sweep if sweep and len(sweep.plans) > 1 and count_in(sweep, plan) else None,
        within=state.within,
        demand=state.demand.answer(demand_question(workspace, plan)),
        compared=_still_compared(workspace, plan),
    )


def _still_compared(workspace: Workspace, plan: Plan) -> ComparedPlans | None:
    """The last comparison on screen, while its names stand for the same networks. A proof may have grown."""
    if (shown := workspace.scenarios_page.compared) is None:
        return None
    first, second = (named_plan(workspace, name, plan) for name in (shown.first_name, shown.second_name))
    if first and second and first.network is shown.first.network and second.network is shown.second.network:
        return replace(shown, first=first, second=second)
    return None
