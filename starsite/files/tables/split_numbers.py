"""Detect numbers such as 1,200 that lack quotation marks in a CSV file, and so fall into two cells."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pyarrow as pa

from starsite.files.tables.cells import Cells
from starsite.files.tables.table import matching
from starsite.model.checks import Flags, Indices

_THOUSANDS, _REST = r"^[$€£¥]?-?[1-9][0-9]{0,2}$", r"^[0-9]{3}(\.[0-9]+)?$"
_REMARKS = re.compile(r"(?i)note|comment|remark|descr")


def split_numbers(columns: Sequence[pa.Array], lengths: Indices, header_length: int) -> Flags:
    """Rows that have a cell too many, though a blank one, and two neighbors that would make one number."""
    split = np.zeros(len(lengths), dtype=bool)
    if len(lengths) and (long := lengths > max(header_length, lengths.min())).any():
        for left, right in pairwise(column.filter(long) for column in columns):
            split[long] |= matching(left, _THOUSANDS) & matching(right, _REST)
    return split


def warn_of_split_numbers(cells: Cells, role: str) -> None:
    """Warn where the unused column after this one holds no numbers but what could be the ends of its own."""
    table, after = cells.table, cells.role_columns.get(role, -1) + 1
    if table.separator != "," or not 0 < after < len(table.columns) or after in cells.role_columns.values():
        return
    split = matching(cells.text(role), _THOUSANDS) & matching(table.columns[after], _REST)
    if not split.any() or (matching(table.columns[after], r"^-?[0-9.]+$") & ~split).any():
        return
    if not split.all() or after in table.untitled or _REMARKS.search(table.headers[after]):
        first, rest = (table.columns[col][int(split.argmax())].as_py() for col in (after - 1, after))
        cells.warn(
            split,
            f'{cells.header(role)} was read as {first}, and {rest} as "{table.headers[after]}" ({{rows}}). '
            f"If {first},{rest} is one number, write it without the comma.",
        )
