"""Read the currency and the period of a table's prices, from their headers, their cells or a column each."""

import re
from collections.abc import Iterable, Mapping

import numpy as np
import pyarrow as pa

from starsite.files.tables.cells import Cells
from starsite.files.tables.money import SHARED_SIGNS, currency_marks, periods_in, without_money_words
from starsite.files.tables.table import Table
from starsite.model.checks import Floats
from starsite.model.errors import InputError

# The patterns of the two columns' headers, for `find_columns`.
MONEY_COLUMNS = {
    "currency": r"currency( code)?|ccy|moneda|moeda|devise|wahrung|valuta",
    "period": r"(billing )?(period|frequency|cycle)|periodo|periode|zeitraum",
}
# Weeks and days are left out, since a year has no whole number of the one, and the other may be working days.
_PER_YEAR = {"year": 1.0, "quarter": 4.0, "month": 12.0}
_PLAIN = re.compile(r"[$£]?[-\d.,' ]*")  # these two signs also tell the decimal mark


def without_money_marks(table: Table, cols: Iterable[int]) -> Table:
    """The table with "EUR 7/month" cut to "7" in these columns."""

    def amount(text: str | None) -> str | None:
        if text is None or _PLAIN.fullmatch(text) or not re.search(r"\d", text):
            return text
        return (text[0] if text[0] in "$£" else "") + without_money_words(text)

    for col in cols:
        table = table.with_column(
            col, pa.array(map(amount, table.columns[col].to_pylist()), pa.large_string())
        )
    return table


def price_currency(cells: Cells, roles: Iterable[str], chosen: str | None) -> str | None:
    """The one currency that the prices show. `chosen` settles a sign that several share, such as $."""
    priced = [role for role in roles if cells.given(role).any()]
    if not priced:
        return None
    marks: dict[str, str] = {}  # each, with the first place that shows it
    for role in priced:
        for mark in currency_marks(cells.header(role)):
            marks.setdefault(mark, f'the header "{cells.header(role)}"')
    for role in (*priced, "currency"):
        for text, place in _first_cells(cells, role).items():
            shown = currency_marks(text) or currency_marks(text.upper())
            if role == "currency" and not shown:
                raise InputError(f"{cells.table.label}: {place} is no currency. Write a code, such as EUR.")
            for mark in shown:
                marks.setdefault(mark, place)
    if not marks:
        return None
    first, *others = sorted(marks, key=lambda mark: mark in SHARED_SIGNS)
    fitting = SHARED_SIGNS.get(first, (first,))
    for other in others:
        if not set(fitting) & set(SHARED_SIGNS.get(other, (other,))):
            raise InputError(
                f"{cells.table.label} has two currencies: {first} in {marks[first]}, and {other} in "
                f"{marks[other]}. Nothing is converted, so give all prices in one of them."
            )
    if chosen and (code := str(chosen).strip().upper()) in fitting:
        return code
    if first == "kr":
        raise InputError(
            f"{cells.table.label}: kr in {marks[first]} may be {', '.join(fitting)}. "
            "Choose the currency (--currency), or write its code."
        )
    return fitting[0]


def payments_per_year(cells: Cells, roles: Iterable[str]) -> Mapping[str, Floats]:
    """How often a year each price is paid: 12 for a month's. NaN where it is blank or nothing says."""
    return {role: _payments(cells, role) for role in roles}


def _payments(cells: Cells, role: str) -> Floats:
    payments = np.full(len(cells.table), np.nan)
    texts, periods = cells.text(role).to_pylist(), cells.text("period").fill_null("").to_pylist()
    for index in np.flatnonzero(cells.given(role)).tolist():
        text = texts[index] if re.search(r"\d", texts[index]) else ""
        if periods[index] and not periods_in(periods[index]):
            raise InputError(
                f'{cells.table.label}, row {cells.table.rows[index]}: "{periods[index][:40]}" is no period. '
                'Write "month" or "year".'
            )
        stated = periods_in(" ; ".join((text, periods[index], cells.header(role))))
        if len(stated) > 1 or (stated and stated[0] not in _PER_YEAR):
            raise InputError(
                f'{cells.table.label}, row {cells.table.rows[index]}: "{cells.header(role)}" is for a '
                f"{' and a '.join(stated)}. Give it for either a month or a year."
            )
        if stated:
            payments[index] = _PER_YEAR[stated[0]]
    return payments


def _first_cells(cells: Cells, role: str) -> dict[str, str]:
    """Each different text of a column, with the words that name its first cell."""
    places: dict[str, str] = {}
    for row, text in zip(cells.table.rows.tolist(), cells.text(role).to_pylist(), strict=True):
        if text and text not in places:
            places[text] = f'row {row} ({cells.header(role)} "{text[:40]}")'
    return places
