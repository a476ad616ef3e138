"""The One switch section: a comparison of the published methods, and Chen's way to the minimax point."""

from collections.abc import Sequence
from functools import lru_cache

import pandas as pd
import streamlit as st

from geo import outlines
from starsite.figures.methods.one_switch import VIEWS, error_figure, paths_figure
from starsite.figures.style import escape_markdown, format_distance, format_position
from starsite.figures.surface.palette import DARK, LIGHT
from starsite.model.errors import StarsiteError
from starsite.model.formatting import format_number, format_share
from starsite.model.methods import METHODS
from starsite.model.results.compare_one import OneSwitchComparison
from starsite.model.scenario import Scenario
from starsite.planning.papers import compare_one
from starsite.ui.methods.common import CHART_TOOLS, WARMING_UP, choose_sites, explain_methods
from starsite.ui.state.workspace import Workspace

_PATHS_HEIGHT, _ERRORS_HEIGHT = 520, 320
_MINIMAX = (
    ("Exact minimax point", "Finds the place where the dearest link is as cheap as it can be."),
    (
        "Chen",
        "Makes the sum of every link's cost to the power N least, so that the dearest link counts most.",
    ),
)

# Choosing what to show must not run the comparison again. A scenario is frozen, so it can be its own key.
_compare_methods = lru_cache(maxsize=4)(compare_one.compare_for_one)
_compare_minimax = lru_cache(maxsize=2)(compare_one.compare_for_minimax)


def show(workspace: Workspace) -> None:
    goal = st.sidebar.segmented_control(
        "Goal", ["Least total", "Minimax"], default="Least total", required=True, width="stretch"
    )
    scenario = choose_sites(workspace)
    if not len(scenario.sites):
        st.info("There are no sites yet. Add some on the Plan page, or choose random ones.")
        return
    try:
        (_show_minimax if goal == "Minimax" else _show_least_total)(scenario)
    except StarsiteError as error:
        st.warning(escape_markdown(str(error)), icon=":material/warning:")


def _show_least_total(scenario: Scenario) -> None:
    start = st.sidebar.selectbox("Start from", ["A far corner", "The center of gravity"])
    shown = st.sidebar.pills(
        "Methods",
        compare_one.ONE_SWITCH_METHODS,
        selection_mode="multi",
        default=compare_one.ONE_SWITCH_METHODS,
        format_func=lambda name: METHODS[name].title,
    )
    with st.spinner(WARMING_UP):
        comparison = _compare_methods(scenario, start == "A far corner")
    shown = [name for name in compare_one.ONE_SWITCH_METHODS if name in shown]
    _show_results(
        comparison,
        shown,
        "Newton (the default)",
        [(METHODS[name].title, METHODS[name].summary) for name in ("newton", *shown)],
        "Each method places one switch for the plain sum of weight times distance, whatever the plan's "
        "settings, and stops at a step under a millionth of the sites' extent. "
        "Each has run once before it is timed. "
        "Only the default is compiled, so its time is not a like-for-like comparison.",
    )


def _show_minimax(scenario: Scenario) -> None:
    with st.spinner(WARMING_UP):
        comparison = _compare_minimax(scenario)
    _show_results(
        comparison,
        list(comparison.runs),
        "Exact minimax point",
        _MINIMAX,
        "The cost here is that of the dearest link. A higher power comes closer to its least value, and "
        "takes more iterations.",
    )


def _show_results(
    comparison: OneSwitchComparison,
    shown: list[str],
    exact: str,
    summaries: Sequence[tuple[str, str]],
    explanation: str,
) -> None:
    if comparison.plan.cost == 0:
        words = "A switch on the only site that costs anything is free, so there is nothing to compare."
        st.info(comparison.plan.scenario.reword(words))
        return
    palette, scenario = DARK if st.context.theme.type == "dark" else LIGHT, comparison.plan.scenario
    paths = paths_figure(comparison, shown, palette, st.sidebar.radio("Zoom to", VIEWS))
    st.plotly_chart(paths, height=_PATHS_HEIGHT, config=CHART_TOOLS)
    st.dataframe(_table(comparison, shown, exact), hide_index=True, height="content")
    left, right = st.container(key="method-charts").columns(2)
    with left:
        explain_methods(scenario, summaries)
    errors = error_figure(comparison, shown, palette, long_runs=scenario.cost_model.minimax)
    right.plotly_chart(errors, height=_ERRORS_HEIGHT, config=CHART_TOOLS)
    notes = [
        scenario.reword(explanation),
        "The numbers on a path count its steps. Drag a box to zoom, double-click to go back.",
    ]
    if scenario.metric.curved:
        notes.append("The methods run on the plane that keeps distances from the best position true.")
    if scenario.sites.geographic:
        notes.append(outlines.CREDIT)
    st.caption(" ".join(notes))


def _milliseconds(seconds: float | None) -> str:
    return "" if seconds is None else f"{format_number(round(seconds * 1000, 3 if seconds < 1e-4 else 1))} ms"


def _table(comparison: OneSwitchComparison, shown: list[str], exact: str) -> pd.DataFrame:
    best, scenario = comparison.plan.cost, comparison.plan.scenario
    measure = scenario.measure
    position = format_position(comparison.plan.network.positions[0], scenario.sites.geographic)
    rows = [(exact, measure.format_exact(best), "", f"at {position}", "", _milliseconds(comparison.seconds))]
    for run in (comparison.runs[name] for name in shown):
        excess = run.costs[-1] / best - 1
        rows.append(
            (
                run.title,
                measure.format_exact(run.costs[-1]),
                format_share(excess, 4) if excess >= 1e-6 else "under 0.0001%",
                format_distance(run.miss, scenario),
                f"{run.iterations:,}" + ("" if run.converged else ", not converged"),
                _milliseconds(run.seconds),
            )
        )
    cost = f"{'Dearest link' if scenario.cost_model.minimax else 'Cost'} ({measure.name})"
    return pd.DataFrame(
        rows, columns=["Method", cost, "Above the best", "From the best", "Iterations", "Time"]
    )
