"""A tariff as a table: a row for each tier, and one more for each further mileage band."""

import csv
import io
import json
import re

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from starsite.files.exports.delimited import as_text
from starsite.files.formats.sources import Source, load, read_tables
from starsite.files.inputs.headers import all_words, find_columns, without_speed_units
from starsite.files.inputs.prices import MONEY_COLUMNS, payments_per_year, price_currency, without_money_marks
from starsite.files.inputs.tariff_bands import read_bands, with_band_ends
from starsite.files.project import settings
from starsite.files.project.section import Section, UnknownKeyError
from starsite.files.sites.non_data_rows import without_non_data_rows
from starsite.files.tables.cells import Cells
from starsite.files.tables.header import apply_header
from starsite.files.tables.money import periods_in
from starsite.files.tables.row_errors import name_rows
from starsite.files.tables.table import Table, quoted
from starsite.model.checks import Floats
from starsite.model.costs.currency import MONTH, YEAR
from starsite.model.costs.link_types import link_bandwidth
from starsite.model.costs.tariff import Tariff, Tier
from starsite.model.errors import InputError

_MILES, _KM = r"mi|miles?", r"kms?|kilomet(er|re)s?"
_UNIT = rf"({_MILES}|{_KM}|distance|mileage)"
_SPEED = r"[kmgt] ?b(ps|its?( s)?| s)"
_COLUMNS = {
    "tier": r"(service )?(tier|name|type)( name)?|service|product|circuit|link"
    r"|(link|line|circuit|access) type",
    "fixed": r"(fixed|base|flat)( (charge|cost|fee|price|rate))?|mrc( .*)?|fee|rent(al)?"
    r"|(per )?(month|year)|monthly|yearly|annual",
    "price": rf"(mileage )?(price|rate|cost|charge)( (per )?{_UNIT})?|(per )?({_MILES}|{_KM})( (price|rate))?"
    rf"(?<!miles)",
    "bandwidth": rf"(bandwidth|speed|capacity)( (in )?{_SPEED})?|{_SPEED}",
    "from": rf"({_UNIT} |band )?(from|over|start|min)( {_UNIT})?",
    "to": rf"({_UNIT} |band )?(to|up ?to|end|max)( {_UNIT})?",
    "band": rf"({_UNIT} )?(bands?|range)( {_UNIT})?|{_UNIT}",
    "units": r"(distance )?units?",
    **MONEY_COLUMNS,
}
_PRICES = ("price", "fixed")
_NUMBERS = ("price", "bandwidth", "fixed", "from", "to")
# A dash where there is nothing to charge, and the ways to say that the last band has no end.
_NOTHING = (
    r"(?i)^([$€£]? ?[-\x{2013}\x{2014}]|n/?a|none|\+|∞|(and |& |or )?(up|over|above|more)"
    r"|unlimited|no limit)$"
)


def read_tariff(source: Source, *, currency: str | None = None) -> Tariff:
    """From a table, or from JSON in the form of a project's tariff.

    `currency` is the one that the user has chosen. It only settles a sign that several share, such as $.
    """
    if not isinstance(source, pd.DataFrame):
        label, content = load(source)
        if re.match(rb"(\xef\xbb\xbf)?\s*[{\[]", content):
            return _from_json(label, content)
        source = io.BytesIO(content)
        source.name = label
    tables = [apply_header(table, ("price", "bandwidth")) for table in read_tables(source, None, "tier")]
    for table in tables:
        role_columns = _with_flat_price(table, find_columns(table, _COLUMNS))
        if "tier" in role_columns and role_columns.keys() & set(_PRICES):
            return _from_table(table, role_columns, currency)
    raise InputError(
        f'{tables[0].label} is not a tariff: it needs the columns "tier", and "price" or "fixed". '
        f"Its columns are {quoted(tables[0].headers)}."
    )


def tariff_csv(tariff: Tariff) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    terms = {"units": tariff.units, "currency": tariff.currency or "", "period": tariff.period}
    writer.writerow(("tier", "from", "price", "fixed", "bandwidth", *terms))
    for tier in tariff.tiers:
        name = as_text(tier.name)
        writer.writerow((name, 0, tier.price, tier.fixed, tier.bandwidth, *terms.values()))
        writer.writerows((name, band.start, band.price, "", "", *terms.values()) for band in tier.bands)
    return text.getvalue().encode("utf-8-sig")


def _from_json(label: str, content: bytes) -> Tariff:
    try:
        whole = json.loads(content)
        whole = whole.get("tariff", whole) if isinstance(whole, dict) else {"tiers": whole}
        if "tiers" not in (section := Section(whole, "tariff")):
            raise InputError('"tiers" is missing.')
        return settings.read_tariff(section)
    except UnknownKeyError as key:
        raise InputError(f"{label} holds {key}, which is no part of a tariff.") from key
    except InputError as error:
        raise InputError(f"{label}: {error}") from error
    except (ValueError, OverflowError, RecursionError) as error:
        raise InputError(f"{label}: the JSON is damaged. Save it again.") from error


def _with_flat_price(table: Table, role_columns: dict[str, int]) -> dict[str, int]:
    """A cell of "900/month" is the whole price of a circuit, unless the table speaks of distance."""
    if "price" not in role_columns or role_columns.keys() & {"fixed", "from", "to", "band", "units"}:
        return role_columns
    header = table.headers[role_columns["price"]]
    dated = any(map(periods_in, table.sample(role_columns["price"])))
    if not dated or re.search(rf"\b{_UNIT}\b", all_words(header)):
        return role_columns
    return {"fixed" if role == "price" else role: col for role, col in role_columns.items()}


