"""A plan as a formatted Excel workbook."""

import io
from collections.abc import Iterable
from typing import Any, cast

import pandas as pd
import xlsxwriter

from starsite.files.exports import facts, tables
from starsite.files.tables.export_sheets import LINKS, SITES, SWITCHES, TRUNKS
from starsite.model.costs.measure import LoadUnit
from starsite.model.formatting import share_decimals
from starsite.model.plan import Plan

MOST_SITES = 1_048_575  # the rows of a sheet, less its header

_HEADING = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#2563D9"}
_HEADERS = {"lat": "Latitude", "lon": "Longitude", "x": "x", "y": "y"}
_KINDS = {
    **dict.fromkeys(("lat", "lon"), "degrees"),
    **dict.fromkeys(("load", "capacity", "distance", "v", "h"), "amount"),
    **dict.fromkeys(("cost", "link_cost", "own_cost", "dearest_link"), "cost"),
    **dict.fromkeys(("links", "circuits"), "count"),
}
_NUMBER_FORMATS = {"plain": "General", "count": "#,##0", "amount": "#,##0.00", "degrees": "0.00000"}
_WIDEST_TEXT = 50
_NOTE_WIDTH = 80
_SIGNS_WIDTH = 2  # a minus and a currency sign


def write_workbook(plan: Plan) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"constant_memory": True, "use_zip64": True}) as book:
        writer = _Writer(book, plan)
        writer.add_facts("Summary", "Plan", facts.summary(plan))
        writer.add_table(SWITCHES, tables.switch_table(plan))
        links = tables.link_table(plan)
        for number, start in enumerate(range(0, len(links), MOST_SITES), start=1):
            writer.add_table(f"{LINKS} {number}" if start else LINKS, links.iloc[start : start + MOST_SITES])
        if len(plan.network.trunks.ends):
            writer.add_table(TRUNKS, tables.trunk_table(plan))
        writer.add_table(SITES, tables.site_table(plan.scenario.sites))
        writer.add_facts("Settings", "Setting", facts.settings(plan.scenario))
    return content.getvalue()


class _Writer:
    def __init__(self, book: Any, plan: Plan) -> None:
        self._book, self._scenario = book, plan.scenario
        cost = plan.scenario.measure.excel_format
        if plan.cost and not 1 <= plan.cost < 1e15:
            cost = "0.000E+00"
        codes = _NUMBER_FORMATS | {"cost": cost, "gap": "0.0000%"}
        self._numbers = {kind: self._number_format(code) for kind, code in codes.items()}
        # The text format keeps =1+1 as text even when its cell is edited.
        self._text = book.add_format({"num_format": "@", "valign": "top"})
        self._note = book.add_format(
            {"text_wrap": True, "valign": "top", "font_color": "#55607A", "indent": 1}
        )
        self._headings = [book.add_format(_HEADING | {"align": side}) for side in ("left", "center")]

    def add_facts(self, name: str, subject: str, listed: Iterable[facts.Fact]) -> None:
        sheet = self._sheet(name)
        sheet.hide_gridlines(2)
        sheet.set_column(0, 1, 26)
        sheet.set_column(2, 2, _NOTE_WIDTH)
        sheet.write_row(0, 0, (subject, "", ""), self._headings[0])
        for row, fact in enumerate(listed, start=1):
            _write(sheet, row, 0, fact.label, self._text)
            _write(sheet, row, 1, fact.value, self._fact_format(fact))
            _write(sheet, row, 2, fact.note, self._note)

    def add_table(self, name: str, table: pd.DataFrame) -> None:
        sheet, formats = self._sheet(name), []
        for place, key in enumerate(table.columns):
            header, numeric = self._header(key), pd.api.types.is_numeric_dtype(table[key])
            formats.append(self._numbers[_KINDS.get(key, "plain")] if numeric else self._text)
            # A number that does not fit shows as ####, and the header shares its cell with a filter button.
            sheet.set_column(place, place, max(len(header) + 5, _width(table[key], numeric) + 2))
            _write(sheet, 0, place, header, self._headings[numeric])
        for row, cells in enumerate(tables.rows(table), start=1):
            for place, cell in enumerate(cells):
                _write(sheet, row, place, cell, formats[place])
        sheet.autofilter(0, 0, len(table), len(formats) - 1)

    def _number_format(self, code: str) -> Any:
        return self._book.add_format({"num_format": code, "align": "right", "valign": "top"})

    def _fact_format(self, fact: facts.Fact) -> Any:
        if fact.kind == "share":
            return self._number_format(f"0.{'0' * share_decimals(cast(float, fact.value))}%")
        return self._numbers[fact.kind]

    def _sheet(self, name: str) -> Any:
        sheet = self._book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        return sheet

    def _header(self, key: str) -> str:
        scenario = self._scenario
        load = LoadUnit.of(scenario.sites).common_symbol
        units = {"distance": scenario.units, "load": load, "capacity": load}
        unit = scenario.measure.name if _KINDS.get(key) == "cost" else units.get(key)
        return _HEADERS.get(key, key.replace("_", " ").capitalize()) + (f" ({unit})" if unit else "")


def _width(column: "pd.Series[Any]", numeric: bool) -> int:
    if numeric:
        return min(len(f"{column.abs().max():,.3f}") + _SIGNS_WIDTH, 26)
    return min(int(column.astype(str).str.len().max()), _WIDEST_TEXT)


def _write(sheet: Any, row: int, column: int, cell: object, style: Any) -> None:
    if isinstance(cell, str):
        text = tables.within_cell(tables.writable(cell))
        if text:
            # XlsxWriter takes text from <r> to </r> for markup of its own, and would not escape it.
            sheet.write_string(row, column, f"{text} " if text.endswith("</r>") else text, style)
    elif cell is not None:
        sheet.write_number(row, column, cell, style)
