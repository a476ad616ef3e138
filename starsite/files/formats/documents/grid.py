"""Lay out rows whose cells may span columns and rows, as those of HTML and Excel 2003 XML do."""

from dataclasses import dataclass, replace

from starsite.files.formats import size_limits
from starsite.files.tables.table import Table, table_from_rows
from starsite.model.errors import InputError

_MOST_SPANNED = 5_000_000


def check_tables(label: str, count: int) -> None:
    if count > size_limits.MOST_SHEETS:
        raise InputError(
            f"{label} holds more than {size_limits.MOST_SHEETS:,} tables. Save the sites alone, as CSV."
        )


@dataclass(slots=True)
class Tally:
    """What all the tables of one file have taken so far."""

    label: str
    tables: int = 0
    rows: int = 0
    cells: int = 0
    spanned: int = 0  # cells that the file skips or merges, and so takes no room for
    copied: int = 0  # text that merged cells repeat

    def check(self) -> None:
        check_tables(self.label, self.tables)
        size_limits.check_rows(self.label, self.rows)
        size_limits.check_rows(self.label, 1, self.cells)
        size_limits.check_unpacked(self.label, self.copied)
        if self.spanned > _MOST_SPANNED:
            raise InputError(
                f"{self.label} skips or merges more than {_MOST_SPANNED:,} cells. Save the sites as CSV."
            )


class Grid:
    """One table's rows of text. Rows and columns are numbered from 1, and 0 stands for the next."""

    def __init__(self, tally: Tally) -> None:
        self.rows: list[list[str]] = []
        self._tally = tally
        tally.tables += 1
        tally.check()
        self._merges: list[tuple[int, int, int]] = []
        self._last_covered: dict[int, int] = {}  # by column, the last row of a cell merged from above

    def start_row(self, number: int = 0) -> None:
        added = max(number - len(self.rows), 1)
        self._tally.rows += added
        self._tally.check()
        self.rows.extend([] for _ in range(added))

    def add_cell(self, text: str, across: int = 1, down: int = 1, number: int = 0) -> int:
        """Returns the index of the cell's column."""
        if not self.rows:
            self.start_row()
        cells, row, tally = self.rows[-1], len(self.rows), self._tally
        col = max(number - 1, len(cells))
        while self._last_covered.get(col, 0) >= row:
            col += 1
        size_limits.check_columns(tally.label, col + across)
        tally.cells += 1
        if col > len(cells) or across > 1 or down > 1:
            tally.spanned += col - len(cells) + across * down - 1
            tally.copied += len(text) * (down - 1)
            tally.check()
        cells += [*[""] * (col - len(cells)), text, *[""] * (across - 1)]
        if down > 1:
            self._merges.append((col, row, row + down - 1))
            self._last_covered.update(dict.fromkeys(range(col, col + across), row + down - 1))
        return col

    def table(self, label: str) -> Table:
        self._tally.check()
        return replace(table_from_rows(label, self.rows), merges=tuple(self._merges))
