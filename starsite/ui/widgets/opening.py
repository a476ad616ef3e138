"""The ways to start on other sites: saved work, a file, a sample, or nothing."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from starsite import resources
from starsite.figures.style import format_count
from starsite.files.project.opening import is_project, load_project
from starsite.files.samples import SAMPLES, Sample, load_sample
from starsite.files.sites.read import read_sites
from starsite.model.baseline import Baseline
from starsite.model.changes.units import change_units
from starsite.model.changes.unset import without
from starsite.model.costs.tariff import DEFAULT_TARIFF
from starsite.model.errors import StarsiteError
from starsite.model.project import Project
from starsite.model.rules.settings import Rules
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.planning.evaluate.restore import STALE, restore_plan
from starsite.ui.scenarios.saved import saved_in
from starsite.ui.state.outdated import without_outdated_notes
from starsite.ui.state.workspace import Study, Workspace


def first_workspace(saved: Project | None = None, *, resumed: bool = False) -> Workspace:
    """The saved work, or else the first sample. A new tab opens the command line's file on top of that."""
    if saved is None:
        workspace = Workspace(Study(SAMPLES[0].title, load_sample(SAMPLES[0])))
    else:
        saved = _with_current_notes(saved)
        workspace = Workspace(Study(saved.title, saved.scenario, saved=saved_in(saved)))
        _show_stored_plan(workspace, saved)
    if not resumed and (path := os.environ.get(resources.OPEN_VARIABLE)):
        _open_path(workspace, Path(path))
    return workspace


def _open_path(workspace: Workspace, path: Path) -> None:
    try:
        if is_project(path):
            open_project(workspace, load_project(path))
        else:
            workspace.open(path.name, Scenario(read_sites(path)))
    except StarsiteError as error:
        workspace.file_error = str(error)


def open_project(workspace: Workspace, project: Project) -> None:
    before, project = workspace.study.saved, _with_current_notes(project)
    workspace.open(project.title, project.scenario, saved_in(project))
    _show_stored_plan(workspace, project)
    if before:
        left = format_count(len(before), "saved scenario")
        workspace.notices += (f"Left behind with your earlier work: {left}. Undo brings that work back.",)


def _with_current_notes(project: Project) -> Project:
    """A project may hold notes that its own sites refute, and its plan repeats them."""
    stored, plan = project.scenario, project.plan
    scenario = without_outdated_notes(stored, stored)
    gone = set(stored.sites.reading.warnings) - set(scenario.sites.reading.warnings)
    if plan is not None:
        plan = replace(plan, warnings=tuple(warning for warning in plan.warnings if warning not in gone))
    return replace(project, scenario=scenario, plan=plan)


def _show_stored_plan(workspace: Workspace, project: Project) -> None:
    if plan := restore_plan(project):
        workspace.adopt(plan)
    elif project.had_plan:
        workspace.notices = (STALE,)


def open_sites(
    workspace: Workspace, title: str, sites: Sites, options: Mapping[str, Any] | None = None
) -> None:
    """Open the sites with these options of a scenario. Raises, and changes nothing, if they are refused."""
    before, options = workspace.scenario, options or {}
    workspace.open(title, after := _with_new_sites(before, sites, options))
    if dropped := _left_behind(before, after, options):
        words = f"Left behind with the old sites: {', '.join(dropped)}. Undo brings them back."
        workspace.notices = (before.reword(words),)


def open_sample(workspace: Workspace, sample: Sample) -> None:
    workspace.open(sample.title, load_sample(sample))


def start_empty(workspace: Workspace) -> None:
    open_sites(workspace, "New network", Sites.at([], geographic=True))


def _with_new_sites(scenario: Scenario, sites: Sites, options: Mapping[str, Any]) -> Scenario:
    """The tariff, money, units and noun carry over, and so do the rules while the sites stay on the Earth.

    Existing switches, today's network, the rate for the weights and the kind of distance belong to the old
    sites. So do costs in a currency or period that the options change.
    """
    own: dict[str, Any] = {
        "switches": max(1, min(scenario.switches, len(sites))),
        "distance": None,
        "norm": 2.0,
    }
    own |= {"sites": sites, "billed_miles": False, "rate": None}
    tariff = options.get("tariff", scenario.cost_model.tariff)
    in_use = tariff != DEFAULT_TARIFF or sites.tier_names
    if in_use and tariff.currency not in (None, scenario.cost_model.currency):
        own["currency"] = None  # the tariff's prices say which it is
    bare = replace(scenario, rules=Rules(), baseline=Baseline()).with_options(**own | dict(options))
    if not (scenario.sites.geographic and sites.geographic):
        return bare
    kept = without(change_units(scenario, bare.cost_model.units), ["existing"])
    if kept.measure.prices != bare.measure.prices:
        kept = without(kept, ["switch_cost", "load_cost", "backbone"])
    given = {name: value for name, value in options.items() if hasattr(kept.rules, name)}
    with suppress(StarsiteError):  # candidates may lie off the V&H grid of the new sites
        auto = bare.auto if "switches" in options else scenario.auto
        return replace(bare, rules=replace(kept.rules, **given), auto=auto)
    return bare


def _left_behind(before: Scenario, after: Scenario, options: Mapping[str, Any]) -> list[str]:
    old, new = before.cost_model, after.cost_model
    others = {
        "billed miles": old.billed_miles and not new.billed_miles,
        "the rate": old.rate and not new.rate,
        "the currency": old.currency not in (None, new.currency) and "currency" not in options,
        "today's network": before.baseline.today and not after.baseline.today,
        "the one-time costs": before.baseline.move_cost or before.baseline.opening_cost,
    }
    rules = [rule.label for rule in before.rules.in_force if rule not in after.rules.in_force]
    return rules + [label for label, lost in others.items() if lost]
