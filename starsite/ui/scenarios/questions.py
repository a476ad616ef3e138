"""The cache key of each study, which tells whether a result is about the present plan."""

from collections.abc import Hashable

from starsite.model.plan import Plan
from starsite.model.results.studies import Sweep
from starsite.report.evidence import Evidence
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
    state, scenario = workspace.scenarios_page, plan.scenario
    sweep = state.sweep.answer(sweep_question(workspace))
    builds = scenario.switches > scenario.existing_count
    return Evidence(
        sweep=sweep if sweep and len(sweep.plans) > 1 and count_in(sweep, plan) else None,
        within=state.within,
        today=state.today.answer(apart_from_count(workspace.scenario)) if builds else None,
        demand=state.demand.answer(demand_question(workspace, plan)),
    )
