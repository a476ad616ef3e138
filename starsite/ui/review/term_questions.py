"""Asking for the terms: what is placed, the units and money, and the price of each link type."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from starsite.figures.style import escape_markdown, format_count
from starsite.files.sites.weight_units import unit_in_header
from starsite.model.costs.currency import CURRENCY_CODES, PERIODS, currency_of
from starsite.model.costs.measure import Measure
from starsite.model.costs.tariff import DEFAULT_TARIFF, METERS_PER_UNIT
from starsite.model.facility import DEFAULT_FACILITY, reword
from starsite.model.sites import Sites
from starsite.ui.review.controls import bind_review, one_page_of, widget_name
from starsite.ui.review.state import Review
from starsite.ui.review.terms import Price, Terms
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind_key

_FACILITIES = (DEFAULT_FACILITY, "data center", "hub", "warehouse", "depot")
_SINGULARS = {"t": "tonne"} | {
    name: name[:-1] for name in ("tons", "short tons", "pallets", "cases", "pieces", "truckloads")
}
_CURRENCIES = tuple(dict.fromkeys(("USD", "EUR", "GBP", *CURRENCY_CODES)))


def show_terms(workspace: Workspace, review: Review, sites: Sites, terms: Terms) -> None:
    def select(name: str, label: str, options: Sequence[str], help: str, free: bool = False) -> None:
        chosen = getattr(terms, name)
        options = list(dict.fromkeys((*options, chosen)))
        st.selectbox(
            label,
            options,
            options.index(chosen),
            help=help,
            accept_new_options=free,
            **bind_review(workspace, review, ("term", name), chosen, partial(review.set_term, name)),
        )

    with st.container(border=True, horizontal=True, vertical_alignment="bottom"):
        select("facility", "To be placed", _FACILITIES, "The word on every page. Type any other.", True)
        if sites.geographic:
            select("units", "Distances in", list(METERS_PER_UNIT), "Prices per distance use it too.")
        select("currency", "Currency", _CURRENCIES, "That of your prices. Nothing is converted.")
        select(
            "period", "Costs are per", list(PERIODS), "The period of the total, and of the file's weights."
        )
        if not sites.tiered.all():
            _number(
                workspace,
                review,
                "rate",
                f"Rate ({_rate_unit(sites, terms)})",
                terms.rate,
                lambda rate: review.set_term("rate", rate or None),
                placeholder="Optional",
                help="What you pay to serve a site. Without it, the cost is weight × distance, not money.",
            )


def _rate_unit(sites: Sites, terms: Terms) -> str:
    """Such as "€ per tonne-km"."""
    sign = currency_of(terms.currency).sign.strip()
    unit = unit_in_header(sites.reading.columns.get("weight", ""))
    weight = "weight" if unit is None else _SINGULARS.get(unit.symbol, unit.symbol)
    return f"{sign} per {weight}-{terms.units if sites.geographic else 'unit'}"


def show_prices(workspace: Workspace, review: Review, sites: Sites, terms: Terms) -> None:
    """Folded when the tariff has a price for every link type in the file."""
    if not (names := sites.tier_names):
        return
    lacking = [name for name in names if name not in terms.tariff.names]
    asked = any(name not in terms.listed.names for name in names)
    with st.container(border=True, gap="xsmall") if asked else st.expander("Give your own prices"):
        heading = "**What does each link type cost?** Give a flat price, a price per distance, or both."
        for name in one_page_of(workspace, review, "prices", heading, names):
            _ask_price(workspace, review, sites, terms, name)
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            st.caption(_outlook(sites, terms, lacking), width="stretch")
            show_tariff_upload(workspace, review)


def show_tariff_upload(workspace: Workspace, review: Review) -> None:
    st.popover("Use a tariff file").file_uploader(
        "Tariff file",
        help="A row for each link type, with the columns tier, price, fixed and bandwidth.",
        **bind_review(workspace, review, "tariff file", None, review.open_tariff),
    )


def _outlook(sites: Sites, terms: Terms, lacking: Sequence[str]) -> str:
    if lacking:
        return (
            f"{format_count(len(lacking), 'link type')} without a price. You can go on, and give prices "
            "later under **Tariff**. Until then, sites weigh by their bandwidth and the cost is not money."
        )
    used = [tier for tier in terms.tariff.tiers if tier.name in sites.tier_names]
    if not any(tier.price or tier.bands for tier in used):
        flat = "With flat prices alone, a link costs the same wherever its switch stands."
        return reword(flat, terms.facility)
    return "Every link type has a price."


def _ask_price(workspace: Workspace, review: Review, sites: Sites, terms: Terms, name: str) -> None:
    price, sign = review.answers.prices.get(name, Price()), currency_of(terms.currency).sign.strip()
    words, *boxes = st.columns([5, 4, 4], vertical_alignment="center", gap="xsmall")
    remark = format_count(int((sites.tiers == name).sum()), "site")
    if price == Price():
        remark += f": {_listed_price(sites, terms, name)}"
    words.markdown(f"**{escape_markdown(name)}** &nbsp;:small[:gray[{escape_markdown(remark)}]]")
    unit = terms.units if sites.geographic else "unit"
    parts = {"flat": f"{sign} a month", "per_distance": f"{sign} per {unit} a month"}
    for box, (part, wording) in zip(boxes, parts.items(), strict=True):
        with box, st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
            _number(
                workspace,
                review,
                (name, part),
                f"{escape_markdown(name)}, {wording}",
                getattr(price, part),
                partial(review.set_price, name, part),
                label_visibility="collapsed",
            )
            st.caption(escape_markdown(wording), width=120)


def _listed_price(sites: Sites, terms: Terms, name: str) -> str:
    listed = terms.listed.for_period("month")
    if (tier := next((tier for tier in listed.tiers if tier.name == name), None)) is None:
        return "no price yet"
    if tier.fixed or tier.bands:
        return "priced by your tariff"
    amount = Measure.of_money(currency_of(terms.currency)).format_price(tier.price)
    source = "an example price" if tier in DEFAULT_TARIFF.tiers else "from your tariff"
    return f"{amount} per {listed.units if sites.geographic else 'unit'}, {source}"


def _number(
    workspace: Workspace,
    review: Review,
    about: object,
    label: str,
    value: float | None,
    commit: Callable[[float | None], None],
    **look: Any,
) -> None:
    """A box that can be emptied again, which Streamlit allows only of one that starts empty."""
    key = widget_name(review, ("number", about))
    if st.session_state.get(key) != value:
        st.session_state[key] = value
    st.number_input(
        label, min_value=0.0, value=None, format="%.8g", **bind_key(workspace, key, commit), **look
    )
