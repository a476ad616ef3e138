"""The tables in which the tariff is edited, and its file."""

from dataclasses import replace
from functools import partial
from typing import BinaryIO

import pandas as pd
import streamlit as st

from starsite.figures.style import escape_markdown
from starsite.files.inputs.tariff import read_tariff, tariff_csv
from starsite.model.checks import refuse_any
from starsite.model.costs.currency import PERIODS, currency_of
from starsite.model.costs.link_types import link_bandwidth
from starsite.model.costs.measure import BANDWIDTH_UNIT, Measure
from starsite.model.costs.tariff import METERS_PER_UNIT, Band, Tier
from starsite.model.errors import InputError, StarsiteError
from starsite.model.scenario import Scenario
from starsite.ui.plan.terms.money import choose_currency
from starsite.ui.state import edits
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind, bind_table

_MOST_ASKED = 12  # link types without a price, at one time


def show_tariff_file(workspace: Workspace) -> None:
    st.file_uploader(
        "Tariff file",
        help="Columns tier, price and bandwidth, and optionally fixed and from. Download the tariff to see "
        "the form. A tier that your sites use and the file lacks keeps its prices.",
        **bind(workspace, "tariff-file", None, partial(open_tariff, workspace)),
    )
    st.caption("Edit or download it under the map, in **Tariff**.")


def show_tariff_table(workspace: Workspace) -> None:
    scenario = workspace.scenario
    tariff = scenario.cost_model.tariff
    table = pd.DataFrame(
        [(tier.name, tier.price, tier.bandwidth, tier.fixed) for tier in tariff.tiers],
        columns=["name", "price", "bandwidth", "fixed"],
    ).astype({"name": str, "price": float, "bandwidth": float, "fixed": float})
    per = tariff.units if scenario.sites.geographic else "unit"
    if scenario.unpriced:
        _show_unpriced(workspace, per)
    _show_money(workspace)
    st.data_editor(
        table,
        **bind_table(workspace, "tariff", table, with_tariff_table),
        num_rows="dynamic",
        hide_index=True,
        width=760,
        column_config={
            "name": st.column_config.TextColumn("Tier", required=True),
            "price": st.column_config.NumberColumn(
                _price_heading(workspace.scenario, per), required=True, min_value=0
            ),
            "bandwidth": st.column_config.NumberColumn(
                f"Bandwidth ({BANDWIDTH_UNIT})", required=True, min_value=0
            ),
            "fixed": st.column_config.NumberColumn(f"Fixed {_prices(scenario).name}", default=0, min_value=0),
        },
    )
    st.caption("Prices are for one circuit. Double-click a cell to change it, or add a tier in the last row.")
    with st.expander("Mileage bands", expanded=any(tier.bands for tier in tariff.tiers), width=760):
        _show_bands(workspace, per)
    st.download_button(
        "Download the tariff",
        partial(tariff_csv, tariff),
        "tariff.csv",
        icon=":material/download:",
        on_click="ignore",
    )


def _price_heading(scenario: Scenario, per: str) -> str:
    heading = _prices(scenario).per(per)
    return heading[0].upper() + heading[1:]


def _prices(scenario: Scenario) -> Measure:
    """The tariff's own money, which may be for another period than the plan's."""
    tariff = scenario.cost_model.tariff
    currency = currency_of(tariff.currency) if tariff.currency else scenario.measure.currency
    return Measure.of_money(currency, PERIODS[tariff.period])


def _show_money(workspace: Workspace) -> None:
    prices = _prices(workspace.scenario)

    def set_period(period: str) -> None:
        workspace.set_options(tariff=replace(workspace.scenario.cost_model.tariff, period=period))

    with st.container(horizontal=True, width=380):
        choose_currency(workspace, "Prices are in", "tariff-currency", prices.currency.code)
        st.selectbox(
            "Prices are per",
            PERIODS,
            index=list(PERIODS).index(prices.period.noun),
            **bind(workspace, "tariff-period", prices.period.noun, set_period),
        )


def _show_unpriced(workspace: Workspace, per: str) -> None:
    unpriced, prices = workspace.scenario.unpriced, _prices(workspace.scenario).short_name

    def commit(name: str, charge: str, amount: float) -> None:
        workspace.edit(partial(with_price, name=name, charge=charge, amount=amount))

    st.markdown(
        "**Link types without a price.** Give each a flat price, or one by distance, for one circuit."
    )
    for name in unpriced[:_MOST_ASKED]:
        with st.container(horizontal=True, width=760):
            for charge, words in (("fixed", f"flat, {prices}"), ("price", f"or {prices} per {per}")):
                st.number_input(
                    escape_markdown(f"{name}: {words}"),
                    min_value=0.0,
                    value=None,
                    format="%.8g",
                    placeholder="No price",
                    **bind(workspace, f"price-{charge}-{name}", None, partial(commit, name, charge)),
                )
    if len(unpriced) > _MOST_ASKED:
        st.caption(f"{len(unpriced) - _MOST_ASKED:,} more follow as you price these.")


