"""Convert the text in a table's cells to numbers and choices, noting each cell that is neither."""

import re
from collections.abc import Callable, Mapping
from copy import copy
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import DTypeLike, NDArray

from starsite.files.tables.formula_errors import formula_error
from starsite.files.tables.numbers import ambiguous_numbers, both_readings, decimal_marks, parse_numbers
from starsite.files.tables.row_errors import RowErrors, name_rows
from starsite.files.tables.table import Table, filled
from starsite.files.tables.vocabulary import COORDINATES
from starsite.model.checks import Flags, Floats

_LONGEST_QUOTE = 40
# A code may look like a number, and coordinates are often pasted in from elsewhere.
_NOT_AMOUNTS = (*COORDINATES, "name", "tier", "city", "state", "country", "zip", "served_by")


class Cells:
    """A table's columns by role, with the errors and warnings met in reading them.

    A role that the table lacks reads as a column of blanks.
    """

    def __init__(self, table: Table, role_columns: Mapping[str, int]) -> None:
        self.table = table
        self.role_columns = role_columns
        self.errors = RowErrors(table)
        self._warnings: list[tuple[Flags, str]] = []

    def with_table(self, table: Table) -> "Cells":
        """The same rows with some cells rewritten. Errors and warnings met there are noted here."""
        other = copy(self)
        other.table = table
        return other

    def text(self, role: str) -> pa.Array:
        if role in self.role_columns:
            return self.table.columns[self.role_columns[role]]
        return pa.nulls(len(self.table), pa.large_string())

    def header(self, role: str) -> str:
        return self.table.headers[self.role_columns[role]]

    def given(self, role: str) -> Flags:
        return filled(self.text(role))

    def numbers(self, role: str) -> Floats:
        text, given = self.text(role), self.given(role)
        values = parse_numbers(text)
        if (np.isnan(values) & given).any() or (given.any() and self._point_is_ambiguous(role)):
            return self._marked_numbers(role)
        return values

    def choices(
        self, role: str, meaning: Callable[[str], object], dtype: DTypeLike, cause: Callable[[str], str]
    ) -> NDArray[Any]:
        """What each cell means. `meaning` gets "" for a blank, and gives None for text that it rejects."""
        coded = self.text(role).fill_null("").dictionary_encode()
        meant, codes = [meaning(text) for text in coded.dictionary.to_pylist()], np.asarray(coded.indices)
        unknown = np.array([value is None for value in meant])
        self.errors.add(unknown[codes], lambda index: self._cell_error(role, index, cause))
        return np.asarray(np.array([meaning("") if v is None else v for v in meant], dtype=dtype)[codes])

    def refuse(self, role: str, bad: Flags, cause: str) -> None:
        """Flag cells as bad. `cause` follows the header and the cell's text in the message."""

        def worded(text: str) -> str:
            return f'{self.header(role)} "{text}" {cause}'

        self.errors.add(bad, lambda index: self._cell_error(role, index, worded))

    def warn(self, rows: Flags, warning: str) -> None:
        """Warn about rows that can be used. The warning names them in place of {rows}."""
        self._warnings.append((rows, warning))

    def note(self, warning: str) -> None:
        self.warn(np.ones(len(self.table), dtype=bool), warning)

    def warnings(self) -> list[str]:
        kept = [(self.table.rows[rows & ~self.errors.bad], warning) for rows, warning in self._warnings]
        return [warning.replace("{rows}", name_rows(rows)) for rows, warning in kept if len(rows)]

    def _cell_error(self, role: str, index: int, cause: Callable[[str], str]) -> str:
        text = self._shown(role, index)
        return f"{self.header(role)} {error}" if (error := formula_error(text)) else cause(text)

    def _shown(self, role: str, index: int) -> str:
        text = " ".join((self.text(role)[index].as_py() or "").split())
        return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."

    def _point_is_ambiguous(self, role: str) -> bool:
        col = self.role_columns[role]
        if col in self.table.fractional or "." in decimal_marks(self.table.sample(col, 20)):
            return False
        return bool(ambiguous_numbers(self.text(role)).any())

    def _marked_numbers(self, role: str) -> Floats:
        point, comma = both_readings(self.text(role))
        no_point, no_comma = np.isnan(point), np.isnan(comma)
        self.refuse(
            role, no_point & no_comma & self.given(role), "is not a number. Write it in digits alone."
        )
        values = np.where(no_point, comma, point)
        unclear = ~no_point & ~no_comma & (point != comma)
        if not unclear.any():
            return values
        shows_point = (no_comma & ~no_point).any() or self.role_columns[role] in self.table.fractional
        shows_comma = (no_point & ~no_comma).any()
        if shows_point and shows_comma:
            self.refuse(
                role,
                unclear,
                "could be thousands or a fraction, as the column has both decimal marks. Use only one.",
            )
            return values
        if shows_point or shows_comma:
            return values if shows_point else np.where(unclear, comma, values)
        first = int(unclear.argmax())
        mark, sure = self._table_mark(self._shown(role, first))
        values = values if mark == "." else np.where(unclear, comma, values)
        if not sure:
            self.warn(
                unclear,
                f'{self.header(role)} "{self._shown(role, first)}" was read as {values[first]:g}, and others '
                "like it in the same way ({rows}). If that is wrong, write them without a thousands mark "
                "and with more or fewer than three decimals.",
            )
        return values

    @cached_property
    def _amounts_marks(self) -> set[str]:
        """The decimal marks that the amounts in use can only be read with. A stored number shows none."""
        table, marks = self.table, set()
        for role, col in self.role_columns.items():
            if role.split()[0] not in _NOT_AMOUNTS and col not in table.fractional:
                no_point, no_comma = map(np.isnan, both_readings(table.columns[col]))
                shown = {".": no_comma & ~no_point, ",": no_point & ~no_comma}
                marks |= {mark for mark, rows in shown.items() if rows.any()}
        return marks

    def _table_mark(self, example: str) -> tuple[str, bool]:
        """The decimal mark for a column that does not show its own, and whether it is beyond doubt."""
        table, marks = self.table, set(self._amounts_marks)
        if len(marks) == 1:
            return marks.pop(), True
        for col in range(min(len(table.columns), 50)):
            texts = table.sample(col, 50)
            marks |= decimal_marks(texts)
            if col in (
                self.role_columns.get("lat"),
                self.role_columns.get("lon"),
            ):  # degrees have no thousands
                marks |= set(re.findall(r"\d([.,])\d", " ".join(texts)))
        if "," not in marks and example.startswith(("$", "£")) and "," in example:
            return ".", True
        if table.separator == "," and "," not in marks:
            return ".", "." in example or bool(marks)
        if len(marks) == 1:
            # Coordinates are often pasted in with points, whatever the language of the rest.
            mark = marks.pop()
            return mark, table.separator is not None and (table.separator != ";" or mark == ",")
        return "," if table.separator == ";" else ".", False
