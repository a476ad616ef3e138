"""The Costs tab: what the cost is made of, and how near the load is to its switches."""

import pandas as pd
import streamlit as st

from starsite.figures import style
from starsite.model.formatting import format_share
from starsite.model.plan import Plan
from starsite.model.results.coverage import load_within, mean_distance

_PARTS = {"access": "Access links", "backbone": "Backbone", "switches": "Switches"}


def show_breakdown(plan: Plan) -> None:
    scenario, (left, right) = plan.scenario, st.columns(2)
    parts = [(scenario.reword(_PARTS[part]), cost) for part, cost in plan.breakdown.items()] + [
        ("Total", plan.cost)
    ]
    if scenario.cost_model.minimax:
        parts = [("Dearest link", plan.cost)]
    rows = [
        (name, scenario.measure.describe(cost), format_share(cost / (plan.cost or 1))) for name, cost in parts
    ]
    left.dataframe(pd.DataFrame(rows, columns=["Part", "Cost", "Share"]), hide_index=True)
    if bands := [
        (style.format_distance(far, scenario), format_share(load)) for far, load in load_within(plan)
    ]:
        right.dataframe(pd.DataFrame(bands, columns=["Load within", "Share"]), hide_index=True)
        mean = style.format_distance(mean_distance(plan), scenario)
        right.caption(
            scenario.reword("Of its switch, by each site's primary link. ")
            + f"The average distance, weighted by load, is {mean}."
        )
