"""Read an XLS workbook with xlrd, which unlike the native reader tells errors, formats and hidden rows."""

import io
from datetime import time
from typing import Any

import xlrd  # type: ignore[import-untyped]

from starsite.files.formats.workbook.number_formats import (
    BUILT_IN,
    NumberFormat,
    are_minutes_first,
    parse_format,
)
from starsite.files.formats.workbook.sheet import Layout, Sheet, Workbook, chosen_sheets, sheet_from_values
from starsite.files.formats.workbook.sheet_size import Expansion

_NUMBERS = (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE)
_LAST_DATE = 2_958_465  # 31 December 9999


def read_xls(label: str, content: bytes, wanted: str | None) -> Workbook:
    book = xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )
    names = book.sheet_names()
    # A sheet tells whether it is hidden only once it is loaded, which may take all the memory.
    visible = [name for name, hidden in zip(names, book._sheet_visibility, strict=True) if not hidden]
    codes = BUILT_IN | {key: form.format_str for key, form in book.format_map.items() if form.format_str}
    formats = [parse_format(codes.get(style.format_key, "")) for style in book.xf_list]
    expansion, sheets = Expansion(label, len(content)), []
    for name in chosen_sheets(label, names, visible, wanted):
        sheets.append(_read_sheet(book.sheet_by_name(name), formats, expansion))
        book.unload_sheet(name)
    return Workbook(sheets, visible)


def _read_sheet(sheet: Any, formats: list[NumberFormat | None], expansion: Expansion) -> Sheet:
    filled = [
        (row, col, value)
        for row in range(sheet.nrows)
        for col, value in enumerate(sheet.row_values(row))
        if value != ""
    ]
    height, width = (max((cell[axis] + 1 for cell in filled), default=0) for axis in (0, 1))
    expansion.add_sheet(height, width, len(filled))
    expansion.add_text(sum(len(value) for _, _, value in filled if isinstance(value, str)))
    rows: list[list[object]] = [[""] * width for _ in range(height)]
    formatted = []
    for row, col, value in filled:
        cell_type = sheet.cell_type(row, col)
        if cell_type in _NUMBERS and (form := formats[sheet.cell_xf_index(row, col)]):
            formatted.append((row, col, value, form))
        rows[row][col] = _value(cell_type, value, sheet.book.datemode)
    minutes_first = are_minutes_first(value for _, _, value, form in formatted if form.unit == "m")
    for row, col, value, form in formatted:
        rows[row][col] = form.text(value, minutes_first) or value
    hidden = [(row + 1, row + 1) for row, info in sheet.rowinfo_map.items() if info.hidden]
    merges = [(col, top + 1, bottom) for top, bottom, col, _ in sheet.merged_cells]
    return sheet_from_values(sheet.name, rows, Layout(hidden, merges))


def _value(cell_type: int, value: Any, date_mode: int) -> object:
    if cell_type == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(value, "#N/A")
    if cell_type == xlrd.XL_CELL_BOOLEAN:
        return bool(value)
    if cell_type == xlrd.XL_CELL_DATE and 0 <= value <= _LAST_DATE - 1462 * date_mode:
        moment = xlrd.xldate_as_datetime(value, date_mode)
        return moment.date() if moment.time() == time() else moment
    return value
