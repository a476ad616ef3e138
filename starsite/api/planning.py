"""The one function that the app, the command line and Python callers all go through."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

import pandas as pd

from starsite.api.projects import plan_project
from starsite.api.side_files import with_side_files, with_tariff
from starsite.files.reading import read_sites
from starsite.model.errors import InputError
from starsite.model.plan import Plan, Progress
from starsite.model.project import ProjectSites
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.planning.run import make_plan


def plan(
    sites: Sites | Scenario | pd.DataFrame,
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
    options = with_tariff(options)
    if switches is not None:
        options["switches"] = switches
    if isinstance(sites, pd.DataFrame):
        sites = read_sites(sites, tariff=options.get("tariff"))
    project = sites.project if isinstance(sites, ProjectSites) else None
    if project is not None:
        sites = project.scenario
    if isinstance(sites, Sites):
        # The sites come in together with the options, since they may need its tariff.
        options["sites"], sites = sites, Scenario(Sites.at([], geographic=sites.geographic))
    if not isinstance(sites, Scenario):
        raise InputError(
            f"The sites must come from read_sites or be a DataFrame, not {type(sites).__name__}."
        )
    options = with_side_files(options, options.get("sites", sites.sites))
    notes = []
    existing = len(options.get("existing") or ())
    if switches is None and not sites.auto and existing >= sites.switches:
        options["switches"] = existing
        notes.append(
            "No new switch was placed, since the number of switches counts the existing ones too. "
            f"To add one, ask for {existing + 1} switches."
        )
    if project is not None:
        return _noting(plan_project(project, options, start, progress), notes)
    scenario = sites.with_options(**options) if options else sites
    return _noting(make_plan(scenario, start, progress), notes)


def _noting(plan: Plan, notes: list[str]) -> Plan:
    """With these among its warnings, and those from reading its existing switches and candidates."""
    rules = plan.scenario.rules
    read = [note for places in (rules.existing, rules.candidates) if places for note in places.warnings]
    if not notes and not read:
        return plan
    return replace(plan, warnings=tuple(dict.fromkeys((*plan.warnings, *notes, *read))))
