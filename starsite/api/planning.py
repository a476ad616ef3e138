"""The one function that the app, the command line and Python callers all go through."""

from collections.abc import Callable
from typing import Any, Literal

from starsite.api.inputs import Given, noting, period_notes, scenario_of
from starsite.api.projects import plan_project
from starsite.model.plan import Plan, Progress
from starsite.model.project import ProjectSites
from starsite.planning.run import make_plan


def plan(
    sites: Given,
    switches: int | Literal["auto"] | None = None,
    *,
    start: Plan | None = None,
    progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> Plan:
    """Place the switches at the least cost, and prove how close to the best possible that is.

    The options are those of the command line, as docs/python.md lists them. `progress` is called often, and
    may end the run by raising. Given an earlier plan as `start`, its first report carries a quick plan; the
    final plan does not depend on `start`.
    """
    scenario = scenario_of(sites, options if switches is None else options | {"switches": switches})
    notes = period_notes(sites, scenario)
    existing = scenario.existing_count if options.get("existing") is not None else 0
    if switches is None and not scenario.auto and existing >= scenario.switches:
        scenario = scenario.with_options(switches=existing)
        notes.append(
            scenario.reword(
                "No new switch was placed, since the number of switches counts the existing ones too. "
                f"To add one, ask for {existing + 1} switches."
            )
        )
    if isinstance(sites, ProjectSites):
        return noting(plan_project(sites.project, scenario, start, progress), *notes)
    return noting(make_plan(scenario, start, progress), *notes)
