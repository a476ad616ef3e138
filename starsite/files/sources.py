"""From whatever the user hands over to its tables. The content decides the format, not the name."""

import os
from pathlib import Path
from typing import IO

import pandas as pd

from starsite.files.delimited import read_delimited
from starsite.files.frames import read_frame
from starsite.files.table import Table
from starsite.files.workbook import WORKBOOK_SIGNATURES, read_workbook
from starsite.model.errors import InputError

Source = str | os.PathLike[str] | IO[bytes] | pd.DataFrame


def read_tables(source: Source, sheet: str | None, item: str = "site") -> list[Table]:
    """The tables in the source that hold anything. There is at least one. `item` is what a row lists."""
    if isinstance(source, pd.DataFrame):
        _refuse_sheet("A DataFrame", sheet)
        return [read_frame(source)]
    label, content = _load(source)
    if content.startswith(WORKBOOK_SIGNATURES):
        tables = read_workbook(label, content, sheet)
    else:
        _refuse_sheet(label, sheet)
        tables = [read_delimited(label, content)]
    if not any(table.headers for table in tables):
        place = tables[0].label if len(tables) == 1 else label
        raise InputError(f"{place} is empty. It needs a row of headers, and then a row for each {item}.")
    return [table for table in tables if table.headers]


def _refuse_sheet(label: str, sheet: str | None) -> None:
    if sheet is not None:
        raise InputError(f'{label} is not a workbook, so it has no sheet "{sheet}".')


def _load(source: str | os.PathLike[str] | IO[bytes]) -> tuple[str, bytes]:
    if isinstance(source, str | os.PathLike):
        path = Path(source)
        try:
            return path.name, path.read_bytes()
        except OSError as error:
            raise InputError(f"{path} cannot be opened: {error.strerror or error}.") from error
    if not hasattr(source, "read"):
        raise InputError(
            f"Tables are read from a path, an open file or a DataFrame, not from {type(source).__name__}."
        )
    if source.seekable():
        source.seek(0)  # an upload may be read more than once
    content = source.read()
    name = getattr(source, "name", None)
    label = Path(name).name if isinstance(name, str) else "The file"
    return label, content.encode() if isinstance(content, str) else content
