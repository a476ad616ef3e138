"""The ways to start on other sites: saved work, a file, a sample, or nothing."""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from starsite import resources
from starsite.figures.style import format_count
from starsite.files.project.opening import is_project, load_project
from starsite.files.samples import SAMPLES, Sample, load_sample
from starsite.files.sites.read import read_sites
from starsite.model.errors import StarsiteError
from starsite.model.project import Project
from starsite.model.rules.settings import Rules
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.planning.evaluate.restore import STALE, restore_plan
from starsite.ui.scenarios.saved import saved_in
from starsite.ui.state.workspace import Study, Workspace


def first_workspace(saved: Project | None = None, *, resumed: bool = False) -> Workspace:
    """The saved work, or else the first sample. A new tab opens the command line's file on top of that."""
    if saved is None:
        workspace = Workspace(Study(SAMPLES[0].title, load_sample(SAMPLES[0])))
    else:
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
    before = workspace.study.saved
    workspace.open(project.title, project.scenario, saved_in(project))
    _show_stored_plan(workspace, project)
    if before:
        left = format_count(len(before), "saved scenario")
        workspace.notices += (f"Left behind with your earlier work: {left}. Undo brings that work back.",)


def _show_stored_plan(workspace: Workspace, project: Project) -> None:
    if plan := restore_plan(project):
        workspace.adopt(plan)
    elif project.had_plan:
        workspace.notices = (STALE,)


def open_sites(workspace: Workspace, title: str, sites: Sites) -> None:
    before = workspace.scenario
    workspace.open(title, after := _with_new_sites(before, sites))
    dropped = [rule.label for rule in before.rules.in_force if rule not in after.rules.in_force]
    if dropped := dropped + ["billed miles"] * before.cost_model.billed_miles:
        workspace.notices = (f"Left behind with the old sites: {', '.join(dropped)}. Undo brings them back.",)


def open_sample(workspace: Workspace, sample: Sample) -> None:
    workspace.open(sample.title, load_sample(sample))


def start_empty(workspace: Workspace) -> None:
    open_sites(workspace, "New network", Sites.at([], geographic=True))


def _with_new_sites(scenario: Scenario, sites: Sites) -> Scenario:
    """The tariff and units carry over, and so do the rules while the sites stay on the Earth.

    Existing switches and the kind of distance belong to the old sites.
    """
    switches = max(1, min(scenario.switches, len(sites)))
    bare = replace(scenario, rules=Rules()).with_options(
        sites=sites, switches=switches, distance=None, norm=2.0, billed_miles=False
    )
    if scenario.sites.geographic and sites.geographic:
        with suppress(StarsiteError):  # candidates may lie off the V&H grid of the new sites
            return replace(bare, rules=replace(scenario.rules, existing=None), auto=scenario.auto)
    return bare
