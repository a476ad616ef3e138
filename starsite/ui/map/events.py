"""What each gesture on the map does to the workspace."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from starsite.ui.plan.advice import separation_to_try
from starsite.ui.plan.all_sites import make_all_redundant
from starsite.ui.plan.rules.edits import add_drawn_zone, pin_switch, release_switch
from starsite.ui.state import edits
from starsite.ui.state.workspace import Selection, Workspace


def apply_event(workspace: Workspace, event: Mapping[str, Any]) -> None:
    # Made on a map that has since lost a row, the event might hit the wrong site.
    if "index" in event and event["numbering"] != workspace.numbering:
        return
    if workspace.corners is not None:
        _draw(workspace, workspace.corners, event)
        return
    match event:
        case {"type": "add", "position": position}:
            workspace.selection = None
            workspace.edit(lambda scenario: edits.add_site(scenario, np.array(position), workspace.brush))
        case {"type": "adding", "on": on}:
            workspace.display.adding = bool(on)
        case {"type": "bands", "on": on}:
            workspace.display.regions = bool(on)
        case {"type": "select", "kind": kind, "index": index}:
            workspace.selection = Selection(kind, index)
            if kind == "switch":
                workspace.display.bands_of = index
        case {"type": "deselect"}:
            workspace.selection = None
        case {"type": "move", "kind": "site", "index": site, "position": position}:
            workspace.edit(lambda scenario: edits.move_site(scenario, site, np.array(position)))
        case {"type": "change", "index": site, "column": column, "value": value}:
            workspace.edit(lambda scenario: edits.change_site(scenario, site, **{column: value}))
        case {"type": "delete", "kind": "site", "index": site}:
            workspace.edit(lambda scenario: edits.delete_site(scenario, site))
        case {"type": "move" | "pin", "kind": "switch", "index": switch, "position": position}:
            _pin(workspace, switch, position)
        case {"type": "adopt", "index": switch, "position": position, "name": city}:
            _pin(workspace, switch, position, city)
        case {"type": "release", "index": switch}:
            workspace.edit(lambda scenario: release_switch(scenario, switch))
        case {"type": "release-all"}:
            workspace.set_options(existing=None)
        case {"type": "all-redundant"}:
            make_all_redundant(workspace)
        case {"type": "separate"}:
            if (plan := workspace.finished_plan()) and (apart := separation_to_try(plan)):
                workspace.set_options(min_separation=apart)
        case {"type": "undo"}:
            workspace.undo()
        case {"type": "redo"}:
            workspace.redo()


def _pin(workspace: Workspace, switch: int, position: list[float], *name: str) -> None:
    if workspace.edit(lambda scenario: pin_switch(scenario, switch, np.array(position), *name)):
        # A new pin takes the number after the earlier ones.
        workspace.display.bands_of = min(switch, workspace.scenario.existing_count - 1)


def _draw(workspace: Workspace, corners: list[list[float]], event: Mapping[str, Any]) -> None:
    match event:
        case {"type": "add", "position": position}:
            corners.append(position)
        case {"type": "undo"}:
            del corners[-1:]
        case {"type": "finish"}:
            if workspace.edit(lambda scenario: add_drawn_zone(scenario, corners)):
                workspace.corners = None
        case {"type": "deselect"}:
            workspace.corners = None
