"""A plan as a formatted Excel workbook."""

import io
from collections.abc import Container, Iterable
from typing import Any, cast

import pandas as pd
import xlsxwriter

from starsite.files.exports import facts, tables
from starsite.files.exports.summary_sheet import Block, side_by_side, summary_blocks
from starsite.files.tables.export_sheets import LINKS, SITES, SWITCHES, TRUNKS
from starsite.model.costs.measure import LoadUnit
from starsite.model.formatting import share_decimals
from starsite.model.plan import Plan
from starsite.model.results.studies import ComparedPlans

MOST_SITES = 1_048_575  # the rows of a sheet, less its header

_BLUE = "#2563D9"
_HEADING = {"bold": True, "font_color": "#FFFFFF", "bg_color": _BLUE}
_HEADERS = {
    "lat": "Latitude",
    "lon": "Longitude",
    "x": "x",
    "y": "y",
    "switch_changes": "Link moves",
    tables.LATENCY: "Latency ms (estimate)",
}
_KINDS = {
    **dict.fromkeys(("lat", "lon"), "degrees"),
    **dict.fromkeys(("load", "capacity", "distance", "v", "h"), "amount"),
    **dict.fromkeys(("cost", "link_cost", "own_cost", "dearest_link"), "cost"),
    **dict.fromkeys(("links", "circuits"), "count"),
    tables.LATENCY: "tenths",
}
_NUMBER_FORMATS = {
    "plain": "General",
    "count": "#,##0",
    "tenths": "#,##0.0",
    "amount": "#,##0.00",
    "degrees": "0.00000",
    "gap": "0.0000%",
}
_WIDEST_TEXT = 50
_LABEL_WIDTH, _VALUE_WIDTH, _NOTE_WIDTH = 33, 19, 46
_CHART_WIDTH, _CHART_FRAME, _BAR_HEIGHT, _CHART_GAP = 520, 110, 30, 16  # pixels
_SIGNS_WIDTH = 2  # a minus and a currency sign


