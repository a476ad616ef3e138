"""Measure a zipped workbook's sheets before they are read.

The reader lays out every cell up to the last one that holds anything, so one stray value in a far corner
of a tiny file would take all the memory there is.
"""

import re
from xml.parsers import expat

from starsite.files.formats import size_limits
from starsite.files.formats.archive import Archive
from starsite.model.errors import InputError

_HARMLESS_CELLS = 5_000_000
_LEAST_FILLED = 0.02  # of a sheet larger than that
_CELL = re.compile(rb"[<:]c[\s>/]")
_COLUMN = re.compile(rb'<c r="([A-Z]{1,3})[0-9]{1,7}"')
_ROW = re.compile(rb'<c r="[A-Z]{1,3}([0-9]{1,7})"')
_REFERENCE = re.compile(r"([A-Za-z]{1,7})([0-9]{1,12})")


def check_sheets(archive: Archive) -> None:
    if any(name.lower() == "xl/workbook.bin" for name in archive.names):
        raise InputError(f"{archive.label} is a binary workbook (XLSB). Save it as XLSX or CSV.")
    cells = 0
    for name in archive.names:
        content = archive.read(name)
        if b"sheetData" in content or name.lower() == "content.xml":
            cells += _plain_area(content) or _ExtentScanner(archive.label).area(archive, content)
            size_limits.check_rows(archive.label, 1, cells)


def _plain_area(content: bytes) -> int:
    """The cells of an ordinary XLSX sheet, found quickly. 0 for a sheet that needs a closer look."""
    columns = _COLUMN.findall(content)
    if not columns or len(columns) != len(_CELL.findall(content)):
        return 0
    width = max(_column_number(letters.decode()) for letters in set(columns))
    area = width * max(map(int, set(_ROW.findall(content))))
    return area if area <= max(_HARMLESS_CELLS, 2 * len(columns)) else 0


def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))


class _ExtentScanner:
    """Finds the last filled row and column of an XLSX sheet, or of all ODS sheets, from their XML."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._row = self._column = self._rows_repeated = 0
        self._height = self._width = self._filled = self._earlier = 0

    def area(self, archive: Archive, content: bytes) -> int:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        try:
            parser.Parse(content, True)
        except InputError:
            raise
        except (expat.ExpatError, ValueError, LookupError) as error:
            raise archive.damaged() from error
        self._end_sheet()
        return self._earlier

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        match tag.rpartition(":")[2]:
            case "row":
                self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            case "c":
                self._column += 1
                if "r" in attributes:
                    if not (place := _REFERENCE.fullmatch(attributes["r"])):
                        raise ValueError(attributes["r"])
                    self._row, self._column = int(place[2]), _column_number(place[1])
            case "v" | "is":
                self._fill(1)
            case "table":
                self._end_sheet()
            case "table-row":
                self._rows_repeated = abs(int(attributes.get("table:number-rows-repeated", 1)))
                self._row, self._column = self._row + self._rows_repeated, 0
            case "table-cell" | "covered-table-cell":
                repeated = abs(int(attributes.get("table:number-columns-repeated", 1)))
                self._column += repeated
                if any("value" in key or "formula" in key for key in attributes):
                    self._fill(repeated * self._rows_repeated)

    def _fill(self, cells: int) -> None:
        self._filled += cells
        self._height, self._width = max(self._height, self._row), max(self._width, self._column)

    def _end_sheet(self) -> None:
        area = self._height * self._width
        if area > _HARMLESS_CELLS and self._filled < _LEAST_FILLED * area:
            raise InputError(
                f"{self._label} has a nearly empty sheet that reaches row {self._height:,} and column "
                f"{self._width:,}. Delete the stray cells, or copy the sites to a new workbook."
            )
        self._earlier += area
        self._row = self._height = self._width = self._filled = 0
