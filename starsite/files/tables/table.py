"""A table of text cells with row numbers. Every kind of source becomes one, so all are read alike."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from starsite.model.checks import Flags, Indices, and_more

# Rows go to Arrow in small batches, so that a large file never exists as millions of Python objects.
_BATCH_ROWS = 500
_ROW_TYPE = pa.large_list(pa.large_string())
# How far down a header is looked for.
TOP_ROWS = 100
# Ragged rows are padded to one width, which a small file must not turn into a huge table.
_MOST_PADDING = 10_000_000


@dataclass(frozen=True, slots=True, eq=False)
class Ragged:
    """The lengths of a table's rows, kept so that another row than the first can become the header."""

    header_row: int
    beyond: tuple[pa.Array, ...]  # the columns past the first row's last cell
    lengths: Indices  # how many cells each row has, the first included
    filled_lengths: Indices  # the same, without the blanks at the row's end


@dataclass(frozen=True, slots=True, eq=False)
class Table:
    """A sheet, layer or delimited file as columns of text, with headers and row numbers."""

    label: str  # the file and sheet, as messages name them
    headers: tuple[str, ...]
    columns: tuple[pa.Array, ...]  # trimmed text, null where a cell is blank
    rows: Indices  # the number that a spreadsheet shows beside each row
    overfull: Flags  # rows whose cells run past the header, and so may stand in the wrong columns
    known_roles: Mapping[str, int] = field(default_factory=dict)  # columns that the format itself explains
    warnings: tuple[str, ...] = ()
    ragged: Ragged | None = None  # None when the format itself gives the headers
    separator: str | None = None  # of delimited text
    fractional: frozenset[int] = frozenset()  # columns stored as numbers, whose point is surely a decimal one
    sheet: str | None = None
    sheets: tuple[str, ...] = ()  # all that the workbook shows
    hidden_rows: frozenset[int] = frozenset()  # by number: those that a filter or the user has hidden
    untitled: frozenset[int] = frozenset()  # columns whose header is made up
    merges: tuple[tuple[int, int, int], ...] = ()  # column, first and last row of cells merged downward

    def __post_init__(self) -> None:
        # Older versions of Arrow garble the text of a sliced column in `if_else`, so each starts at 0.
        whole = tuple(pa.concat_arrays([column]) if column.offset else column for column in self.columns)
        object.__setattr__(self, "columns", whole)

    def __len__(self) -> int:
        return len(self.rows)

    def cells_of(self, index: int) -> tuple[str, ...]:
        return tuple(column[index].as_py() or "" for column in self.columns)

    def sample(self, col: int, most: int = 200) -> list[str]:
        """Filled cells from all over a column."""
        cells = self.columns[col].drop_null()
        spread = np.linspace(0, len(cells) - 1, min(most, len(cells))).round().astype(np.int64)
        return list(cells.take(spread).to_pylist())

    def without(self, dropped: Flags) -> "Table":
        if not dropped.any():
            return self
        columns = tuple(column.filter(~dropped) for column in self.columns)
        return replace(self, columns=columns, rows=self.rows[~dropped], overfull=self.overfull[~dropped])

    def with_column(self, col: int, cells: pa.Array) -> "Table":
        return replace(self, columns=(*self.columns[:col], cells, *self.columns[col + 1 :]))

    def noting(self, *warnings: str) -> "Table":
        return replace(self, warnings=(*self.warnings, *warnings))


def quoted(headers: Iterable[str], most: int = 20) -> str:
    """Headers or names for a message, each in quotation marks."""
    shown = [f'"{header[:60]}"' for header in headers if header]
    return ", ".join(shown[:most]) + and_more(len(shown), most)


def trimmed(cells: pa.Array) -> pa.Array:
    text = pc.utf8_trim(pc.utf8_trim_whitespace(cells), "\ufeff\u200b\u200e\u200f\u202a\u202c ")
    return pc.if_else(pc.binary_length(text).cast(pa.bool_()), text, pa.scalar(None, text.type))


def filled(cells: pa.Array) -> Flags:
    return np.asarray(cells.is_valid())


def matching(cells: pa.Array, pattern: str) -> Flags:
    return np.asarray(pc.match_substring_regex(cells, pattern).fill_null(False))


def table_from_rows(label: str, rows: Iterable[Sequence[str]], separator: str | None = None) -> Table:
    """The first row that holds anything is the header. Empty rows are left out, but keep their numbers.

    In text with a `separator`, a cell past the header is a sign of a stray one. In a workbook it is a
    note beside the table.
    """
    return table_from_cells(label, *_pack(rows), separator)


def table_from_cells(label: str, cells: pa.Array, starts: Indices, separator: str | None = None) -> Table:
    """As `table_from_rows`, from trimmed cells end to end. `starts` has each row's start, then the end."""
    ends = np.flatnonzero(np.append(True, filled(cells)))
    filled_lengths = np.maximum(ends[ends.searchsorted(starts[1:], side="right") - 1] - starts[:-1], 0)
    used = np.flatnonzero(filled_lengths)
    if len(used) == 0:
        return Table(label, (), (), used, np.zeros(0, dtype=bool))
    header, body = used[0], used[1:]
    headers = tuple(text or "" for text in cells[starts[header] : starts[header + 1]].to_pylist())
    first, end = starts[body], starts[body + 1]
    width = max(len(headers), filled_lengths[used[:TOP_ROWS]].max())
    width = min(width, (len(cells) + _MOST_PADDING) // len(used))
    headers = headers[:width]
    columns = tuple(cells.take(pa.array(first + at, mask=first + at >= end)) for at in range(width))
    return Table(
        label,
        headers,
        columns[: len(headers)],
        body + 1,
        (filled_lengths[body] > len(headers)) & (separator is not None),
        ragged=Ragged(int(header) + 1, columns[len(headers) :], np.diff(starts)[used], filled_lengths[used]),
        separator=separator,
    )


def _pack(rows: Iterable[Sequence[str]]) -> tuple[pa.Array, Indices]:
    """All cells end to end, and where each row starts."""
    remaining = iter(rows)
    cells, lengths = [pa.array([], pa.large_string())], [np.zeros(1, dtype=np.int64)]
    while batch := list(islice(remaining, _BATCH_ROWS)):
        packed = pa.array(batch, _ROW_TYPE)
        cells.append(trimmed(packed.values))
        lengths.append(np.diff(packed.offsets))
    return pa.concat_arrays(cells), np.cumsum(np.concatenate(lengths))
