"""From the text in a table's cells to numbers and choices, noting each cell that is neither."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import DTypeLike, NDArray

from starsite.files.faults import Faults, name_rows
from starsite.files.table import Table, filled
from starsite.model.checks import Flags, Floats

_NUMBER = r"^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?$"
_LONGEST_QUOTE = 40


def parse_numbers(cells: pa.Array) -> Floats:
    """NaN for a cell that is blank or not a finite number."""
    try:
        numbers = cells.cast(pa.float64())
    except pa.ArrowInvalid:
        text = pc.replace_substring(cells, "\N{MINUS SIGN}", "-")
        numbers = pc.if_else(pc.match_substring_regex(text, _NUMBER), text, None).cast(pa.float64())
    values = numbers.to_numpy(zero_copy_only=False)
    return np.where(np.isfinite(values), values, np.nan)


class Cells:
    """A table's columns by role, with the faults and doubts met in reading them.

    A role that the table lacks reads as a column of blanks.
    """

    def __init__(self, table: Table, places: Mapping[str, int]) -> None:
        self.table = table
        self.places = places
        self.faults = Faults(table)
        self._doubts: list[tuple[Flags, str]] = []

    def text(self, role: str) -> pa.Array:
        if role in self.places:
            return self.table.columns[self.places[role]]
        return pa.nulls(len(self.table), pa.large_string())

    def given(self, role: str) -> Flags:
        return filled(self.text(role))

    def numbers(self, role: str) -> Floats:
        values = parse_numbers(self.text(role))
        self.refuse(
            role,
            np.isnan(values) & self.given(role),
            "is not a number. Write it in digits, with a point for decimals and nothing else.",
        )
        return values

    def choices(
        self, role: str, meanings: Mapping[str, object], dtype: DTypeLike, cause: Callable[[str], str]
    ) -> NDArray[Any]:
        """What each cell means. `meanings` is keyed by case-folded text, and by "" for a blank."""
        coded = self.text(role).fill_null("").dictionary_encode()
        texts, codes = [text.casefold() for text in coded.dictionary.to_pylist()], np.asarray(coded.indices)
        unknown = np.array([text not in meanings for text in texts])
        self.faults.add(unknown[codes], lambda index: cause(self._shown(role, index)))
        values = np.array([meanings.get(text, meanings[""]) for text in texts], dtype=dtype)
        return np.asarray(values[codes])

    def refuse(self, role: str, bad: Flags, cause: str) -> None:
        """Flag cells as bad. `cause` follows the header and the cell's text in the message."""
        self.faults.add(
            bad, lambda index: f'{self.table.headers[self.places[role]]} "{self._shown(role, index)}" {cause}'
        )

    def doubt(self, rows: Flags, warning: str) -> None:
        """Warn about rows that can be used. The warning names them in place of {rows}."""
        self._doubts.append((rows, warning))

    def warnings(self) -> list[str]:
        kept = [(self.table.rows[rows & ~self.faults.bad], warning) for rows, warning in self._doubts]
        return [warning.format(rows=name_rows(rows)) for rows, warning in kept if len(rows)]

    def _shown(self, role: str, index: int) -> str:
        text = " ".join(self.text(role)[index].as_py().split())
        return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."
