"""Following the background work from the page."""

import numpy as np
import streamlit as st

from starsite import api
from starsite.ui.state.planner import Status
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind_click

_POLL_SECONDS = 0.6
_STAGES = {"search": "Placing switches", "proof": "Proving the plan", "compare": "Pricing the pins"}


def show_progress(workspace: Workspace) -> None:
    """Say what is being worked on, and run the page again when the switches move or the work ends."""
    drawn = workspace.status()

    @st.fragment(run_every=_POLL_SECONDS if drawn.working else None)
    def follow() -> None:
        status = workspace.status()
        if status.working != drawn.working or not _same_switches(status, drawn):
            st.rerun()
        with st.container(horizontal=True, wrap=False, vertical_alignment="center", width="content"):
            st.html(workspace.scenario.reword(_progress_html(status)), width="content")
            if status.working:
                st.button(
                    "Stop",
                    icon=":material/stop_circle:",
                    type="tertiary",
                    **bind_click(workspace, workspace.stop),
                )

    follow()


def _same_switches(first: Status, second: Status) -> bool:
    if first.plan is None or second.plan is None:
        return first.plan is second.plan
    return np.array_equal(first.plan.network.positions, second.plan.network.positions)


def _progress_html(status: Status) -> str:
    if not status.working:
        return '<div class="progress" role="status"></div>'
    if api.is_compiling():
        words, bar = "First start: compiling the solver, about a minute", "<progress></progress>"
    else:
        words, bar = _STAGES[status.stage], f'<progress value="{status.fraction:.2f}"></progress>'
    return f'<div class="progress working" role="status">{words}{bar}</div>'
