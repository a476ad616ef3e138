"""The Several switches section: a comparison of the methods, and a look inside two of them."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from geo import outlines
from starsite.figures.methods.several_switches import joint_distance_figure, paths_figure, turns_figure
from starsite.figures.style import escape_markdown
from starsite.figures.surface.palette import DARK, LIGHT, Palette
from starsite.model.formatting import format_share
from starsite.model.methods import METHODS
from starsite.model.results.compare_several import SeveralComparison
from starsite.model.scenario import Scenario
from starsite.planning.papers.compare_several import MOST_TURNS, compare_for_several, methods_for
from starsite.ui.methods.common import CHART_TOOLS, WARMING_UP, choose_sites, explain_methods, progress_bar
from starsite.ui.state.workspace import Workspace

_MOST_SWITCHES = 50
_QUICK_FOR_DREZNER = 600  # sites; with more, it runs only when chosen


def show(workspace: Workspace) -> None:
    scenario = choose_sites(workspace)
    if len(scenario.sites) < 3:
        st.info("A race needs three sites or more. Add some on the Plan page, or choose random ones.")
        return
    switches = st.sidebar.number_input(scenario.reword("Switches"), 2, _MOST_SWITCHES, 2)
    fitting = methods_for(switches)
    quick = [name for name in fitting if name != "drezner" or len(scenario.sites) <= _QUICK_FOR_DREZNER]
    chosen = st.sidebar.pills(
        "Methods", fitting, selection_mode="multi", default=quick, format_func=str.title
    )
    if switches > 2:
        st.sidebar.caption(scenario.reword("Drezner's method and the rotations place exactly two switches."))
    if switches > len(scenario.sites):
        st.info(scenario.reword(f"{len(scenario.sites)} sites cannot use {switches} switches. Choose fewer."))
    elif not chosen:
        st.info("Choose a method or more in the sidebar.")
    else:
        _show_comparison(_compare(scenario, switches, [name for name in fitting if name in chosen]))


def _compare(scenario: Scenario, switches: int, methods: list[str]) -> SeveralComparison:
    """The page runs again whenever the plan behind it changes, and the comparison need not."""
    asked, place = (scenario, switches, methods), st.empty()
    if st.session_state.get("comparison", (None,))[0] != asked:
        with st.spinner(WARMING_UP):
            st.session_state.comparison = asked, compare_for_several(*asked, progress_bar(place))
        place.empty()
    comparison: SeveralComparison = st.session_state.comparison[1]
    return comparison


def _show_comparison(comparison: SeveralComparison) -> None:
    reword = comparison.scenario.reword
    for refusal in comparison.refusals:
        st.warning(escape_markdown(refusal), icon=":material/warning:")
    if not comparison.entries:
        return
    if comparison.best.cost == 0:
        st.info(
            reword("Every site that costs anything can have its own switch, so there is nothing to compare.")
        )
        return
    palette = DARK if st.context.theme.type == "dark" else LIGHT
    close = st.sidebar.toggle("Zoom to the paths", True)
    st.plotly_chart(paths_figure(comparison, palette, close=close), height=460, config=CHART_TOOLS)
    st.dataframe(_table(comparison), hide_index=True, height="content")
    methods = [METHODS[name] for name in comparison.entries]
    explain_methods(comparison.scenario, [(method.title, method.summary) for method in methods])
    notes = [
        "The methods place the switches for the plain sum of weight times distance, whatever the plan's "
        "settings. A line follows a switch to where it ends; for Drezner's method and the rotations, through "
        "each best split so far. An iteration places all the switches once. The thin lines are the links "
        "of the cheapest plan. Each method has run once before it is timed."
    ]
    if comparison.scenario.metric.curved:
        notes.append("The papers' methods run on a plane fitted to the sites; the table has true costs.")
    if comparison.scenario.sites.geographic:
        notes.append(outlines.CREDIT)
    st.caption(reword(" ".join(notes)))
    if details := _detail_figures(comparison, palette):
        for column, (title, figure, caption) in zip(st.columns(len(details)), details, strict=True):
            column.markdown(f"**{title}**")
            column.plotly_chart(figure, height=380, config=CHART_TOOLS)
            column.caption(reword(caption))
    if comparison.turns is None and comparison.entries.keys() & {"rotation", "fibonacci"}:
        st.caption(f"The rotation's cost at each angle is drawn for up to {MOST_TURNS:,} sites.")


def _detail_figures(comparison: SeveralComparison, palette: Palette) -> list[tuple[str, go.Figure, str]]:
    details = []
    if (turns := comparison.turns) is not None:
        missed = turns.costs[turns.probes].min() / turns.costs.min() - 1
        caption = (
            "A line through the best single switch splits the sites, and each half gets a switch. The "
            f"Fibonacci search looks at {len(turns.probes)} of the {len(turns.costs):,} splits, and "
            + ("finds the cheapest." if missed < 1e-9 else f"ends {format_share(missed)} above the cheapest.")
        )
        details.append(
            ("The rotation's cost at each angle", turns_figure(comparison, turns, palette), caption)
        )
    if comparison.memberships is not None:
        caption = (
            "The joint distance blends a place's distances to all the switches. The method makes its "
            "weighted sum over the sites least. Point at a site to see how likely it is to belong to each."
        )
        figure = joint_distance_figure(comparison, comparison.memberships, palette)
        details.append(("The probabilistic method's joint distance", figure, caption))
    return details


def _table(comparison: SeveralComparison) -> pd.DataFrame:
    measure, rows = comparison.scenario.measure, []
    for name, entry in comparison.entries.items():
        excess = entry.cost / comparison.best.cost - 1
        iterations = "" if entry.iterations is None else f"{entry.iterations:,}"
        rows.append(
            (
                METHODS[name].title + (" (the default)" if METHODS[name].default else ""),
                measure.format_exact(entry.cost),
                "none, proven" if entry.exact else format_share(excess, 4) if excess >= 5e-7 else "none",
                iterations + (", not converged" if entry.cut_short else ""),
                f"{entry.seconds * 1000:,.1f} ms",
            )
        )
    cost = f"Cost, {measure.unit}"
    return pd.DataFrame(rows, columns=["Method", cost, "Above the cheapest", "Iterations", "Time"])
