"""Workbooks: bytes to a table for each sheet.

They are read in a process of their own with capped memory, since the native reader ends its process when an
allocation fails. It is a plain subprocess, which works from any thread, script or notebook.
"""

import pickle
import subprocess
import sys
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from starsite.files.formats.archive import ZIP_SIGNATURE, Archive
from starsite.files.formats.workbook.sheet import CELL_END, Sheet, Workbook
from starsite.files.tables.table import Table, table_from_cells, trimmed
from starsite.model.errors import InputError

# The bare package stands in for `starsite`, whose own imports would take most of a second.
_START = """
import sys, types
package = sys.modules["starsite"] = types.ModuleType("starsite")
package.__path__, sys.path[:] = sys.argv[1:2], sys.argv[2:]
from starsite.files.formats.workbook.child import main
main()
"""
# What the process may take: a fixed part, and a part that grows with the workbook's XML.
_BASE_MEMORY, _MEMORY_PER_BYTE = 2**30, 10
_BASE_SECONDS, _BYTES_PER_SECOND = 60, 2**20
_XML_BYTES_PER_XLS_BYTE = 5
_LARGEST_REMEMBERED = 2**25  # bytes


def read_workbook(label: str, content: bytes, sheet: str | None) -> list[Table]:
    """The named sheet, or else every visible one."""
    read = _read_or_recall if len(content) <= _LARGEST_REMEMBERED else _read_in_child
    book = read(label, bytes(content), None if sheet is None else str(sheet))
    return [_table(label, book, each) for each in book.sheets]


def _read_in_child(label: str, content: bytes, sheet: str | None) -> Workbook:
    size = _xml_size(label, content)
    # The working folder is left out, so that no file beside the user's data is run as a module.
    paths = [str(Path(__file__).parents[3]), *(str(path) for path in sys.path if path)]
    advice = "Save the sites alone, as CSV or in a new workbook."
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-c", _START, *paths],
            input=pickle.dumps((label, content, sheet, _BASE_MEMORY + _MEMORY_PER_BYTE * size)),
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            timeout=_BASE_SECONDS + size / _BYTES_PER_SECOND,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            check=True,
        )
    except subprocess.TimeoutExpired as error:
        raise InputError(f"{label} takes too long to read. {advice}") from error
    except subprocess.CalledProcessError as error:
        raise InputError(f"{label} is damaged, or needs too much memory to read. {advice}") from error
    except OSError as error:
        cause = f"the workbook reader did not start ({error.strerror or error})"
        raise InputError(f"{label} cannot be read: {cause}. Try again, or save it as CSV.") from error
    # Whatever a site's own start-up code prints comes before the answer.
    answer: Workbook | str = pickle.loads(child.stdout[child.stdout.index(pickle.PROTO) :])
    if isinstance(answer, str):
        raise InputError(answer)
    return answer


# The review reads its upload again at each choice.
_read_or_recall = lru_cache(maxsize=4)(_read_in_child)


def _xml_size(label: str, content: bytes) -> int:
    if not content.startswith(ZIP_SIGNATURE):
        return _XML_BYTES_PER_XLS_BYTE * len(content)
    archive = Archive(label, content)
    if any(name.lower().replace("\\", "/") == "xl/workbook.bin" for name in archive.names):
        raise InputError(f"{label} is a binary workbook (XLSB). Save it as XLSX or CSV.")
    return sum(len(chunk) for name in archive.names for chunk in archive.chunks(name))


def _table(label: str, book: Workbook, sheet: Sheet) -> Table:
    cells = pc.split_pattern(pa.array([sheet.text], pa.large_string()), CELL_END).values
    starts = np.arange(sheet.height + 1) * sheet.width
    table = table_from_cells(f'{label}, sheet "{sheet.name}"', trimmed(cells[: starts[-1]]), starts)
    hidden = np.zeros(sheet.height + 1, dtype=bool)
    for first, last in sheet.layout.hidden:
        hidden[first : last + 1] = True
    # The first row is a site too, if the sheet has no header.
    rows = np.append(table.ragged.header_row, table.rows) if table.ragged else table.rows
    return replace(
        table,
        warnings=book.warnings,
        fractional=sheet.fractional,
        sheet=sheet.name,
        sheets=tuple(book.visible),
        hidden_rows=frozenset(rows[hidden[rows]].tolist()),
        merges=tuple(
            (col, first, min(last, sheet.height))
            for col, first, last in sheet.layout.merges
            if first < min(last, sheet.height)
        ),
    )
