"""What the parts of the Scenarios page share."""

import os
from collections.abc import Callable, Hashable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager
from typing import Any

import pandas as pd
import streamlit as st

from starsite import resources
from starsite.figures import style
from starsite.model.plan import Plan
from starsite.model.scenario import Scenario
from starsite.planning.studies.executors import cluster
from starsite.ui.autosave.session import current_session
from starsite.ui.scenarios.runner import Result, Run, Runner, Watch
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind_click

MOST_LISTED = 1_000
DOT = "\N{BLACK CIRCLE}"
MAP_HEIGHT = "max(340px, 100vh - 400px)"

_GLANCE = 0.5  # seconds; a small study is drawn once, finished
_POLL_SECONDS = 0.4


def workers() -> AbstractContextManager[Executor | None]:
    return cluster(os.environ.get(resources.SCHEDULER_VARIABLE))


def apart_from_count(scenario: Scenario) -> Hashable:
    """Equal for scenarios that differ at most in their number of switches."""
    groups = scenario.cost_model, scenario.search, scenario.rules, scenario.baseline, scenario.latency
    return scenario.sites, *groups, scenario.facility


def plan_to_study(workspace: Workspace) -> Plan | None:
    """The present plan once its switches have stopped moving. Otherwise this says why there is none."""
    status = workspace.status()
    if status.plan is not None and status.stage != "search":
        return status.plan
    if status.working:
        words = workspace.scenario.reword("This will appear as soon as the switches are placed.")
        st.info(words, icon=":material/hourglass:")
    else:
        st.info("There is no plan to study. Change the settings on the Plan page.", icon=":material/info:")
    return None


def study(
    runner: Runner[Result], question: Hashable, work: Callable[[Watch], Result], task: str, small: bool
) -> Result | None:
    """The answer, or else its progress, its error or a button. `task` reads as an order: "Plan 3 demands"."""
    run = runner.find(question)
    if run is None and small:
        run = runner.start(question, work)
        run.ended.wait(_GLANCE)
    if run is not None and run.result is not None:
        return run.result
    with st.container(border=True, key="study"):
        if run is not None and not run.stopped and run.error is None:
            _follow(run, task)
            return None
        if run is not None and run.error:
            st.warning(style.escape_markdown(run.error), icon=":material/warning:")
        else:
            st.markdown("**Stopped.**" if run else "This may take a while, so it waits for you to start it.")
        start = bind_click(current_session().workspace, runner.start, question, work)
        st.button(task, icon=":material/play_arrow:", type="primary", **start)
    return None


def _follow(run: Run[Any], task: str) -> None:
    stop = bind_click(current_session().workspace, run.stop)

    @st.fragment(run_every=_POLL_SECONDS)
    def follow() -> None:
        if not run.working:
            st.rerun()
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            st.progress(min(run.fraction, 1.0), f"{task}: {run.fraction:.0%} done")
            st.button("Stop", key="stop-study", icon=":material/stop_circle:", **stop)

    follow()


def show_finding(finding: str, remark: str = "") -> None:
    parts = map(style.escape_html, (finding, remark))
    st.html('<div class="finding"><b>{}</b><span>{}</span></div>'.format(*parts))


def show_figures(*figures: tuple[str, str, str]) -> None:
    """Each is a label, a value and a note."""
    cell = "<div><span>{}</span><b>{}</b><span>{}</span></div>"
    cells = "".join(cell.format(*map(style.escape_html, figure)) for figure in figures)
    st.html(f'<div class="figures">{cells}</div>')


def show_key(*entries: tuple[str, style.Color, str]) -> None:
    """Each is a symbol, its color and what it means."""
    entry = '<span><b aria-hidden="true" style="color: {}">{}</b> {}</span>'
    key = "".join(
        entry.format(style.css_color(color), symbol, style.escape_html(words))
        for symbol, color, words in entries
    )
    st.html(f'<div class="map-key">{key}</div>')


def show_table(
    columns: Mapping[str, Any], formats: Mapping[str, Callable[[Any], str]] | None = None, of: int = 0
) -> None:
    """Numbers stay numbers, so that they sort. `of` is how many rows there were before the list was cut."""
    table = pd.DataFrame(columns)
    written: Any = dict(formats or {})
    st.dataframe(table.style.format(written, na_rep=""), hide_index=True, placeholder="")
    if of > len(table):
        st.caption(f"The first {len(table):,} of {of:,} are listed.")


def switch_labels(plan: Plan) -> Sequence[str]:
    """Numbered as on the map, which also tells apart two of one name."""
    return [f"{number} · {name}" for number, name in enumerate(plan.network.names, 1)]
