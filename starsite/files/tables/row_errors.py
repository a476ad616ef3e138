"""Collect the errors in a table's rows, so that the user hears of them all at once."""

from collections.abc import Callable

import numpy as np

from starsite.files.tables.table import Table
from starsite.model.checks import Flags, Indices
from starsite.model.errors import InputError
from starsite.model.sites import SkippedRow

# Past this many rows the causes repeat, and only the row numbers are given.
_MOST_EXPLAINED = 50


class BadRowsError(InputError):
    """Some rows cannot be used, though the others could be if these were skipped."""


class RowErrors:
    """The errors found in a table's rows. `bad` flags the rows that have any."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._causes: list[tuple[Flags, Callable[[int], str]]] = []
        self.bad: Flags = np.zeros(len(table), dtype=bool)

    def add(self, bad: Flags, cause: Callable[[int], str]) -> None:
        """Flag rows. `cause` words the error of the row at an index, and runs only for rows reported."""
        if bad.any():
            self._causes.append((bad, cause))
            self.bad = self.bad | bad

    def skipped(self, most: int | None = None) -> tuple[SkippedRow, ...]:
        return tuple(
            SkippedRow(int(self._table.rows[index]), self._reason(index))
            for index in np.flatnonzero(self.bad)[:most].tolist()
        )

    def error(self) -> InputError:
        label = self._table.label
        lines = [f"{label}, row {bad.row}: {bad.reason}" for bad in self.skipped(_MOST_EXPLAINED)]
        rest = self._table.rows[self.bad][_MOST_EXPLAINED:]
        if len(rest):
            lines.append(f"{label}: {len(rest):,} more cannot be used, in {name_rows(rest, most=200)}.")
        return (InputError if self.bad.all() else BadRowsError)("\n".join(lines))

    def _reason(self, index: int) -> str:
        return " Also, ".join(cause(index) for bad, cause in self._causes if bad[index])


def name_rows(rows: Indices, most: int = 8) -> str:
    """Rising row numbers for a message, as in: rows 2, 5-9 and 40 others."""
    breaks = np.flatnonzero(np.diff(rows) > 1)
    firsts, lasts = rows[np.append(0, breaks + 1)][:most], rows[np.append(breaks, -1)][:most]
    runs = [
        f"{first}-{last}" if last > first else f"{first}" for first, last in zip(firsts, lasts, strict=True)
    ]
    others = np.count_nonzero(rows > lasts[-1])
    return f"row{'s' if len(rows) > 1 else ''} {', '.join(runs)}" + (
        f" and {others:,} more" if others else ""
    )
