"""The tabs under the map: sites, switches, links, costs, locations and the tariff."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from starsite.figures.map.captions import fullness
from starsite.figures.style import escape_html
from starsite.files.exports.tables import trunk_table
from starsite.model.costs.measure import LoadUnit
from starsite.model.formatting import format_share
from starsite.model.plan import Plan, round_trips, switch_columns
from starsite.model.scenario import Scenario
from starsite.planning.evaluate.siting import listed_places
from starsite.planning.whatif.move import keeps_allocation
from starsite.report.latency import shows_latency
from starsite.ui.plan.breakdown import show_breakdown
from starsite.ui.plan.cities import show_cities
from starsite.ui.plan.rules.locations import show_location_tables
from starsite.ui.plan.rules.summary import proof_note, rules_in_words
from starsite.ui.plan.site_table import ROWS_IN_VIEW, TALL_TABLE, show_site_table
from starsite.ui.plan.terms.tariff_table import show_tariff_table
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.notes import show_warnings_and_notes
from starsite.ui.widgets.paging import FEW_SITES, one_page

_AMOUNTS = frozenset({"load", "distance", "cost", "link_cost", "capacity", "own_cost"})
_UNPRICED = "The tariff has no price for"
_WHERE_TO_PRICE = "Enter the prices below, in the Tariff tab."
_LONG_AMOUNT = 1e6
_DIGIT_WIDTH = 8  # pixels
# A table that is still on its way keeps its room, or the page would jump up.
_KEEP_ROOM = f"""<style>
.st-key-tables [role="tabpanel"]:not(:has(.stElementContainer)) {{ min-height: {TALL_TABLE + 150}px; }}
</style>"""


def show_warnings(workspace: Workspace) -> None:
    scenario, plan = workspace.scenario, workspace.current_plan()
    warnings = list(plan.warnings) if plan else []
    if plan is not None:
        warnings.append(proof_note(plan))
        if plan.migration and (broken := plan.migration.breaches):
            warnings.append(f"Today's network breaks a rule that the plan pays to keep. {broken[0]}")
        if workspace.display.regions and keeps_allocation(scenario):
            warnings.append(scenario.reword("In the cost bands, every link and trunk keeps its switch."))
    if scenario.unpriced:
        # It goes with the plan's own warning, which knows nothing of this page.
        warnings = [f"{each} {_WHERE_TO_PRICE}" if each.startswith(_UNPRICED) else each for each in warnings]
    with st.container(key="warnings"):
        if rules := rules_in_words(scenario):
            st.html(f'<p class="rules" role="note"><b>Rules</b> {escape_html(" · ".join(rules))}</p>')
        show_warnings_and_notes(workspace, warnings)


def show_tables(workspace: Workspace) -> None:
    earlier = workspace.earlier_plan()
    plan = earlier or workspace.current_plan()
    # With many sites, only the table in view is worked out.
    if lazy := len(workspace.scenario.sites) > FEW_SITES:
        st.html(_KEEP_ROOM)
    titles = ["Sites", workspace.scenario.reword("Switches"), "Links", "Costs", "Locations"]
    sites, switches, links, costs, locations, *tariff = st.tabs(
        titles + ["Tariff"] * workspace.shows_tiers, key="tables", on_change="rerun" if lazy else "ignore"
    )
    if tariff and tariff[0].open is not False:
        with tariff[0]:
            show_tariff_table(workspace)
    if locations.open is not False:
        with locations:
            show_location_tables(workspace)
    if sites.open is not False:
        with sites:
            show_site_table(workspace)
    for tab in (switches, links, costs):
        if plan is None:
            tab.caption("This is filled in once there is a plan.")
        elif earlier:
            tab.warning(
                "This is an earlier plan, not one for the present settings.", icon=":material/history:"
            )
    if plan is None:
        return
    if switches.open is not False:
        with switches:
            _show_switches(workspace, plan)
    if links.open is not False:
        with links:
            _show_links(plan)
    if costs.open is not False:
        with costs:
            show_breakdown(plan)


def _show_switches(workspace: Workspace, plan: Plan) -> None:
    _show_table(switch_table(plan), plan.scenario)
    if plan.scenario.sites.geographic and listed_places(plan.scenario) is None:
        show_cities(workspace, plan)


def _show_links(plan: Plan) -> None:
    _show_table(one_page("links", link_table(plan), "site"), plan.scenario)
    if len(plan.network.trunks.cost):
        st.markdown("**Trunks**")
        _show_table(trunk_table(plan), plan.scenario)


def switch_table(plan: Plan) -> pd.DataFrame:
    links, count = plan.network.links, len(plan.network.names)
    columns = switch_columns(plan)
    load, capacity, own_cost, existing = map(columns.pop, ("load", "capacity", "own_cost", "existing"))
    table = pd.DataFrame({"switch": np.arange(1, count + 1), **columns})
    table["sites"] = np.bincount(links.switch, minlength=count)
    table["load"] = load
    if not np.isnan(capacity).all():
        table["capacity"], table["full"] = (
            capacity,
            ["" if np.isnan(share) else format_share(share) for share in fullness(plan)],
        )
    table["link_cost"] = np.bincount(links.switch, links.cost, minlength=count)
    if own_cost.any():
        table["own_cost"] = own_cost
    if plan.migration:
        table["opens"] = plan.migration.opened
    if plan.scenario.existing_count:
        table["pinned"] = existing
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
    if shows_latency(plan.scenario):
        table["latency"] = round_trips(plan.scenario, plan.network)
    if migration := plan.migration:
        before = migration.today.network
        # Both plans list each site's primary link first, in the sites' order.
        today = np.array(before.names, dtype=object)[before.links.switch[links.site]]
        table["today"], table["moves"] = np.where(links.backup, "", today), migration.moved
    if links.backup.any():
        table.insert(1, "role", np.where(links.backup, "Backup", "Primary"))
        table = table.iloc[np.argsort(links.site, kind="stable")]
    used = {"tier": sites.tier_names, "redundant": sites.redundant.any()}
    return table.drop(columns=[name for name, by_any in used.items() if not by_any])


def _show_table(table: pd.DataFrame, scenario: Scenario) -> None:
    height = TALL_TABLE if len(table) > ROWS_IN_VIEW else None
    columns = {name: column for name, column in _columns(scenario).items() if name in table}
    for name in _AMOUNTS.intersection(table.columns):
        # Left to size itself, a crowded table cuts the leading digits off a long amount.
        if (largest := table[name].abs().max()) >= _LONG_AMOUNT:
            columns[name]["width"] = max(
                140, _DIGIT_WIDTH * len(scenario.measure.prices.format_exact(largest))
            )
    st.dataframe(table, hide_index=True, placeholder="", height=height or "content", column_config=columns)


def _columns(scenario: Scenario) -> dict[str, Any]:
    text, number = st.column_config.TextColumn, st.column_config.NumberColumn
    cost = scenario.measure.streamlit_format
    named = scenario.rules.existing or scenario.rules.candidates
    return {
        "site": text("Site"),
        "switch": number(scenario.reword("Switch")),
        "name": text("Place" if scenario.sites.geographic and not named else "Name"),
        "role": text("Role"),
        "from": number(scenario.reword("From switch")),
        "from_name": text("From"),
        "to": number(scenario.reword("To switch")),
        "to_name": text("To"),
        "capacity": number("Capacity", format="%,.1f"),
        "full": text("Full", alignment="right"),
        "own_cost": number(scenario.reword("Switch's own cost"), format=cost),
        "lat": number("Latitude", format="%.4f"),
        "lon": number("Longitude", format="%.4f"),
        "x": number("x", format="%,.2f"),
        "y": number("y", format="%,.2f"),
        "v": number("V", format="%.0f"),
        "h": number("H", format="%.0f"),
        "sites": number("Sites"),
        "load": number(LoadUnit.of(scenario.sites).heading("Load"), format="%,.1f"),
        "tier": text("Tier"),
        "redundant": st.column_config.CheckboxColumn("Redundant"),
        "distance": number(f"Distance ({scenario.units or 'units'})", format="%,.1f"),
        "cost": number(scenario.measure.cost_heading, format=cost),
        "link_cost": number(scenario.measure.links_heading, format=cost),
        "latency": number(
            "Est. round trip (ms)",
            width=125,
            format="%,.1f",
            help="An estimate from the distance, not a measurement.",
        ),
        "today": text("Today"),
        "moves": st.column_config.CheckboxColumn("Moves", help="It ends at another place than today."),
        "opens": st.column_config.CheckboxColumn("New", help="Today's network has none at this place."),
        "pinned": st.column_config.CheckboxColumn("Existing"),
    }
