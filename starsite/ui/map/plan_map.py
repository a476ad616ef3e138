"""The Plan page's map, on which sites are added, moved and edited, and switches are pinned."""

from functools import partial

from starsite.figures.map.dense_sites import is_dense
from starsite.figures.map.scene import network_scene
from starsite.figures.style import format_distance
from starsite.planning.evaluate.pricing import rates
from starsite.planning.evaluate.siting import listed_places
from starsite.report.latency import shows_latency
from starsite.ui.map.cards import selected_card
from starsite.ui.map.component import Editing, show_map
from starsite.ui.map.events import apply_event
from starsite.ui.plan.advice import describe_pins, near_best_regions, separation_to_try
from starsite.ui.plan.rules.edits import drawn_outline
from starsite.ui.state.workspace import Workspace

# All of the window below the one or two rows of figures, but for a glimpse of the tables' tabs.
_HEIGHT = "max(380px, 100vh - {}px)"


def show_plan_map(workspace: Workspace) -> None:
    scenario, status = workspace.scenario, workspace.status()
    plan, corners = status.plan, workspace.corners
    regions = near_best_regions(plan) if plan and workspace.display.regions else []
    hint = "Click to add a site · drag a site to move it, or a switch to pin it"
    if is_dense(scenario.sites):
        hint = "Click to add a site · zoom in to drag a site · drag a switch to pin it"
    words, actions = banner(workspace)
    editing = Editing(
        on_event=partial(apply_event, workspace),
        hint=scenario.reword(hint) if len(scenario.sites) else "Click anywhere to add your first site",
        banner=words,
        actions=actions,
        drawing=corners is not None,
        card=selected_card(workspace, plan),
    )
    scene = network_scene(
        scenario,
        rates(scenario),
        plan,
        regions,
        allowed=listed_places(scenario) if len(scenario.sites) else None,
        earlier=None if plan else workspace.earlier_plan(),
        corners=drawn_outline(corners, scenario.sites.geographic) if corners else None,
        latency=shows_latency(scenario),
    )
    show_map(
        workspace,
        scene,
        key="plan-map",
        height=_HEIGHT.format(308 if scenario.baseline.today else 218),
        editing=editing,
    )


def banner(workspace: Workspace) -> tuple[str | None, list[tuple[str, str]]]:
    """What the map says in place of its hint, and the event and label of each button there."""
    if (corners := workspace.corners) is not None:
        actions = [("finish", "Finish")] * (len(corners) >= 3) + [("undo", "Take back")] * bool(corners)
        return f"Click the zone's corners in order ({len(corners)} so far)", [
            *actions,
            ("deselect", "Cancel"),
        ]
    if workspace.earlier_plan():
        return "Faded: an earlier plan, not one for the present settings", []
    if pins := workspace.scenario.existing_count:
        return describe_pins(pins, workspace.status(), workspace.scenario.facility), [
            ("release-all", "Release all")
        ]
    scenario, plan = workspace.scenario, workspace.finished_plan()
    if scenario.rules.dual_home and len(scenario.sites) and not scenario.dual.any():
        return "Dual homing is for redundant sites, and there are none", [
            ("all-redundant", "Make all redundant")
        ]
    if plan and (apart := separation_to_try(plan)):
        keep = f"Keep them {format_distance(apart, scenario)} apart"
        return scenario.reword("One outage could take both of a site's switches"), [("separate", keep)]
    return None, []
