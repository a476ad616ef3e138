"""The papers' experiments, rerun beside the published figures."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from starsite.figures.style import escape_markdown
from starsite.planning.papers.experiments import EXPERIMENTS
from starsite.planning.papers.experiments.experiment import Experiment, Outcome
from starsite.ui.methods.common import progress_bar


def show() -> None:
    st.sidebar.markdown(
        "Each experiment is run again here, on random sites made as its paper describes. "
        "Your own sites play no part."
    )
    everything = st.sidebar.button("Run all", icon=":material/play_arrow:", type="primary", width="stretch")
    # Everything is laid out first, so that the page does not grow under the reader while one runs.
    places = [(experiment, *_lay_out(experiment)) for experiment in EXPERIMENTS]
    outcomes: dict[str, Outcome] = st.session_state.setdefault("outcomes", {})
    for experiment, _, place in places:
        if experiment.title in outcomes:
            _show_outcome(outcomes[experiment.title], place)
    for experiment, asked, place in places:
        if asked or everything:
            outcomes[experiment.title] = experiment.run(progress_bar(place))
            _show_outcome(outcomes[experiment.title], place)


def _lay_out(experiment: Experiment) -> tuple[bool, DeltaGenerator]:
    """Whether its button was pressed, and the place for its outcome."""
    with st.container(border=True):
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            title, source = escape_markdown(experiment.title), escape_markdown(experiment.source)
            st.markdown(f"**{title}** · :gray[{source}]", width="stretch")
            asked = st.button("Run", key=f"run-{experiment.title}", icon=":material/play_arrow:")
        st.caption(escape_markdown(experiment.setup))
        return asked, st.empty()


def _show_outcome(outcome: Outcome, place: DeltaGenerator) -> None:
    with place.container():
        st.dataframe(outcome.table, hide_index=True, height="content")
        st.markdown(escape_markdown(outcome.verdict))
