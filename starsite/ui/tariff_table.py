"""The table in which the tariff is edited."""

import pandas as pd
import streamlit as st

from starsite.model.scenario import Scenario
from starsite.model.tariff import Tariff, Tier
from starsite.ui import edits
from starsite.ui.binding import edited_table
from starsite.ui.workspace import Workspace


def show_tariff_table(workspace: Workspace) -> None:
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
        width=640,
        column_config={
            "name": st.column_config.TextColumn("Tier", required=True),
            "price": st.column_config.NumberColumn(f"Dollars a month per {per}", required=True, min_value=0),
            "bandwidth": st.column_config.NumberColumn("Bandwidth (Mbit/s)", required=True, min_value=0),
        },
    )
    st.caption("Prices are for one circuit. Double-click a cell to change it, or add a tier in the last row.")


def with_tariff_table(scenario: Scenario, table: pd.DataFrame) -> Scenario:
    """The scenario under an edited tariff table, whose index gives each row's place in the old tariff."""
    old = scenario.cost_model.tariff
    names = [name.strip() for name in table["name"].fillna("")]
    tiers = tuple(map(Tier, names, table["price"], table["bandwidth"]))
    pairs = zip(table.index, names, strict=True)
    renamed = {old.names[row]: name for row, name in pairs if row >= 0 and old.names[row] != name}
    return edits.change_tariff(scenario, Tariff(tiers, old.units), renamed)
