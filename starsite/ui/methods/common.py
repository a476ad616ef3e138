"""What the sections of the Methods page share."""

from collections.abc import Callable
from functools import lru_cache

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from starsite.model.scenario import Scenario
from starsite.planning.race import scattered_sites
from starsite.ui.workspace import Workspace

CHART_TOOLS = {"displaylogo": False, "modeBarButtons": [["toImage"]]}

_scattered = lru_cache(maxsize=4)(scattered_sites)


def choose_sites(workspace: Workspace) -> Scenario:
    source = st.sidebar.segmented_control(
        "Sites", ["Yours", "Random"], default="Yours", required=True, width="stretch"
    )
    if source == "Yours":
        return workspace.scenario
    left, right = st.sidebar.columns(2)
    return _scattered(left.number_input("How many", 3, 100_000, 10), right.number_input("Seed", 0, 10**9, 0))


def progress_bar(place: DeltaGenerator) -> Callable[[float], None]:
    shown = 0
    place.progress(shown)

    def watch(share: float) -> None:
        nonlocal shown
        if (percent := min(int(100 * share), 100)) != shown:
            shown = percent
            place.progress(shown)

    return watch
