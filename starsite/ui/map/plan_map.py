"""The Plan page's map, on which sites are added, moved and edited, and switches are pinned."""

from functools import partial

from starsite.figures.scene import network_scene
from starsite.planning.pricing import rates
from starsite.ui.advice import describe_pins, near_best_regions
from starsite.ui.map.cards import selected_card
from starsite.ui.map.component import Editing, show_map
from starsite.ui.map.events import apply_event
from starsite.ui.workspace import Workspace

# All of the window below the figures, but for a glimpse of the tables' tabs.
_HEIGHT = "max(380px, 100vh - 218px)"


def show_plan_map(workspace: Workspace) -> None:
    scenario, status = workspace.scenario, workspace.status()
    plan = status.plan
    regions = near_best_regions(plan) if plan and workspace.display.regions else []
    hint = "Click to add a site · drag a site to move it, or a switch to pin it"
    editing = Editing(
        on_event=partial(apply_event, workspace),
        hint=hint if len(scenario.sites) else "Click anywhere to add your first site",
        banner=describe_pins(scenario.existing_count, status) if scenario.existing_count else None,
        card=selected_card(workspace, plan),
    )
    scene = network_scene(scenario, rates(scenario), plan, regions)
    show_map(workspace, scene, key="plan-map", height=_HEIGHT, editing=editing)
