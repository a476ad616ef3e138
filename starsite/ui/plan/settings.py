"""The sidebar's Settings tab."""

from functools import partial

import streamlit as st

from starsite.model.changes.units import change_units
from starsite.model.metrics import METRICS
from starsite.model.settings import HIGHEST_POWER
from starsite.model.site_columns import LOAD, SERVED_BY
from starsite.ui.plan.flows import show_flows
from starsite.ui.state.preferences import is_tile_address
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind, bind_field, bind_option

_DISTANCES = {name: metric.title for name, metric in METRICS.items() if metric.geographic}
_GOALS = {False: "The total cost", True: "The dearest link"}
_UNITS = {"mi": "Miles", "km": "Kilometers"}


def show_settings(workspace: Workspace) -> None:
    with st.container(gap="xsmall"):
        with st.expander("Distance", icon=":material/straighten:"):
            _distance(workspace)
        with st.expander("Cost model", icon=":material/function:"):
            _cost_model(workspace)
        with st.expander("More columns", icon=":material/view_column:"):
            _more_columns(workspace)
        show_flows(workspace)
        with st.expander("Street map", icon=":material/map:"):
            _street_map(workspace)


def _more_columns(workspace: Workspace) -> None:
    display = workspace.display
    st.caption("Each is shown anyway while a site uses it.")
    st.toggle(
        "Link tiers",
        display.tiers,
        help="Price each link by its kind of line, from a tariff.",
        **bind(workspace, "tiers", display.tiers, workspace.ask_for_tiers),
    )
    for column in (LOAD, SERVED_BY):
        st.toggle(
            column.label,
            getattr(display, column.key),
            help=workspace.scenario.reword(column.description),
            **bind_field(workspace, display, column.key),
        )


def _distance(workspace: Workspace) -> None:
    scenario = workspace.scenario
    if scenario.units is None:
        st.caption("These sites have x and y, so distances are straight lines in the file's own units.")
        return
    st.radio(
        "Measured on",
        _DISTANCES,
        index=list(_DISTANCES).index(scenario.metric.name),
        format_func=_DISTANCES.__getitem__,
        help="V&H is the grid by which North American carriers bill mileage.",
        **bind_option(workspace, "distance", scenario.metric.name),
    )
    st.radio(
        "Shown in",
        _UNITS,
        index=list(_UNITS).index(scenario.units),
        format_func=_UNITS.__getitem__,
        help="The rules' distances and prices are converted, so the plan stays the same.",
        **bind(workspace, "units", scenario.units, partial(_set_units, workspace)),
    )


def _set_units(workspace: Workspace, units: str) -> None:
    scenario, tiered = workspace.scenario, workspace.scenario.sites.tiered
    mixed = tiered.any() and not tiered.all() and scenario.cost_model.rate is None
    if workspace.edit(partial(change_units, units=units)) and mixed:
        rate = workspace.scenario.measure.prices.per(units)
        workspace.notices = (f"The plan may change: a weight without a tier is now {rate}.",)


def _cost_model(workspace: Workspace) -> None:
    scenario = workspace.scenario
    model = scenario.cost_model
    st.radio(
        "Make least",
        _GOALS,
        index=int(model.minimax),
        format_func=_GOALS.__getitem__,
        help="The dearest link is the one with the largest weight times distance.",
        **bind(workspace, "minimax", model.minimax, lambda on: workspace.set_options(minimax=on, power=1.0)),
    )
    st.number_input(
        "Power of distance",
        0.01,
        float(HIGHEST_POWER),
        float(model.power),
        step=0.25,
        format="%g",
        disabled=model.minimax,
        help="Above 1, long links count for more. Below 1, they get cheaper by the mile.",
        **bind_option(workspace, "power", model.power),
    )
    if not scenario.sites.geographic:
        st.number_input(
            "Norm",
            min_value=1.0,
            value=float(model.norm),
            step=0.25,
            format="%g",
            help="2 is a straight line, and 1 is cable along corridors that follow x and y.",
            **bind_option(workspace, "norm", model.norm),
        )


def _street_map(workspace: Workspace) -> None:
    display = workspace.display
    if not workspace.scenario.sites.geographic:
        st.caption("These sites have x and y, so there is no street map for them.")
        return
    st.toggle("Show streets", display.street_map, **bind_field(workspace, display, "street_map"))
    st.text_input("Tile address", display.tile_address, **bind_field(workspace, display, "tile_address"))
    if is_tile_address(display.tile_address):
        st.caption("Your browser fetches the streets from this address, which learns what area you look at.")
    else:
        st.warning("The address must start with http or https and contain {z}, {x} and {y}.")
