"""The sidebar's folded section for the rate, the currency, the period and the facility's noun."""

from dataclasses import replace
from functools import partial

import streamlit as st

from starsite.model.costs.currency import CURRENCY_CODES, PERIODS
from starsite.model.costs.tariff import DEFAULT_TARIFF
from starsite.model.errors import InputError
from starsite.model.facility import DEFAULT_FACILITY
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind, optional_number


def show_money(workspace: Workspace) -> None:
    scenario, model = workspace.scenario, workspace.scenario.cost_model
    if model.rate is not None or not scenario.sites.tiered.all():
        optional_number(
            workspace,
            "rate",
            model.rate,
            lambda rate: workspace.set_options(rate=rate or None),
            label=f"Rate ({scenario.measure.prices.sign.strip()} per weight-{scenario.units or 'unit'})",
            help="What one unit of weight costs over one unit of distance, such as 0.11 per tonne-km. "
            "It makes the cost money.",
            placeholder="Not set",
            step=0.01,
        )
    choose_currency(workspace, "Currency", "currency", scenario.measure.currency.code)
    st.segmented_control(
        "Weights and costs are per",
        PERIODS,
        default=model.period,
        required=True,
        format_func=str.title,
        width="stretch",
        **bind(workspace, "period", model.period, partial(_set_period, workspace)),
    )
    st.text_input(
        "What you are placing",
        scenario.facility,
        help="The word for it on every page and in the report, such as warehouse, depot or data center.",
        **bind(
            workspace,
            "facility",
            scenario.facility,
            lambda noun: workspace.set_options(facility=" ".join(noun.split()) or DEFAULT_FACILITY),
        ),
    )


def choose_currency(workspace: Workspace, label: str, name: str, code: str) -> None:
    st.selectbox(
        label,
        CURRENCY_CODES,
        index=CURRENCY_CODES.index(code),
        help="Amounts keep their numbers. Nothing is converted.",
        **bind(workspace, name, code, partial(_set_currency, workspace)),
    )


def with_currency(scenario: Scenario, code: str) -> Scenario:
    """The user's own prices are read in this currency. The default tariff's dollars never are."""
    tariff = scenario.cost_model.tariff
    ours = [tier.name for tier in DEFAULT_TARIFF.tiers if tier in tariff.tiers]
    if code != DEFAULT_TARIFF.currency and (
        used := [name for name in ours if name in scenario.sites.tier_names]
    ):
        raise InputError(
            f"The default price of {', '.join(used)} is in dollars, and nothing is converted. "
            f"Enter your own in {code} under Tariff first."
        )
    if tariff != DEFAULT_TARIFF:
        tariff = replace(tariff, currency=code)

    def relabelled(listed: Locations | None) -> Locations | None:
        return replace(listed, currency=code) if listed and listed.currency else listed

    return scenario.with_options(
        currency=code,
        tariff=tariff,
        existing=relabelled(scenario.rules.existing),
        candidates=relabelled(scenario.rules.candidates),
        today=relabelled(scenario.baseline.today),
    )


def _set_currency(workspace: Workspace, code: str) -> None:
    if workspace.edit(partial(with_currency, code=code)) and workspace.scenario.sites.tier_names:
        workspace.notices = (
            f"The tariff's prices are now read as {code}, and nothing was converted. "
            "Check them under the map, in Tariff.",
        )


def _set_period(workspace: Workspace, period: str) -> None:
    workspace.set_options(period=period)
    scenario = workspace.scenario
    if scenario.rules.all_terms[:, 1:].any() or scenario.rules.backbone:
        workspace.notices = (
            f"The costs under Rules keep their numbers, and are now read as for a {period}.",
        )