def with_price(scenario: Scenario, name: str, charge: str, amount: float) -> Scenario:
    """The link type in the tariff, with this amount as its "fixed" charge or its "price" by distance."""
    tariff = scenario.cost_model.tariff
    tiers = {tier.name: tier for tier in tariff.tiers}
    tier = tiers.get(name, Tier(name, 0.0, link_bandwidth(name) or 0.0))
    tiers[name] = replace(tier, fixed=amount) if charge == "fixed" else replace(tier, price=amount)
    return scenario.with_options(tariff=replace(tariff, tiers=tuple(tiers.values())))


def _show_bands(workspace: Workspace, per: str) -> None:
    tariff = workspace.scenario.cost_model.tariff
    table = pd.DataFrame(
        [(tier.name, *band) for tier in tariff.tiers for band in tier.bands],
        columns=["tier", "start", "price"],
    ).astype({"tier": "string", "start": float, "price": float})
    st.data_editor(
        table,
        **bind_table(workspace, "bands", table, with_band_table),
        num_rows="dynamic",
        hide_index=True,
        column_config={
            "tier": st.column_config.SelectboxColumn("Tier", options=tariff.names, required=True),
            "start": st.column_config.NumberColumn(f"Beyond ({per})", required=True, min_value=0),
            "price": st.column_config.NumberColumn(
                _price_heading(workspace.scenario, per), required=True, min_value=0
            ),
        },
    )
    st.caption(
        "A tier's own price holds up to its first band. Each mile is priced by the band that it falls in."
    )


def with_tariff_table(scenario: Scenario, table: pd.DataFrame) -> Scenario:
    """The scenario under an edited tariff table, whose index gives each row's place in the old tariff."""
    old = scenario.cost_model.tariff
    names = [name.strip() for name in table["name"].fillna("")]
    bands = [old.tiers[row].bands if row >= 0 else () for row in table.index]
    tiers = tuple(map(Tier, names, table["price"], table["bandwidth"], table["fixed"].fillna(0.0), bands))
    pairs = zip(table.index, names, strict=True)
    renamed = {old.names[row]: name for row, name in pairs if row >= 0 and old.names[row] != name}
    sites = scenario.sites
    for name in sorted({*old.names} - {*names, *renamed}):
        cause = f'tier "{name}" is in use. Choose another tier there before you delete it.'
        refuse_any("Site", sites.names, sites.tiers == name, cause)
    return edits.change_tariff(scenario, replace(old, tiers=tiers), renamed)


def with_band_table(scenario: Scenario, table: pd.DataFrame) -> Scenario:
    if table.isna().to_numpy().any():
        raise InputError("A mileage band needs a tier, a distance and a price.")
    old = scenario.cost_model.tariff
    tiers = []
    for tier in old.tiers:
        own = table[table["tier"] == tier.name]
        tiers.append(replace(tier, bands=tuple(sorted(map(Band, own["start"], own["price"])))))
    return scenario.with_options(tariff=replace(old, tiers=tuple(tiers)))


def open_tariff(workspace: Workspace, file: BinaryIO) -> None:
    """Tiers in use that the file lacks are kept, or a tariff could not be loaded ahead of its own sites."""
    try:
        tariff = read_tariff(file, currency=workspace.scenario.cost_model.currency)
    except StarsiteError as error:
        workspace.file_error = str(error)
        return
    scenario = workspace.scenario
    old, used = scenario.cost_model.tariff.for_period(tariff.period), scenario.sites.tier_names
    spelled = {name.casefold(): name for name in tariff.names}
    renamed = {name: spelled[name.casefold()] for name in used if name.casefold() in spelled}
    longer = METERS_PER_UNIT[old.units] / METERS_PER_UNIT[tariff.units] if scenario.units else 1.0
    # A price in another currency cannot be kept.
    keepable = old.tiers if tariff.currency in (None, _prices(scenario).currency.code) else ()
    kept = tuple(
        _stretched(tier, longer) for tier in keepable if tier.name in used and tier.name not in renamed
    )
    whole = replace(tariff, tiers=tariff.tiers + kept)
    if workspace.edit(lambda present: edits.change_tariff(present, whole, renamed)) and kept:
        names = ", ".join(tier.name for tier in kept)
        workspace.notices = (
            f"Your sites use tiers that the file lacks, which keep their old prices: {names}.",
        )


def _stretched(tier: Tier, longer: float) -> Tier:
    """The same charges, where every distance counts `longer` times as many units."""
    bands = tuple(Band(band.start * longer, band.price / longer) for band in tier.bands)
    return replace(tier, price=tier.price / longer, bands=bands)
