"""The tabs under the map: sites, switches, links and the tariff."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from starsite.figures.style import escape_markdown
from starsite.model.plan import Plan, switch_columns
from starsite.model.scenario import Scenario
from starsite.ui.advice import cheapest_cities
from starsite.ui.binding import bind_field
from starsite.ui.site_table import ROWS_IN_VIEW, TALL_TABLE, show_site_table
from starsite.ui.tariff_table import show_tariff_table
from starsite.ui.workspace import Workspace

_AMOUNTS = frozenset({"load", "distance", "cost", "extra"})
_LONG_AMOUNT = 1e6
_DIGIT_WIDTH = 8  # pixels


def show_warnings(workspace: Workspace) -> None:
    plan = workspace.current_plan()
    warnings = (*workspace.scenario.sites.reading.warnings, *(plan.warnings if plan else ()))
    with st.container(key="warnings"):
        for warning in dict.fromkeys(warnings):
            st.info(escape_markdown(warning), icon=":material/info:")


def show_tables(workspace: Workspace) -> None:
    plan = workspace.current_plan()
    sites, switches, links, tariff = st.tabs(["Sites", "Switches", "Links", "Tariff"])
    with tariff:
        show_tariff_table(workspace)
    with sites:
        show_site_table(workspace)
    if plan is None:
        switches.caption("The switches are listed here once there is a plan.")
        links.caption("The links are listed here once there is a plan.")
        return
    with switches:
        _show_table(switch_table(plan, workspace.display.min_population), plan.scenario)
        if plan.scenario.sites.geographic:
            _choose_population(workspace)
    with links:
        _show_table(link_table(plan), plan.scenario)


def switch_table(plan: Plan, min_population: int) -> pd.DataFrame:
    links, count = plan.network.links, len(plan.network.names)
    columns = switch_columns(plan)
    load = columns.pop("load")
    table = pd.DataFrame({"switch": np.arange(1, count + 1), **columns})
    table["sites"] = np.bincount(links.switch, minlength=count)
    table["load"] = load
    table["cost"] = np.bincount(links.switch, links.cost, minlength=count)
    if plan.scenario.sites.geographic:
        cities = cheapest_cities(plan, min_population)
        table["city"] = [city.name if city else None for city in cities]
        table["extra"] = [city.extra_cost if city else np.nan for city in cities]
    if plan.scenario.existing_count:
        table["pinned"] = np.arange(count) < plan.scenario.existing_count
    return table


def link_table(plan: Plan) -> pd.DataFrame:
    sites, links = plan.scenario.sites, plan.network.links
    table = pd.DataFrame(
        {
            "site": sites.names[links.site],
            "switch": links.switch + 1,
            "name": np.array(plan.network.names, dtype=object)[links.switch],
            "tier": sites.tiers[links.site],
            "redundant": sites.redundant[links.site],
            "distance": links.distance,
            "cost": links.cost,
        }
    )
    return table if plan.scenario.in_money else table.drop(columns="tier")


def _choose_population(workspace: Workspace) -> None:
    st.number_input(
        "A big city has at least this many people",
        min_value=1_000,
        max_value=50_000_000,
        value=workspace.display.min_population,
        step=100_000,
        width=300,
        **bind_field(workspace, workspace.display, "min_population"),
    )


def _show_table(table: pd.DataFrame, scenario: Scenario) -> None:
    height = TALL_TABLE if len(table) > ROWS_IN_VIEW else None
    columns = _columns(scenario)
    for name in _AMOUNTS.intersection(table.columns):
        # Left to size itself, a crowded table cuts the leading digits off a long amount.
        if (largest := table[name].abs().max()) >= _LONG_AMOUNT:
            columns[name]["width"] = max(140, _DIGIT_WIDTH * len(f"${largest:,.2f}"))
    st.dataframe(table, hide_index=True, placeholder="", height=height or "content", column_config=columns)


def _columns(scenario: Scenario) -> dict[str, Any]:
    text, number = st.column_config.TextColumn, st.column_config.NumberColumn
    cost = "dollar" if scenario.in_money else "%,.1f"
    return {
        "site": text("Site"),
        "switch": number("Switch"),
        "name": text("Nearest town" if scenario.sites.geographic else "Name"),
        "lat": number("Latitude", format="%.4f"),
        "lon": number("Longitude", format="%.4f"),
        "x": number("x", format="%,.2f"),
        "y": number("y", format="%,.2f"),
        "v": number("V", format="%.0f"),
        "h": number("H", format="%.0f"),
        "sites": number("Sites"),
        "load": number("Load (Mbit/s)" if scenario.in_money else "Load", format="%,.1f"),
        "tier": text("Tier"),
        "redundant": st.column_config.CheckboxColumn("Redundant"),
        "distance": number(f"Distance ({scenario.units or 'units'})", format="%,.1f"),
        "cost": number("Monthly cost" if scenario.in_money else f"Cost ({scenario.measure})", format=cost),
        "city": text("Cheapest big city"),
        "extra": number("Extra cost there", format=cost),
        "pinned": st.column_config.CheckboxColumn("Pinned"),
    }
