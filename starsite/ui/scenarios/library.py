"""The list of saved scenarios, in the sidebar."""

import streamlit as st

from starsite.figures import style
from starsite.figures.studies.returns import count_switches
from starsite.model.project import Saved
from starsite.ui.scenarios import saved
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind, bind_click, bind_submit


def show_library(workspace: Workspace) -> None:
    plan, scenarios = workspace.finished_plan(), workspace.study.saved
    usual = _usual_name(workspace)
    with st.form("save-scenario", clear_on_submit=True, border=False):
        st.text_input(
            "Save the current plan as", key="scenario-name", placeholder=usual, max_chars=saved.LONGEST_NAME
        )
        st.form_submit_button(
            "Save scenario",
            icon=":material/bookmark_add:",
            type="primary",
            width="stretch",
            disabled=plan is None,
            help=None if plan else "Only a finished plan can be saved.",
            **bind_submit(
                workspace, "scenario-name", lambda name: saved.save(workspace, name.strip() or usual)
            ),
        )
    for number, each in enumerate(scenarios):
        _entry(workspace, number, each)
    st.caption("Saved scenarios keep their sites, settings and plan. They are part of the project download.")


def _usual_name(workspace: Workspace) -> str:
    stem = count_switches(workspace.scenario, (workspace.current_plan() or workspace).scenario.switches)
    taken = {each.name for each in workspace.study.saved}
    names = (stem, *(f"{stem} ({number})" for number in range(2, len(taken) + 2)))
    return next(name for name in names if name not in taken)


def _entry(workspace: Workspace, number: int, each: Saved) -> None:
    about = "Its plan did not match. Open it to plan afresh."
    if plan := each.plan:
        switches = count_switches(plan.scenario, plan.scenario.switches)
        about = f"{switches} · {plan.scenario.measure.describe(plan.cost)}"
    # Keyed by the scenario itself, so that a second click on Delete cannot hit the one that moved up.
    key, args = f"saved-{id(each)}", (workspace, each)
    with st.container(border=True, gap="xxsmall"):
        name, about = style.escape_html(each.name), style.escape_html(about)
        st.html(f'<div class="saved"><b>{name}</b><span>{about}</span></div>')
        with st.container(horizontal=True, wrap=False, horizontal_alignment="distribute"):
            st.button(
                "Open", key=f"{key}-open", type="tertiary", **bind_click(workspace, saved.reopen, *args)
            )
            with st.popover("Rename", type="tertiary"):
                st.text_input(
                    "New name",
                    each.name,
                    max_chars=max(saved.LONGEST_NAME, len(each.name)),
                    **bind(workspace, f"name-{number}", each.name, lambda new: saved.rename(*args, new)),
                )
            st.button(
                "Delete", key=f"{key}-delete", type="tertiary", **bind_click(workspace, saved.delete, *args)
            )
