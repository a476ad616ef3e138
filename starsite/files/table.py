"""A table of text cells with row numbers. Every kind of source becomes one, so all are read alike."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from starsite.model.checks import Flags, Indices

# Rows go to Arrow in small batches, so that a large file never exists as millions of Python objects.
_BATCH_ROWS = 500
_ROW_TYPE = pa.large_list(pa.large_string())


@dataclass(frozen=True, slots=True, eq=False)
class Table:
    label: str  # the file and sheet, as messages name them
    headers: tuple[str, ...]
    columns: tuple[pa.Array, ...]  # trimmed text, null where a cell is blank
    rows: Indices  # the number that a spreadsheet shows beside each row
    overfull: Flags  # rows whose cells run past the header, and so may stand in the wrong columns
    known_roles: Mapping[str, int] = field(default_factory=dict)  # columns that the format itself explains
    warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)


def trimmed(cells: pa.Array) -> pa.Array:
    text = pc.utf8_trim_whitespace(cells)
    return pc.if_else(pc.binary_length(text).cast(pa.bool_()), text, pa.scalar(None, text.type))


def filled(cells: pa.Array) -> Flags:
    return np.asarray(cells.is_valid())


def table_from_rows(label: str, rows: Iterable[Sequence[str]], *, delimited: bool) -> Table:
    """The first row that holds anything is the header. Empty rows are left out, but keep their numbers.

    In `delimited` text a cell past the header is a sign of a stray separator. In a workbook it is a
    note in the margin.
    """
    cells, starts = _pack(rows)
    filled_before = np.cumsum(np.append(False, filled(cells)))
    used = np.flatnonzero(np.diff(filled_before[starts]))
    if len(used) == 0:
        return Table(label, (), (), used, np.zeros(0, dtype=bool))
    header, body = used[0], used[1:]
    headers = tuple(text or "" for text in cells[starts[header] : starts[header + 1]].to_pylist())
    first, end = starts[body], starts[body + 1]
    columns = tuple(
        cells.take(pa.array(first + place, mask=first + place >= end)) for place in range(len(headers))
    )
    overfull = filled_before[end] > filled_before[np.minimum(first + len(headers), end)]
    return Table(label, headers, columns, body + 1, overfull & delimited)


def _pack(rows: Iterable[Sequence[str]]) -> tuple[pa.Array, Indices]:
    """All cells end to end, and where each row starts among them. The last start is the end."""
    remaining = iter(rows)
    cells, lengths = [pa.array([], pa.large_string())], [np.zeros(1, dtype=np.int64)]
    while batch := list(islice(remaining, _BATCH_ROWS)):
        packed = pa.array(batch, _ROW_TYPE)
        cells.append(trimmed(packed.values))
        lengths.append(np.diff(packed.offsets))
    return pa.concat_arrays(cells), np.cumsum(np.concatenate(lengths))
