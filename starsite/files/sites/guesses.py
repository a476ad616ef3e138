"""Guess from a file the terms that its owner plans in. They are only offered, in the review."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from geo import places
from geo.naming.areas import areas_called
from starsite.files.sites.weight_units import unit_in_header
from starsite.files.tables.money import SHARED_SIGNS, currency_marks, periods_in
from starsite.files.tables.vocabulary import column_words, mentions, phrases
from starsite.model.checks import Floats
from starsite.model.costs.currency import PERIODS
from starsite.model.costs.tariff import DEFAULT_TARIFF
from starsite.model.sites import Sites

_SAMPLE = 60
# The ISO 3166 codes of the countries that use each currency. Model-compiled, and not all of them.
_COUNTRIES = {
    "EUR": "AD AT BE BG CY DE EE ES FI FR GR HR IE IT LT LU LV MC ME MT NL PT SI SK SM VA XK",
    "USD": "US PR GU VI EC SV PA",
    "CHF": "CH LI",
}
# These codes begin with their country's.
_NATIONAL = (
    "AED ARS AUD BDT BRL CAD CLP CNY COP CRC CZK DKK DOP DZD EGP GBP GHS GTQ HKD HUF IDR ILS INR ISK JPY KES "
    "KRW KWD KZT LKR MAD MXN MYR NGN NOK NZD PEN PHP PKR PLN QAR RON RSD RUB SAR SEK SGD THB TND TRY TWD TZS "
    "UAH UGX UYU VND ZAR"
)
_CURRENCIES = {code[:2]: code for code in _NATIONAL.split()} | {
    country: code for code, countries in _COUNTRIES.items() for country in countries.split()
}
_IN_MILES = ("US", "PR", "GB")
_DATA_CENTER = re.compile(r"(?i)data[ _-]?cent(er|re)|rechenzentrum|centro de da[td]os|数据中心")
_WAREHOUSE = phrases(
    "warehouse, distribution center, distribution centre, almacén, armazém, entrepôt, lager, magazzino, 仓库"
)
_GOODS = phrases(
    "customer, customers, cliente, clientes, client, kunde, kunden, 客户, tonnage, shipments, deliveries, "
    "parcels, orders, sendungen"
)
_FREIGHT = ("mass", "volume", "pallets", "cases", "containers", "truckloads")


@dataclass(frozen=True, slots=True)
class Guess:
    """Values for the options of the same names. None where the file gives no sign."""

    units: str | None = None
    currency: str | None = None
    period: str | None = None
    facility: str | None = None


def guess_terms(sites: Sites) -> Guess:
    rows = np.unique(np.linspace(0, len(sites) - 1, min(len(sites), _SAMPLE)).astype(np.int64))
    headers = [*sites.reading.columns.values(), *sites.extra]
    countries = _countries(sites.positions[rows]) if sites.geographic and len(sites) else []
    in_miles = sum(country in _IN_MILES for country in countries)
    texts = {str(text) for cells in (sites.served_by, *sites.extra.values()) for text in cells[rows]}
    # The default tariff is in dollars, and no currency is ever converted.
    in_dollars = sites.tier_names and set(sites.tier_names) <= set(DEFAULT_TARIFF.names)
    return Guess(
        units=("mi" if 2 * in_miles > len(countries) else "km") if countries else None,
        currency=None if in_dollars else _currency(headers, texts, countries),
        period=_period(sites),
        facility=_facility(sites, headers, texts),
    )


def _countries(positions: Floats) -> list[str]:
    """The ISO code of each position's country, or "" for one that is not on file."""
    names = places.nearest_towns(positions).countries.tolist()
    return [next((area.country for area in areas_called(name) if not area.state), "") for name in names]


def _currency(headers: list[str], texts: set[str], countries: list[str]) -> str | None:
    """The only one that the file shows, or else that of most of the sites."""
    local = Counter(_CURRENCIES.get(country) for country in countries).most_common(1)
    usual = local[0][0] if local else None
    amounts = [
        text
        for text in texts
        if re.fullmatch(r"\D{1,4}[\d., ]+[.,]\d+|[^\w\s][\d., ]+|[\d., ]+\D{1,3}", text)
    ]
    marks = {mark for text in (*headers, *amounts) for mark in currency_marks(text)}
    if len(marks) != 1:
        return usual
    fitting = SHARED_SIGNS.get(mark := marks.pop(), (mark,))
    return usual if usual in fitting else fitting[0]


def _period(sites: Sites) -> str | None:
    stated = periods_in(sites.reading.columns.get("weight", ""))
    return stated[0] if len(stated) == 1 and stated[0] in PERIODS else None


def _facility(sites: Sites, headers: list[str], texts: set[str]) -> str | None:
    if any(_DATA_CENTER.search(text[:200]) for text in (*headers, *texts)):
        return "data center"
    units = {unit.measures for header in headers if (unit := unit_in_header(header))}
    if sites.tier_names or units & {"speed", "data"}:
        return None
    named = any(mentions(column_words(header), _WAREHOUSE + _GOODS) for header in headers)
    return "warehouse" if named or units.intersection(_FREIGHT) else None
