"""The sidebar's folded section that weighs the sites by the traffic between them."""

from functools import partial
from typing import BinaryIO

import streamlit as st

from starsite.files.inputs.flows import LEAST_EXPONENT, weigh_by_flows, with_economies
from starsite.model.errors import StarsiteError
from starsite.ui.state.preferences import brush_for
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind


def show_flows(workspace: Workspace) -> None:
    exponent = workspace.scenario.sites.flow_exponent
    with st.expander("Flows", icon=":material/sync_alt:"):
        st.file_uploader(
            "Traffic between sites",
            help="Columns named from, to and flow, or a matrix with a row and a column for each site.",
            **bind(workspace, "flows", None, partial(_open_flows, workspace)),
        )
        if exponent is None:
            st.caption("Each site's inflow plus outflow becomes its weight.")
            return
        st.number_input(
            "Economies of scale",
            min_value=LEAST_EXPONENT,
            max_value=1.0,
            value=exponent,
            step=0.05,
            help="A site's weight is its inflow plus outflow to this power. At 1 there are no economies.",
            **bind(workspace, "flow_exponent", exponent, partial(_set_exponent, workspace)),
        )
        st.caption(f"The weights are flows. Twice the flow costs {2**exponent:.3g} times as much.")


def _open_flows(workspace: Workspace, upload: BinaryIO) -> None:
    before = workspace.scenario.sites
    try:
        sites = with_economies(weigh_by_flows(before, upload), before.flow_exponent or 1.0)
    except StarsiteError as error:
        workspace.file_error = str(error)
    else:
        workspace.set_options(sites=sites)
        workspace.brush = brush_for(workspace.scenario)


def _set_exponent(workspace: Workspace, exponent: float) -> None:
    workspace.edit(lambda scenario: scenario.with_options(sites=with_economies(scenario.sites, exponent)))
