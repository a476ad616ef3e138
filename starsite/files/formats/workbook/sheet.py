"""A workbook's sheet as the reading process hands it over, and the steps that all formats share."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from starsite.files.formats import size_limits
from starsite.model.errors import InputError

CELL_END = "\0"


class Layout(NamedTuple):
    """How a sheet's rows are shown. Rows count from 1, and columns from 0."""

    hidden: list[tuple[int, int]]  # first and last row of each run of hidden rows
    merges: list[tuple[int, int, int]]  # column, first and last row of cells merged downward


class Sheet(NamedTuple):
    """A sheet's cells as text, from its first row and column on."""

    name: str
    text: bytes  # UTF-8, row after row, with CELL_END between cells
    height: int
    width: int
    fractional: frozenset[int]  # columns that hold a number with a fraction
    layout: Layout


class Workbook(NamedTuple):
    """The sheets that were asked for, and the names of all that the workbook shows."""

    sheets: list[Sheet]
    visible: list[str]
    warnings: tuple[str, ...] = ()


def chosen_sheets(label: str, names: list[str], visible: list[str], wanted: str | None) -> list[str]:
    """The named sheet, or else every visible one."""
    size_limits.check_sheets(label, len(names))
    if wanted is None:
        return visible
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return [name]
    listed = ", ".join(f'"{name}"' for name in names)
    raise InputError(f'{label} has no sheet "{wanted}". Its sheets are {listed}.')


def sheet_from_values(name: str, rows: Sequence[Sequence[object]], layout: Layout) -> Sheet:
    """The rows are of one length."""
    width = len(rows[0]) if rows else 0
    # A workbook stores every number as a float, and store 12 is not named "12.0".
    texts = [
        str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell).replace(CELL_END, "")
        for cell in chain.from_iterable(rows)
    ]
    fractional = frozenset(
        col for col in range(width) if any(isinstance(cell := row[col], float) and cell % 1 for row in rows)
    )
    return Sheet(name, CELL_END.join(texts).encode(errors="replace"), len(rows), width, fractional, layout)


def damaged(label: str) -> InputError:
    return InputError(
        f"{label} is damaged, or is not an Excel workbook. Save the sites again as XLSX or CSV."
    )
