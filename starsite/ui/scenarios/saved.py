"""Naming, opening and deleting saved scenarios. Each change can be undone."""

from dataclasses import replace

from starsite.model.project import Project, Saved
from starsite.planning.evaluate.restore import restore_saved
from starsite.ui.state.workspace import Workspace

CURRENT, TODAY = "Current plan", "Today's network"
_EXISTING = "Existing switches alone"
LONGEST_NAME = 60
MOST_SAVED = 30


def existing_name(workspace: Workspace) -> str:
    return workspace.scenario.reword(_EXISTING)


def saved_in(project: Project) -> tuple[Saved, ...]:
    """Scenarios are told apart by name, and a file that was edited by hand may repeat one."""
    named: dict[str, Saved] = {}
    for each in restore_saved(project):
        name, number = each.name, 1
        while name in (CURRENT, TODAY, *named):
            number += 1
            name = f"{each.name} ({number})"
        named[name] = replace(each, name=name)
    return tuple(named.values())


def save(workspace: Workspace, name: str) -> None:
    saved, plan = workspace.study.saved, workspace.finished_plan()
    if plan is None:
        workspace.refusal = "Only a finished plan can be saved."
    elif len(saved) >= MOST_SAVED:
        workspace.refusal = f"A project holds up to {MOST_SAVED} scenarios. Delete one first."
    elif name := _free_name(workspace, name):
        workspace.set_saved((*saved, Saved(name, workspace.study.title, workspace.scenario, plan)))


def rename(workspace: Workspace, which: Saved, name: str) -> None:
    if name.strip() == which.name or not (name := _free_name(workspace, name)):
        return
    workspace.set_saved(replace(each, name=name) if each is which else each for each in workspace.study.saved)
    state = workspace.scenarios_page
    state.baseline, state.alternative = (
        name if side == which.name else side for side in (state.baseline, state.alternative)
    )


def delete(workspace: Workspace, which: Saved) -> None:
    kept = [each for each in workspace.study.saved if each is not which]
    if len(kept) < len(workspace.study.saved):  # a double click is one step to undo
        workspace.set_saved(kept)


def reopen(workspace: Workspace, which: Saved) -> None:
    if which.plan is None:
        workspace.open(which.title, which.scenario)
    else:
        workspace.choose(which.plan, which.title)


def _free_name(workspace: Workspace, name: str) -> str:
    """The name without stray spaces, or nothing if it is refused."""
    name = " ".join(name.split())
    if not name:
        workspace.refusal = "Give the scenario a name."
    elif name in (CURRENT, TODAY, existing_name(workspace), *(each.name for each in workspace.study.saved)):
        workspace.refusal = f'The name "{name}" is taken. Choose another.'
        return ""
    return name
