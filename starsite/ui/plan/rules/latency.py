"""The controls of the latency limit, and of the estimate that it rests on."""

import streamlit as st

from starsite.ui.plan.rules.amount import show_amount
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind_option


def show_latency(workspace: Workspace) -> None:
    show_amount(
        workspace,
        "max_latency",
        "Longest round trip (ms, estimated)",
        "A reach, stated as the time from a site to its switch and back. Backup links count.",
        step=5.0,
    )
    st.caption("A round trip is estimated from the direct distance, as the sum of:")
    for option, label in (("latency_fixed", "Fixed part (ms)"), ("latency_per_1000km", "Per 1,000 km (ms)")):
        value = float(getattr(workspace.scenario.latency, option))
        st.number_input(
            label, min_value=0.0, value=value, step=1.0, format="%g", **bind_option(workspace, option, value)
        )
