"""Workbooks: bytes to a table for each sheet."""

import io
from dataclasses import replace

from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from starsite.files.formats.archive import ZIP_SIGNATURE, Archive
from starsite.files.formats.workbook.formulas import with_failures_as_text
from starsite.files.formats.workbook.sheet_size import check_sheets
from starsite.files.tables.table import Table, table_from_rows
from starsite.model.errors import InputError


def read_workbook(label: str, content: bytes, sheet: str | None) -> list[Table]:
    """The named sheet, or else every visible one."""
    if content.startswith(ZIP_SIGNATURE):
        check_sheets(archive := Archive(label, content))
        content = with_failures_as_text(archive) or content
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            names = _visible_sheets(book) if sheet is None else [_named_sheet(label, book, sheet)]
            return [_read_sheet(label, book, name) for name in names]
    except PasswordError as error:
        raise InputError(f"{label} is protected by a password. Save a copy without one.") from error
    except (CalamineError, OSError) as error:
        raise InputError(
            f"{label} is damaged, or is not an Excel workbook. Save the sites again as XLSX or CSV."
        ) from error


def _visible_sheets(book: CalamineWorkbook) -> list[str]:
    return [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]


def _named_sheet(label: str, book: CalamineWorkbook, wanted: str) -> str:
    for name in book.sheet_names:
        if name.strip().casefold() == str(wanted).strip().casefold():
            return name
    listed = ", ".join(f'"{name}"' for name in book.sheet_names)
    raise InputError(f'{label} has no sheet "{wanted}". Its sheets are {listed}.')


def _read_sheet(label: str, book: CalamineWorkbook, name: str) -> Table:
    # The empty area is kept so that rows are numbered as the spreadsheet numbers them.
    sheet = book.get_sheet_by_name(name)
    cells = sheet.to_python(skip_empty_area=False)
    rows = ([_text(cell) for cell in row] for row in cells)
    table = table_from_rows(f'{label}, sheet "{name}"', rows)
    fractional = frozenset(
        col for row in cells for col, cell in enumerate(row) if isinstance(cell, float) and cell % 1
    )
    merges = tuple(
        (col, top + 1, bottom + 1)
        for (top, col), (bottom, _) in sheet.merged_cell_ranges or ()
        if bottom > top
    )
    return replace(
        table, fractional=fractional, merges=merges, sheet=name, sheets=tuple(_visible_sheets(book))
    )


def _text(cell: object) -> str:
    # A workbook stores every number as a float, and store 12 is not named "12.0".
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