def _from_table(table: Table, role_columns: dict[str, int], currency: str | None) -> Tariff:
    prices = {role: role_columns[role] for role in _PRICES if role in role_columns}
    table = without_non_data_rows(
        table, {"name": role_columns["tier"], "weight": next(iter(prices.values()))}
    )
    if not len(table):
        raise InputError(f"{table.label} lists no tiers. Add a row for each under the headers.")
    for col in (role_columns[role] for role in (*_PRICES, "bandwidth", "to") if role in role_columns):
        nothing = pc.match_substring_regex(table.columns[col], _NOTHING)
        table = table.with_column(col, pc.if_else(nothing, None, table.columns[col]))
    written = Cells(table, role_columns)
    table = without_money_marks(table, prices.values())
    table, megabits = without_speed_units(table, role_columns.get("bandwidth"))
    cells = with_band_ends(Cells(table, role_columns))
    values = {role: cells.numbers(role) for role in _NUMBERS}
    _check_cells(cells, values)
    values["bandwidth"] = values["bandwidth"] * megabits
    period, factors = _period(written)
    values |= {role: values[role] * factors[role] for role in _PRICES}
    values["price"] = np.nan_to_num(values["price"])  # a tier with only a fixed charge
    # A blank name carries on the tier above it, as a merged cell does.
    names, tiers = cells.text("tier").to_pandas().ffill(), []
    for rows in names.groupby(names.str.casefold(), sort=False).groups.values():
        try:
            tiers.append(_tier(names[rows[0]], {role: column[rows] for role, column in values.items()}))
        except InputError as error:
            raise InputError(f"{table.label}, {name_rows(table.rows[rows])}: {error}") from error
    return Tariff(tuple(tiers), _units(cells), price_currency(written, _PRICES, currency), period)


def _period(cells: Cells) -> tuple[str, dict[str, Floats]]:
    """The tariff's period, and what brings each price to it. It is a year only if no price says otherwise."""
    payments = payments_per_year(cells, _PRICES)
    stated = {count for column in payments.values() for count in column[~np.isnan(column)].tolist()}
    period = YEAR if stated == {YEAR.per_year} else MONTH
    usual = stated.pop() if len(stated) == 1 else MONTH.per_year
    return period.noun, {role: np.nan_to_num(payments[role], nan=usual) / period.per_year for role in _PRICES}


def _check_cells(cells: Cells, values: dict[str, Floats]) -> None:
    """A tariff carries no warnings, so whatever is in doubt is refused."""
    table = cells.table
    for role in _NUMBERS:
        cells.refuse(role, values[role] < 0, "is negative. Use 0 or more.")
    cells.errors.add(table.overfull, lambda _: "it has more cells than the header. Write 1,200 as 1200.")
    unpriced = ~cells.given("price") & ~cells.given("fixed")
    cells.errors.add(unpriced, lambda _: "the price is missing. Write 0 if there is none.")
    cells.errors.add(~np.logical_or.accumulate(cells.given("tier")), lambda _: "the tier's name is missing.")
    if cells.errors.bad.any():
        raise InputError(str(cells.errors.error()))
    if doubts := cells.warnings():
        raise InputError(f"{table.label} has numbers that can be read in two ways. {doubts[0]}")
    unknown = [
        header
        for col, header in enumerate(table.headers)
        if col not in cells.role_columns.values()
        and not np.isnan(Cells(table, {"other": col}).numbers("other")).all()
    ]
    if unknown:
        raise InputError(
            f"{table.label}: the numbers under {quoted(unknown)} would not be charged. "
            f"Remove them, or name the column one of {quoted(_NUMBERS)}."
        )


def _tier(name: str, rows: dict[str, Floats]) -> Tier:
    def one(role: str, default: float | None) -> float:
        given = np.unique(rows[role][~np.isnan(rows[role])]).tolist() or [default]
        if len(given) > 1:
            raise InputError(f'tier "{name}" has several values under "{role}". A tier has only one.')
        if given[0] is None:
            raise InputError(f'tier "{name}" has no {role}. Give it in Mbit/s, in a column "{role}".')
        return float(given[0])

    first, *bands = read_bands(name, rows["from"], rows["to"], rows["price"])
    bandwidth = one("bandwidth", link_bandwidth(name))
    return Tier(name, first.price, bandwidth, one("fixed", 0.0), tuple(bands))


def _units(cells: Cells) -> str:
    texts = [cells.header(role) for role in ("price", "from", "to", "band") if role in cells.role_columns]
    for text in cells.text("units").drop_null().unique().to_pylist():
        if not re.search(rf"\b({_MILES}|{_KM})\b", all_words(text)):
            raise InputError(f'{cells.table.label}: the units are "mi" or "km", not "{text[:40]}".')
        texts.append(text)
    words = " ".join(map(all_words, texts))
    named = [unit for unit, pattern in (("mi", _MILES), ("km", _KM)) if re.search(rf"\b({pattern})\b", words)]
    if len(named) > 1:
        raise InputError(f"{cells.table.label} names both miles and kilometers. Use one of them throughout.")
    return named[0] if named else "mi"
