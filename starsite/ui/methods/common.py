"""What the sections of the Methods page share."""

from collections.abc import Callable, Iterable
from functools import lru_cache

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from starsite.figures.style import escape_markdown
from starsite.model.scenario import Scenario
from starsite.planning.papers.compare_one import scattered_sites
from starsite.ui.plan.rules.summary import rules_in_words
from starsite.ui.state.workspace import Workspace

CHART_TOOLS = {"displaylogo": False, "modeBarButtons": [["toImage"]]}
WARMING_UP = (
    "Running each method once before timing it. On a new installation this waits for the compiler, "
    "which can take a minute."
)


@lru_cache(maxsize=4)  # the comparisons are remembered by their scenario's identity
def _scattered(count: int, seed: int, facility: str) -> Scenario:
    return scattered_sites(count, seed).with_options(facility=facility)


def choose_sites(workspace: Workspace) -> Scenario:
    source = st.sidebar.segmented_control(
        "Sites", ["Yours", "Random"], default="Yours", required=True, width="stretch"
    )
    scenario = workspace.scenario
    if source == "Yours":
        if rules_in_words(scenario):
            tiers = ", and each tier costs its first price per distance" * bool(scenario.sites.tier_names)
            st.sidebar.caption(f"Your rules are left out here{tiers}.")
        return scenario
    left, right = st.sidebar.columns(2)
    count, seed = left.number_input("How many", 3, 100_000, 10), right.number_input("Seed", 0, 10**9, 0)
    return _scattered(count, seed, scenario.facility)


def explain_methods(scenario: Scenario, methods: Iterable[tuple[str, str]]) -> None:
    """Each is a title and a sentence."""
    lines = [f"- **{title}.** {escape_markdown(scenario.reword(words))}" for title, words in methods]
    st.markdown("\n".join(lines))


def progress_bar(place: DeltaGenerator) -> Callable[[float], None]:
    shown = 0
    place.progress(shown)

    def watch(share: float) -> None:
        nonlocal shown
        if (percent := min(int(100 * share), 100)) != shown:
            shown = percent
            place.progress(shown)

    return watch
