"""Uncertain demand: how far the switches move, and what the present plan could lose."""

from functools import partial

import numpy as np
import streamlit as st

from starsite.figures import style
from starsite.figures.studies.findings import demand_finding, loss_figures
from starsite.figures.studies.maps import demand_scene
from starsite.model.plan import Plan
from starsite.model.results.studies import DemandStudy
from starsite.planning.evaluate.pricing import rates
from starsite.planning.studies.demand import MOST_SAMPLES, vary_demand
from starsite.ui.map.component import show_map
from starsite.ui.scenarios import common
from starsite.ui.scenarios.questions import demand_question
from starsite.ui.scenarios.runner import Watch
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind_field

_SMALL = 2_500  # sites times samples; up to this the study starts by itself


def show(workspace: Workspace) -> None:
    state, reword = workspace.scenarios_page, workspace.scenario.reword
    with st.sidebar:
        st.slider(
            "Demand varies by up to",
            1,
            100,
            state.spread,
            format="%d%%",
            **bind_field(workspace, state, "spread"),
        )
        st.number_input(
            "Samples", 1, MOST_SAMPLES, state.samples, 10, **bind_field(workspace, state, "samples")
        )
        st.caption(
            reword(
                "In each sample, every site's demand goes up or down by its own random share, and the "
                "switches are placed again. The loss is what your switches, kept where they are, "
                "cost more than those."
            )
        )
    if (plan := common.plan_to_study(workspace)) is None:
        return
    spread, samples = state.spread / 100, state.samples

    def work(watch: Watch) -> DemandStudy:
        with common.workers() as executor:
            return vary_demand(plan, spread, samples, executor, watch)

    small = len(plan.scenario.sites) * samples <= _SMALL
    task = f"Plan for {style.format_count(samples, 'random demand')}"
    if study := common.study(state.demand, demand_question(workspace, plan), work, task, small):
        common.show_finding(*demand_finding(plan, study))
        common.show_figures(*loss_figures(plan, study))
        show_map(
            workspace,
            demand_scene(plan, rates(plan.scenario), study),
            key="demand-map",
            height=common.MAP_HEIGHT,
        )
        st.caption(
            reword(
                "Each dot is where one sample put the switch of that color. Zoom in to see a tight cluster."
            )
        )
        _table(plan, study)


def _table(plan: Plan, study: DemandStudy) -> None:
    labels = ("Median move", "95th percentile", "Farthest move")
    moves = dict(zip(labels, np.percentile(study.shifts, (50, 95, 100), axis=0).round(6), strict=True))
    st.markdown(plan.scenario.reword("**How far each switch wanders**"))
    common.show_table(
        {plan.scenario.reword("Switch"): common.switch_labels(plan), **moves},
        dict.fromkeys(moves, partial(style.format_distance, scenario=plan.scenario)),
    )