def write_workbook(plan: Plan, compared: ComparedPlans | None = None) -> bytes:
    """`compared` is a comparison of two plans, to show beside this one."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"constant_memory": True, "use_zip64": True}) as book:
        writer = _Writer(book, plan)
        writer.add_blocks("Summary", summary_blocks(plan, compared))
        if compared is not None:
            writer.add_comparison(compared)
        writer.add_table(SWITCHES, tables.switch_table(plan))
        # With the file's own columns, such as an ID, so that each result can be joined back.
        extra = tables.extra_table(plan.scenario.sites)
        links = tables.link_table(plan).join(extra.iloc[plan.network.links.site].reset_index(drop=True))
        for number, start in enumerate(range(0, len(links), MOST_SITES), start=1):
            writer.add_table(
                f"{LINKS} {number}" if start else LINKS, links.iloc[start : start + MOST_SITES], extra.columns
            )
        if len(plan.network.trunks.ends):
            writer.add_table(TRUNKS, tables.trunk_table(plan))
        writer.add_table(SITES, tables.site_table(plan.scenario.sites), extra.columns)
        writer.add_blocks("Settings", [Block("Setting", list(facts.settings(plan.scenario)))])
    return content.getvalue()


class _Writer:
    def __init__(self, book: Any, plan: Plan) -> None:
        self._book, self._scenario = book, plan.scenario
        cost = plan.scenario.measure.excel_format
        if plan.cost and not 1 <= plan.cost < 1e15:
            cost = "0.000E+00"
        codes = _NUMBER_FORMATS | {"cost": cost, "price": plan.scenario.measure.prices.excel_format}
        self._numbers = {kind: self._number_format(code) for kind, code in codes.items()}
        # The text format keeps =1+1 as text even when its cell is edited.
        self._text = book.add_format({"num_format": "@", "valign": "top"})
        self._label = book.add_format({"num_format": "@", "valign": "top", "text_wrap": True})
        self._note = book.add_format(
            {"text_wrap": True, "valign": "top", "font_color": "#55607A", "indent": 1}
        )
        self._headings = [book.add_format(_HEADING | {"align": side}) for side in ("left", "center")]

    def add_blocks(self, name: str, blocks: Iterable[Block]) -> None:
        """One under another, with their charts at the right."""
        sheet, row, top = self._fact_sheet(name, 1), 0, 0
        for block in blocks:
            for place, text in enumerate((block.heading, "", "")):
                sheet.write_string(row, place, text, self._headings[0])
            for offset, fact in enumerate(block.facts, start=1):
                self._write_facts(sheet, row + offset, fact)
            if block.bars:
                height = _CHART_FRAME + _BAR_HEIGHT * block.bars
                chart = self._chart(name, row + 1, block, height)
                where = {"x_offset": _CHART_GAP, "y_offset": top, "object_position": 3}
                sheet.insert_chart(0, 3, chart, where | {"description": block.chart})
                top += height + _CHART_GAP
            row += len(block.facts) + 2

    def add_comparison(self, compared: ComparedPlans) -> None:
        sheet = self._fact_sheet("Comparison", 2)
        for place, text in enumerate(("Plan", compared.first_name, "", compared.second_name, "")):
            sheet.write_blank(0, place, None, self._headings[0])
            _write(sheet, 0, place, text, self._headings[0])
        for row, pair in enumerate(side_by_side(compared), start=1):
            self._write_facts(sheet, row, *pair)

    def add_table(self, name: str, table: pd.DataFrame, own: Container[str] = ()) -> None:
        """The headers in `own` are the user's, and stay as they are."""
        sheet, formats = self._sheet(name), []
        for place, key in enumerate(table.columns):
            header = key if key in own else self._header(key)
            numeric = pd.api.types.is_numeric_dtype(table[key])
            formats.append(self._numbers[_KINDS.get(key, "plain")] if numeric else self._text)
            # A number that does not fit shows as ####, and the header shares its cell with a filter button.
            sheet.set_column(
                place, place, max(min(len(header), _WIDEST_TEXT) + 5, _width(table[key], numeric) + 2)
            )
            _write(sheet, 0, place, header, self._headings[numeric])
        for row, cells in enumerate(tables.rows(table), start=1):
            for place, cell in enumerate(cells):
                _write(sheet, row, place, cell, formats[place])
        sheet.autofilter(0, 0, len(table), len(formats) - 1)

    def _fact_sheet(self, name: str, sides: int) -> Any:
        sheet = self._book.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.hide_gridlines(2)
        for place, width in enumerate((_LABEL_WIDTH, *(_VALUE_WIDTH, _NOTE_WIDTH) * sides)):
            sheet.set_column(place, place, width)
        return sheet

    def _write_facts(self, sheet: Any, row: int, *sides: facts.Fact) -> None:
        _write(sheet, row, 0, sides[0].label, self._label)
        for side, fact in enumerate(sides):
            _write(sheet, row, 2 * side + 1, fact.value, self._fact_format(fact))
            _write(sheet, row, 2 * side + 2, fact.note, self._note)

    def _chart(self, sheet: str, first: int, block: Block, height: int) -> Any:
        bars, last = block.facts[: block.bars], first + block.bars - 1
        chart = self._book.add_chart({"type": "bar"})
        chart.add_series(
            {
                "categories": [sheet, first, 0, last, 0],
                "values": [sheet, first, 1, last, 1],
                # For viewers that do not recalculate: in constant memory XlsxWriter cannot look them up.
                "categories_data": [tables.writable(bar.label) for bar in bars],
                "values_data": [float(cast(float, bar.value)) for bar in bars],
                "fill": {"color": _BLUE},
                "gap": 50,
                "data_labels": {"value": True, "num_format": self._fact_format(bars[0]).num_format},
            }
        )
        chart.set_title({"name": block.chart, "name_font": {"size": 12}})
        chart.set_legend({"none": True})
        chart.set_x_axis({"min": 0, "visible": False, "major_gridlines": {"visible": False}})
        chart.set_y_axis({"reverse": True})
        chart.set_size({"width": _CHART_WIDTH, "height": height})
        return chart

    def _number_format(self, code: str) -> Any:
        return self._book.add_format({"num_format": code, "align": "right", "valign": "top"})

    def _fact_format(self, fact: facts.Fact) -> Any:
        if fact.kind == "share":
            return self._number_format(f"0.{'0' * share_decimals(cast(float, fact.value))}%")
        if fact.kind == "unsigned":  # a cost of another plan, whose currency may differ
            return self._numbers["amount" if cast(float, fact.value) >= 1 else "plain"]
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
