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
        return overridden(stored, with_side_files(options, stored.sites))
    if isinstance(sites, Sites):
        # The sites come in together with the options, since they may need its tariff.
        options["sites"], sites = sites, Scenario(Sites.at([], geographic=sites.geographic))
    if not isinstance(sites, Scenario):
        raise InputError(
            f"The sites must come from read_sites or be a DataFrame, not {type(sites).__name__}."
        )
    sites = without(sites, unset)
    options = with_side_files(options, options.get("sites", sites.sites))
    return sites.with_options(**options) if options else sites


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
