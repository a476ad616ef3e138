"""The Plan page's map, on which sites are added, moved and edited, and switches are pinned."""

from dataclasses import replace
from functools import partial

from starsite.figures.map.captions import LegendEntry
from starsite.figures.map.dense_sites import is_dense
from starsite.figures.map.scene import Scene, network_scene
from starsite.figures.style import format_distance
from starsite.files.samples import SAMPLES
from starsite.model.plan import Plan
from starsite.planning.evaluate.pricing import rates
from starsite.planning.evaluate.siting import listed_places
from starsite.report.latency import shows_latency
from starsite.ui.map.cards import selected_card
from starsite.ui.map.component import Editing, Mode, show_map
from starsite.ui.map.drag_prices import drag_prices
from starsite.ui.map.events import apply_event
from starsite.ui.plan.advice import cost_layers, describe_pins, gravity_layers, remembered, separation_to_try
from starsite.ui.plan.headline import compares_with_gravity
from starsite.ui.plan.rules.edits import drawn_outline
from starsite.ui.state.workspace import Workspace

# All of the window below the one or two rows of figures, but for a glimpse of the tables' tabs.
_HEIGHT = "max(380px, 100vh - {}px)"

_drag_prices = remembered(drag_prices)


def show_plan_map(workspace: Workspace) -> None:
    scenario, status = workspace.scenario, workspace.status()
    plan, corners = status.plan, workspace.corners
    settle_adding(workspace)
    words, actions = banner(workspace)
    editing = Editing(
        on_event=partial(apply_event, workspace),
        hint=_hint(workspace),
        banner=words,
        actions=actions,
        drawing=corners is not None,
        card=selected_card(workspace, plan),
        modes=[] if corners is not None else _modes(workspace),
        prices=_drag_prices(plan) if plan else None,
    )
    scene = network_scene(
        scenario,
        rates(scenario),
        plan,
        allowed=listed_places(scenario) if len(scenario.sites) else None,
        earlier=None if plan else workspace.earlier_plan(),
        corners=drawn_outline(corners, scenario.sites.geographic) if corners else None,
        latency=shows_latency(scenario),
        painted=True,
    )
    if plan and compares_with_gravity(plan):
        scene = _with_gravity(scene, plan)
    # The bands wait for the final plan, so that they hold up no click.
    if plan and workspace.display.regions and not status.working:
        scene = _with_bands(scene, plan, workspace.display.bands_of)
    show_map(
        workspace,
        scene,
        key="plan-map",
        height=_HEIGHT.format(308 if scenario.baseline.today else 218),
        editing=editing,
    )


def _with_gravity(scene: Scene, plan: Plan) -> Scene:
    """As markers, since a layer would need a WebGL frame after every edit."""
    drawn = gravity_layers(plan)
    centers = [row["position"] for layer in drawn.layers for row in layer.data]
    return replace(scene, gravity=centers, tips=scene.tips | drawn.tips, legend=scene.legend + drawn.legend)


def _with_bands(scene: Scene, plan: Plan, switch: int) -> Scene:
    count = len(plan.network.names)
    switch = switch if switch < count else 0
    drawn = cost_layers(plan, switch)
    scene.deck.layers[:0] = drawn.layers
    whose = LegendEntry("none", plan.scenario.reword(f"For switch {switch + 1} (click another for its own):"))
    return replace(
        scene, tips=scene.tips | drawn.tips, legend=scene.legend + [whose] * (count > 1) + drawn.legend
    )


def settle_adding(workspace: Workspace) -> None:
    """Clicks start by adding sites only to a sample or an empty map, so a stray one spoils no real list."""
    display, study = workspace.display, workspace.study
    if display.adding_for != study.opening:
        display.adding_for = study.opening
        display.adding = not len(study.scenario.sites) or study.title in [each.title for each in SAMPLES]


def _modes(workspace: Workspace) -> list[Mode]:
    display, scenario = workspace.display, workspace.scenario
    modes = [Mode("adding", "Add sites", "While this is on, a click on the map adds a site.", display.adding)]
    if len(scenario.sites):
        about = "Where a switch could go, with the others staying put, for 1%, 2%, 5% or 10% more in total."
        modes.append(Mode("bands", "Cost bands", scenario.reword(about), display.regions))
    return modes


def _hint(workspace: Workspace) -> str:
    scenario, adding = workspace.scenario, workspace.display.adding
    if not len(scenario.sites):
        return "Click anywhere to add your first site" if adding else "Turn on Add sites to add your first"
    click = "Click to add a site" if adding else "Click a site for its details"
    if is_dense(scenario.sites):
        return scenario.reword(f"{click} · zoom in to drag a site · drag a switch to pin it")
    return scenario.reword(f"{click} · drag a site to move it, or a switch to pin it")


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
