"""The plans that can be compared, by their names on the page."""

from starsite.model.plan import Plan
from starsite.ui.scenarios.common import apart_from_count
from starsite.ui.scenarios.saved import CURRENT, TODAY, existing_name
from starsite.ui.state.workspace import Workspace


def plan_names(workspace: Workspace) -> list[str]:
    """The likeliest baseline comes first."""
    scenario, names = workspace.scenario, []
    if len(scenario.sites):
        names += [TODAY] * bool(scenario.baseline.today)
        names += [existing_name(workspace)] * bool(scenario.existing_count)
    return list(dict.fromkeys([*names, *(each.name for each in workspace.study.saved if each.plan), CURRENT]))


def named_plan(workspace: Workspace, name: str, current: Plan | None) -> Plan | None:
    """The plan of this name if it is there already. Nothing is planned for it."""
    for each in workspace.study.saved:
        if each.name == name:
            return each.plan
    if name == CURRENT:
        return current
    if name == TODAY:
        return current.migration.today if current and current.migration else None
    if name == existing_name(workspace):
        return workspace.scenarios_page.existing.answer(apart_from_count(workspace.scenario))
    return None
