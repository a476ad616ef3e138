"""The Costs tab: what the cost is made of, and how near the load is to its switches."""

import pandas as pd
import streamlit as st

from starsite.figures import style
from starsite.model.plan import Plan
from starsite.model.results.coverage import load_within

_PARTS = {"access": "Access links", "backbone": "Backbone", "switches": "Switches"}


def show_breakdown(plan: Plan) -> None:
    scenario, (left, right) = plan.scenario, st.columns(2)
    share = st.column_config.ProgressColumn("Share", format="percent", min_value=0, max_value=1, color="blue")
    parts = [(_PARTS[part], cost) for part, cost in plan.breakdown.items()] + [("Total", plan.cost)]
    if scenario.cost_model.minimax:
        parts = [("Dearest link", plan.cost)]
    rows = [(name, scenario.measure.describe(cost), cost / (plan.cost or 1)) for name, cost in parts]
    left.dataframe(
        pd.DataFrame(rows, columns=["Part", "Cost", "share"]), hide_index=True, column_config={"share": share}
    )
    if bands := [(style.format_distance(far, scenario), load) for far, load in load_within(plan)]:
        right.dataframe(
            pd.DataFrame(bands, columns=["Load within", "share"]),
            hide_index=True,
            column_config={"share": share},
        )
        right.caption("Of its switch, by each site's primary link.")
