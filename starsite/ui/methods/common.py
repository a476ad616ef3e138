"""What the sections of the Methods page share."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from starsite.model.scenario import Scenario
from starsite.planning.papers.compare_one import scattered_sites
from starsite.ui.plan.rules.summary import rules_in_words
from starsite.ui.state.workspace import Workspace

CHART_TOOLS = {"displaylogo": False, "modeBarButtons": [["toImage"]]}

_scattered = lru_cache(maxsize=4)(scattered_sites)


@lru_cache(maxsize=4)  # the comparisons are remembered by their scenario's identity
def _plain(scenario: Scenario) -> Scenario:
    """The papers' methods know only one price for each unit of straight distance."""
    tariff = scenario.cost_model.tariff
    flat = replace(tariff, tiers=tuple(replace(tier, fixed=0.0, bands=()) for tier in tariff.tiers))
    return scenario.with_options(tariff=flat, circuity=1.0, billed_miles=False)


def choose_sites(workspace: Workspace) -> Scenario:
    source = st.sidebar.segmented_control(
        "Sites", ["Yours", "Random"], default="Yours", required=True, width="stretch"
    )
    if source == "Yours":
        scenario = workspace.scenario
        if rules_in_words(scenario):
            st.sidebar.caption(
                "Your rules are left out here, and each tier costs its first price per distance."
            )
        return _plain(scenario)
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
