"""Add up what a workbook's sheets expand to.

The reader lays out every cell up to the last one that holds anything, and copies a shared or repeated text
into each of its cells. So a tiny file could take all the memory there is.
"""

from starsite.files.formats import size_limits
from starsite.model.errors import InputError

HARMLESS_CELLS = 5_000_000
_LEAST_FILLED = 0.02  # of a sheet larger than that
_MOST_SPARSE_CELLS, _MOST_COLUMNS = 10_000_000, 100_000  # of all sheets together


class Expansion:
    """The cells and text of the sheets measured so far. Raises once they pass a limit."""

    def __init__(self, label: str, unpacked_bytes: int) -> None:
        self._label = label
        self._cells = self._sparse_cells = self._columns = 0
        # Text that is written out in full is not an expansion, and has the limit on unpacked size.
        self.text_left = max(size_limits.MOST_BYTES, unpacked_bytes)

    def add_sheet(self, height: int, width: int, filled: int) -> None:
        area = height * width
        sparse = area if filled < _LEAST_FILLED * area else 0
        self._sparse_cells += sparse
        if sparse > HARMLESS_CELLS or self._sparse_cells > _MOST_SPARSE_CELLS:
            raise InputError(
                f"{self._label} has a nearly empty sheet that reaches row {height:,} and column "
                f"{width:,}. Delete the stray cells, or copy the sites to a new workbook."
            )
        self._cells += area
        size_limits.check_rows(self._label, height - size_limits.TITLE_LINES)
        size_limits.check_columns(self._label, width)
        size_limits.check_rows(self._label, 1, self._cells)
        self._columns += width
        if self._columns > _MOST_COLUMNS:
            raise InputError(
                f"{self._label} has more than {_MOST_COLUMNS:,} columns in all its sheets, the most that "
                "can be read. Copy the sites to a new workbook."
            )

    def add_text(self, size: int) -> None:
        self.text_left -= size
        if self.text_left < 0:
            raise InputError(
                f"{self._label} expands to more than {size_limits.MOST_MEGABYTES} MB of text, the most that "
                "can be read. Remove the columns of long or repeated text that the plan does not need."
            )
