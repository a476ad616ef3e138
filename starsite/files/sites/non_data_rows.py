"""Drop the rows that are not sites: totals, comments, ruled lines, repeated headers and footers."""

import re
from collections.abc import Mapping

import numpy as np
import pyarrow.compute as pc

from starsite.files.tables.formula_errors import FAILED_FORMULA
from starsite.files.tables.numbers import both_readings
from starsite.files.tables.row_errors import name_rows
from starsite.files.tables.table import Table, filled, matching
from starsite.files.tables.vocabulary import COORDINATES
from starsite.model.checks import Flags
from starsite.model.site_columns import SITE_COLUMNS

_AMOUNTS = tuple(column.key for column in SITE_COLUMNS if column.value_type is float)
_TOTAL = (
    r"(grand |sub-? ?)?totals?|totale[sn]?|totaux|total g[eé]n[eé]ral|total geral|sous-total|sum|suma|soma|"
    r"somme|(gesamt|zwischen)?summe|gesamt(ergebnis)?|insgesamt|average|合计|总计|總計|小计|итого"
)
_FOOTER = re.compile(
    r"(?i)[*©]|(sources?|notes?|fuente|fonte|quelle|nota|stand|generated|exported|printed|created|updated|"
    r"last updated|page|end of|eof|confidential|copyright|report)\b|"
    r"\(?\d+ (rows?|records?|sites?)\b|注|数据来源"
)


def without_non_data_rows(table: Table, role_columns: Mapping[str, int]) -> Table:
    """A row with a position is a site, whatever it is called, unless it adds up the others."""
    if not len(table):
        return table
    coordinates = [role_columns[role] for role in COORDINATES if role in role_columns]
    placed = np.zeros(len(table), dtype=bool)
    for col in coordinates if len(coordinates) == 1 else coordinates[1:]:
        placed |= matching(table.columns[col], r"^[^a-zA-Z]*[0-9]|^[NSEWO] ?[0-9]|(?i:point) ?[zZ]? ?\(")
    by_reason = {
        "repeating the header": _repeats(table, role_columns),
        "holding only formulas that give no value": _trailing_formulas(table, placed),
        "holding totals": _totals(table, role_columns, placed, bool(coordinates)),
        "holding remarks and no site": _remarks(table, placed) | _footers(table, role_columns, placed),
    }
    dropped = np.zeros(len(table), dtype=bool)
    for reason, rows in by_reason.items():
        if (rows := rows & ~dropped).any():
            table = table.noting(f"Passed over {name_rows(table.rows[rows])}, {reason}.")
            dropped |= rows
    gaps = table.rows[:-1][(np.diff(table.rows) > 1) & ~dropped[1:]] + 1
    if len(gaps):
        table = table.noting(f"Passed over empty rows among the sites, the first being row {gaps[0]}.")
    return table.without(dropped)


def _repeats(table: Table, role_columns: Mapping[str, int]) -> Flags:
    same = np.ones(len(table), dtype=bool)
    titled = set(role_columns.values()) - table.untitled
    for col in titled:
        if same.any():
            same &= np.asarray(pc.equal(table.columns[col], table.headers[col]).fill_null(False))
    return same & bool(titled)


def _trailing_formulas(table: Table, placed: Flags) -> Flags:
    """Formulas copied down past the last site. Among the sites, such a row may be a lost one."""
    spare, failed = ~placed, np.zeros(len(table), dtype=bool)
    for cells in table.columns:
        if spare[-1]:
            errors = matching(cells, FAILED_FORMULA)
            spare &= errors | ~filled(cells)
            failed |= errors
    return np.logical_and.accumulate((spare & failed)[::-1])[::-1]


def _totals(table: Table, role_columns: Mapping[str, int], placed: Flags, has_coordinates: bool) -> Flags:
    pattern = rf"(?i)^({_TOTAL}) ?(:|\(.*)?$|\w total$"
    suspects = ~placed
    suspects[-1] = True
    labelled = np.zeros(len(table), dtype=bool)
    for column in table.columns[:20]:
        labelled[suspects] |= matching(column.filter(suspects), pattern)
    # "Total demand" is a total only at the very end: elsewhere it may be a site's name.
    if has_coordinates and not placed[-1]:
        labelled[-1] |= any(re.match(rf"(?i)({_TOTAL})\b", text) for text in table.cells_of(len(table) - 1))
    totals = labelled & ~placed
    nameless = not any(
        table.cells_of(len(table) - 1)[at] for role, at in role_columns.items() if role not in _AMOUNTS
    )
    if (labelled[-1] and placed[-1]) or nameless:
        summed = [role_columns[role] for role in (*_AMOUNTS, "lat", "x", "v") if role in role_columns]
        # A site may be named Total. A row of totals has no position, unless its coordinates were summed too.
        located = [role_columns[role] for role in ("lat", "x", "v") if role in role_columns and placed[-1]]
        totals[-1] |= any(
            _adds_up(table, col, totals) for col in located or summed or range(len(table.columns))
        )
    return totals


def _adds_up(table: Table, col: int, subtotals: Flags) -> bool:
    return len(table) > 2 and any(
        np.isclose(np.nansum(values[:-1][~subtotals[:-1]]), values[-1], rtol=1e-4)
        for values in both_readings(table.columns[col])
    )


def _remarks(table: Table, placed: Flags) -> Flags:
    remarks = np.zeros(len(table), dtype=bool)
    if not placed.all():
        open_rows = table.without(placed)
        drawn = [matching(cells.fill_null(""), r"^([-=_+:|` ]+)?$") for cells in open_rows.columns[:20]]
        shown = np.any([filled(cells) for cells in open_rows.columns[:20]], axis=0)
        first = open_rows.columns[0]
        comments = matching(first, r"^(#($|[^0-9N])|//)") & ~matching(first, FAILED_FORMULA)
        remarks[~placed] = comments | (np.all(drawn, 0) & shown)
    return remarks


def _footers(table: Table, role_columns: Mapping[str, int], placed: Flags) -> Flags:
    """Lines of prose at the end. A lone name is not one: it may be a site that lacks its position."""
    footers = np.zeros(len(table), dtype=bool)
    start = max(int(np.flatnonzero(placed)[-1]) + 1 if placed.any() else 1, len(table) - 20)
    apart = False
    for index in range(start, len(table)):
        texts = [text for text in table.cells_of(index) if text]
        apart = apart or table.rows[index] > table.rows[index - 1] + 1
        if texts:
            prose = len(texts[0].split()) > 5 or (apart and placed.any() and len(texts[0].split()) > 2)
            worded = bool(_FOOTER.match(texts[0])) and (placed.any() or ":" in texts[0] or len(texts) == 1)
            named = any(
                table.cells_of(index)[role_columns[role]]
                for role in ("weight", "tier")
                if role in role_columns
            )
            footers[index] = not named and (worded or (prose and len(texts) == 1))
    return footers
