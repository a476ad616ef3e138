"""Rows among the sites that are not sites: totals, comments, rules, repeated headers and footers."""

import re
from collections.abc import Mapping

import numpy as np
import pyarrow.compute as pc

from starsite.files.formats.workbook.formulas import FAILED_FORMULA
from starsite.files.sites.columns import COORDINATES
from starsite.files.tables.numbers import both_readings
from starsite.files.tables.row_errors import name_rows
from starsite.files.tables.table import Table, filled, matching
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


def without_margins(table: Table, places: Mapping[str, int]) -> Table:
    """A row with a position is a site, whatever it is called, unless it adds up the others."""
    if not len(table):
        return table
    coordinates = [places[role] for role in COORDINATES if role in places]
    placed = np.zeros(len(table), dtype=bool)
    for place in coordinates if len(coordinates) == 1 else coordinates[1:]:
        placed |= matching(table.columns[place], r"^[^a-zA-Z]*[0-9]|^[NSEWO] ?[0-9]|(?i:point) ?[zZ]? ?\(")
    kinds = {
        "repeating the header": _repeats(table, places),
        "holding only formulas that give no value": _spare_formulas(table, placed),
        "holding totals": _totals(table, places, placed, bool(coordinates)),
        "holding remarks and no site": _remarks(table, placed) | _footers(table, places, placed),
    }
    dropped = np.zeros(len(table), dtype=bool)
    for kind, rows in kinds.items():
        if (rows := rows & ~dropped).any():
            table = table.noting(f"Passed over {name_rows(table.rows[rows])}, {kind}.")
            dropped |= rows
    gaps = table.rows[:-1][(np.diff(table.rows) > 1) & ~dropped[1:]] + 1
    if len(gaps):
        table = table.noting(f"Passed over empty rows among the sites, the first being row {gaps[0]}.")
    return table.without(dropped)


def _repeats(table: Table, places: Mapping[str, int]) -> Flags:
    same = np.ones(len(table), dtype=bool)
    titled = set(places.values()) - table.untitled
    for place in titled:
        if same.any():
            same &= np.asarray(pc.equal(table.columns[place], table.headers[place]).fill_null(False))
    return same & bool(titled)


def _spare_formulas(table: Table, placed: Flags) -> Flags:
    """Formulas copied down past the last site. Among the sites, such a row may be a lost one."""
    spare, failed = ~placed, np.zeros(len(table), dtype=bool)
    for cells in table.columns:
        if spare[-1]:
            errors = matching(cells, FAILED_FORMULA)
            spare &= errors | ~filled(cells)
            failed |= errors
    return np.logical_and.accumulate((spare & failed)[::-1])[::-1]


def _totals(table: Table, places: Mapping[str, int], placed: Flags, has_coordinates: bool) -> Flags:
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
        table.cells_of(len(table) - 1)[at] for role, at in places.items() if role not in _AMOUNTS
    )
    if (labelled[-1] and placed[-1]) or nameless:
        summed = [places[role] for role in (*_AMOUNTS, "lat", "x", "v") if role in places]
        totals[-1] |= any(_adds_up(table, place, totals) for place in summed or range(len(table.columns)))
    return totals


def _adds_up(table: Table, place: int, subtotals: Flags) -> bool:
    return len(table) > 2 and any(
        np.isclose(np.nansum(values[:-1][~subtotals[:-1]]), values[-1], rtol=1e-4)
        for values in both_readings(table.columns[place])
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


def _footers(table: Table, places: Mapping[str, int], placed: Flags) -> Flags:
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
            named = any(table.cells_of(index)[places[role]] for role in ("weight", "tier") if role in places)
            footers[index] = not named and (worded or (prose and len(texts) == 1))
    return footers
