"""The settings that are folded away in the sidebar."""

import pandas as pd
import streamlit as st

from starsite.model.scenario import Scenario
from starsite.model.tariff import Tariff, Tier
from starsite.ui import edits
from starsite.ui.binding import bind_field, bind_option, edited_table
from starsite.ui.preferences import is_tile_address
from starsite.ui.workspace import Workspace

_DISTANCES = {"geodesic": "True Earth", "vh": "V&H grid"}
_UNITS = {"mi": "Miles", "km": "Kilometers"}


def show_tariff(workspace: Workspace) -> None:
    scenario = workspace.scenario
    tariff = scenario.cost_model.tariff
    table = pd.DataFrame(
        [(tier.name, tier.price, tier.bandwidth) for tier in tariff.tiers],
        columns=["name", "price", "bandwidth"],
    ).astype({"name": str, "price": float, "bandwidth": float})
    key = f"tariff-{workspace.revision}"

    def commit() -> None:
        edited = edited_table(table, st.session_state[key])
        workspace.edit(lambda present: with_tariff_table(present, edited))

    per = tariff.units if scenario.sites.geographic else "unit"
    st.data_editor(
        table,
        key=key,
        on_change=commit,
        num_rows="dynamic",
        hide_index=True,
        column_config={
            "name": st.column_config.TextColumn("Tier", required=True, width=52),
            "price": st.column_config.NumberColumn(f"$/{per}", required=True, min_value=0, width=52),
            "bandwidth": st.column_config.NumberColumn("Mbit/s", required=True, min_value=0, width=62),
        },
    )
    st.caption("Monthly price of one circuit. Double-click a cell to change it.")


def with_tariff_table(scenario: Scenario, table: pd.DataFrame) -> Scenario:
    """The scenario under an edited tariff table, whose index gives each row's place in the old tariff."""
    old = scenario.cost_model.tariff
    names = [name.strip() for name in table["name"].fillna("")]
    tiers = tuple(map(Tier, names, table["price"], table["bandwidth"]))
    pairs = zip(table.index, names, strict=True)
    renamed = {old.names[row]: name for row, name in pairs if row >= 0 and old.names[row] != name}
    return edits.change_tariff(scenario, Tariff(tiers, old.units), renamed)


def show_distance(workspace: Workspace) -> None:
    scenario = workspace.scenario
    if scenario.units is None:
        st.caption("These sites have x and y, so distances are straight lines in the file's own units.")
        return
    st.radio(
        "Measured on",
        _DISTANCES,
        index=list(_DISTANCES).index(scenario.distance),
        format_func=_DISTANCES.__getitem__,
        help="V&H is the grid by which North American carriers bill mileage.",
        **bind_option(workspace, "distance", scenario.distance),
    )
    st.radio(
        "Shown in",
        _UNITS,
        index=list(_UNITS).index(scenario.units),
        format_func=_UNITS.__getitem__,
        **bind_option(workspace, "units", scenario.units),
    )


def show_street_map(workspace: Workspace) -> None:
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
