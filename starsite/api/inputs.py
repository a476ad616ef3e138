"""What a caller hands in, turned into a scenario."""

from dataclasses import replace
from typing import Any

import pandas as pd

from starsite.api.projects import overridden
from starsite.api.side_files import with_side_files, with_tariff
from starsite.files.sites.read import read_sites
from starsite.model.changes.unset import without
from starsite.model.errors import InputError
from starsite.model.plan import Plan
from starsite.model.project import ProjectSites
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites

Given = Sites | Scenario | pd.DataFrame


def scenario_of(sites: Given, options: dict[str, Any]) -> Scenario:
    options = with_tariff(options)
    names = options.pop("without", None) or ()
    unset = [names] if isinstance(names, str) else names
    if isinstance(sites, pd.DataFrame):
        sites = read_sites(sites, tariff=options.get("tariff"))
    if isinstance(sites, ProjectSites):
        stored = without(sites.project.scenario, unset)
        return overridden(stored, with_side_files(options, stored))
    if isinstance(sites, Sites):
        # The sites come in together with the options, since they may need its tariff.
        options["sites"], sites = sites, Scenario(Sites.at([], geographic=sites.geographic))
    if not isinstance(sites, Scenario):
        raise InputError(
            f"The sites must come from read_sites or be a DataFrame, not {type(sites).__name__}."
        )
    sites = without(sites, unset)
    options = with_side_files(options, sites)
    return sites.with_options(**options) if options else sites


def period_notes(sites: Given, scenario: Scenario) -> list[str]:
    """A warning if a project's amounts come to stand for another period than they were given for."""
    if not isinstance(sites, ProjectSites):
        return []
    stored = sites.project.scenario
    before, after = stored.cost_model.period, scenario.cost_model.period
    amounts = stored.rules.all_terms[:, 1:].any() or stored.rules.backbone or stored.cost_model.rate
    if before == after or not amounts:
        return []
    return [
        f"The project's weights and costs were given for a {before}. They keep their numbers, and are read "
        f"as for a {after}. Only a tariff is converted."
    ]


def noting(plan: Plan, *notes: str) -> Plan:
    """With these among its warnings, and those from reading its lists of places."""
    rules = plan.scenario.rules
    read = [
        note
        for places in (rules.existing, rules.candidates, plan.scenario.baseline.today)
        if places
        for note in places.warnings
    ]
    if not notes and not read:
        return plan
    return replace(plan, warnings=tuple(dict.fromkeys((*plan.warnings, *notes, *read))))
