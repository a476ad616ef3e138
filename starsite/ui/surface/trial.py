"""Trying the switch at a place that was clicked, and keeping it there."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import streamlit as st

from starsite.figures.style import escape_html, format_position
from starsite.figures.surface.charts import mark_height
from starsite.figures.surface.towns import name_positions
from starsite.figures.surface.wording import describe_change, describe_objections
from starsite.model.checks import Floats
from starsite.model.plan import Plan
from starsite.model.results.surface import PricedPosition, Surface
from starsite.planning.whatif.trials import try_positions
from starsite.planning.whatif.window import beside
from starsite.ui.plan.rules.edits import pin_switch, release_switch
from starsite.ui.state.edits import on_one_world
from starsite.ui.state.workspace import Workspace
from starsite.ui.surface.state import Click, SurfacePageState
from starsite.ui.widgets.binding import bind_click, bind_event

_SNAP = 0.025  # of the view: a click this near a listed place means that place

_SCRIPT = Path(__file__).with_name("clicks.js").read_text("utf-8")


def current_trial(
    workspace: Workspace, state: SurfacePageState, plan: Plan, surface: Surface
) -> PricedPosition | None:
    click = state.click
    if click is None or click.scenario is not workspace.scenario or click.switch != surface.switch:
        return None
    return trial_at(plan, surface, click.position)


def trial_at(plan: Plan, surface: Surface, position: Floats) -> PricedPosition:
    """The switch at a position in the surface's coordinates, or at a listed place right beside it."""
    geographic = plan.scenario.sites.geographic
    size = np.array([np.ptp(surface.x), np.ptp(surface.y)])
    apart = [np.hypot(*(place.position - position) / size) for place in surface.places]
    if apart and min(apart) <= _SNAP:
        place = surface.places[np.argmin(apart)]
        return replace(place, position=on_one_world(place.position, geographic))
    return try_positions(plan, surface.switch, on_one_world(position, geographic)[None])[0]


def show_trial(
    workspace: Workspace, state: SurfacePageState, plan: Plan, surface: Surface, trial: PricedPosition | None
) -> None:
    """One bar of a fixed height, so that the chart never moves under the pointer."""
    scenario, name = plan.scenario, plan.network.names[surface.switch]
    with st.container(key="trial", horizontal=True, vertical_alignment="center"):
        if trial is not None:
            st.html(_describe(plan, surface, trial))
            st.button(
                "Keep it here",
                icon=":material/push_pin:",
                type="primary",
                disabled=bool(trial.objections),
                help=scenario.reword("Pins the switch here and plans the rest again. Undo takes it back."),
                **bind_click(workspace, _keep, workspace, state, state.click, trial),
            )
            st.button("Cancel", type="tertiary", **bind_click(workspace, setattr, state, "click", None))
            return
        invitation = scenario.reword("Point at a place to see its extra cost. Click to try the switch there.")
        if surface.pinned is None:
            st.html(f'<p role="status">{escape_html(invitation)}</p>')
            return
        st.html(f'<p role="status"><b>{escape_html(name)}</b> is pinned.<br>{escape_html(invitation)}</p>')
        st.button(
            "Release",
            help=scenario.reword("Lets the plan place this switch. Undo takes it back."),
            **bind_click(workspace, _release, workspace, workspace.revision, surface.switch),
        )


def follow_clicks(
    workspace: Workspace, state: SurfacePageState, plan: Plan, surface: Surface, trial: PricedPosition | None
) -> None:
    """Hear clicks on the chart, and have the browser mark the trial on it."""
    scenario, tried = workspace.scenario, None
    if trial is not None:
        middle = np.array([surface.x.mean(), surface.y.mean()])
        position = beside(trial.position, middle, scenario.sites.geographic)
        tried = {"x": position[0], "y": position[1], "z": mark_height(plan, surface, position)}

    def receive(position: list[float] | None) -> None:
        if position:
            state.click = Click(scenario, surface.switch, np.array(position, dtype=float))

    listener = st.components.v2.component("starsite_surface_clicks", js=_SCRIPT)
    with st.container(key="clicks"):
        listener(data={"tried": tried}, **bind_event(workspace, "surface-clicks", "click", receive))


def _describe(plan: Plan, surface: Surface, trial: PricedPosition) -> str:
    scenario = plan.scenario
    place = trial.name or name_positions(scenario, surface, trial.position[None])[0]
    position = format_position(trial.position, scenario.sites.geographic)
    verdict, words = "allowed", "The rules allow it." if scenario.rules.in_force else ""
    if trial.objections:
        verdict, words = "barred", f"Not allowed. {describe_objections(scenario, trial.objections)}."
    details = [f"Total {scenario.measure.describe(trial.cost)}", *[position] * (position != place)]
    return (
        f'<p role="status"><b>{escape_html(place)}: {escape_html(describe_change(plan, trial.cost))}</b> '
        f"{'' if abs(trial.cost - plan.cost) <= 1e-9 * plan.cost else 'than the plan'}<br>"
        f'<span class="{verdict}">{escape_html(words)}</span> {escape_html(" · ".join(details))}</p>'
    )


def _keep(workspace: Workspace, state: SurfacePageState, click: Click, trial: PricedPosition) -> None:
    # The second click of a double click finds the scenario changed, and the switches renumbered.
    if click.scenario is not workspace.scenario:
        return
    if workspace.edit(lambda scenario: pin_switch(scenario, click.switch, trial.position, trial.name)):
        state.switch, state.click = min(click.switch, click.scenario.existing_count), None


def _release(workspace: Workspace, revision: int, switch: int) -> None:
    if revision == workspace.revision:
        workspace.edit(lambda scenario: release_switch(scenario, switch))
