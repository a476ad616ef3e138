"""Prepare an ODS workbook for the native reader: measure it, and rewrite the cells that it would misread."""

import re
from xml.parsers import expat

from starsite.files.formats import size_limits
from starsite.files.formats.archive import Archive
from starsite.files.formats.workbook.number_formats import SECONDS_A_DAY, time_text
from starsite.files.formats.workbook.sheet import Layout
from starsite.files.formats.workbook.sheet_size import Expansion

CONTENT = "content.xml"

_ERROR = re.compile(rb' office:value-type="\w+"(?: office:[\w-]+="[^"<>]*")? calcext:value-type="error"')
_TIME = re.compile(
    rb'office:time-value="(-?)P(?:0+Y)?(?:0+M)?(?:(\d+)D)?T?(?:(-?\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?"'
)
# A whole number, and the text that the cell shows if that has a leading zero.
_PADDED = re.compile(
    rb'office:value="(\d+)(?:\.0)?"([^<>]*>\s*<text:p>((?:[A-Za-z]+[-/]?)?0[\d-]*\d)</text:p>)'
)
_BYTES_A_CELL = 16  # that the copy of a number counts for


def prepare_ods(archive: Archive, expansion: Expansion) -> tuple[dict[str, bytes], dict[str, Layout]]:
    """The rewritten parts by their paths, and each sheet's layout by its name."""
    content = archive.read(CONTENT)
    layouts = _Scanner(archive.label, expansion).layouts(content)
    shown = _PADDED.sub(_padded_as_text, _TIME.sub(_time_as_text, content))
    if b'value-type="error"' in shown:  # which the reader takes for a blank
        shown = _ERROR.sub(b' office:value-type="string"', shown)
    return {} if shown == content else {CONTENT: shown}, layouts


def _time_as_text(time: re.Match[bytes]) -> bytes:
    parts = zip(time.groups(b"0")[1:], (SECONDS_A_DAY, 3600, 60, 1), strict=True)
    seconds = sum(abs(float(part)) * unit for part, unit in parts)
    negative = b"-" in time[1] + (time[3] or b"")
    return b'office:string-value="%s"' % time_text(-seconds if negative else seconds).encode()


def _padded_as_text(cell: re.Match[bytes]) -> bytes:
    if re.sub(rb"\D", b"", cell[3]).lstrip(b"0") != cell[1].lstrip(b"0"):
        return cell[0]
    return b'office:string-value="%s"%s' % (cell[3], cell[2])


class _Scanner:
    """Measures each sheet from its XML, and notes its hidden rows and merged cells."""

    def __init__(self, label: str, expansion: Expansion) -> None:
        self._label, self._expansion = label, expansion
        self._parser = expat.ParserCreate()
        self._layouts: dict[str, Layout] = {}
        self._layout = Layout([], [])
        self._row = self._column = self._rows_repeated = self._sheets = 0
        self._height = self._width = self._filled = 0
        self._copies = 0  # of the last cell, if it holds anything

    def layouts(self, content: bytes) -> dict[str, Layout]:
        self._parser.StartElementHandler = self._start
        self._parser.Parse(content, True)
        self._end_sheet()
        return self._layouts

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        match tag.rpartition(":")[2]:
            case "table-cell" | "covered-table-cell":
                self._start_cell(attributes)
            case "table-row":
                self._rows_repeated = abs(int(attributes.get("table:number-rows-repeated", 1)))
                first, self._row, self._column = self._row + 1, self._row + self._rows_repeated, 0
                if attributes.get("table:visibility", "visible") != "visible":
                    self._layout.hidden.append((first, self._row))
            case "s":
                self._expansion.add_text(abs(int(attributes.get("text:c", 1))) * max(self._copies, 1))
            case "table":
                self._end_sheet()
                self._sheets += 1
                size_limits.check_sheets(self._label, self._sheets)
                self._layout = self._layouts[attributes.get("table:name", "")] = Layout([], [])

    def _start_cell(self, attributes: dict[str, str]) -> None:
        repeated = abs(int(attributes.get("table:number-columns-repeated", 1)))
        if "table:number-rows-spanned" in attributes:
            last = self._row + int(attributes["table:number-rows-spanned"]) - 1
            self._layout.merges.append((self._column, self._row, last))
        self._column += repeated
        value_type = attributes.get("office:value-type")
        if not value_type and not any("value" in key or "formula" in key for key in attributes):
            self._copies = 0
            return
        self._copies = repeated * self._rows_repeated
        self._filled += self._copies
        self._height, self._width = self._row, max(self._width, self._column)
        if self._copies > 1:
            longest = max(len(value) for value in attributes.values())
            self._expansion.add_text(max(longest, _BYTES_A_CELL) * self._copies)
            self._parser.CharacterDataHandler = self._add_text
        elif self._parser.CharacterDataHandler:
            self._parser.CharacterDataHandler = None  # it slows the scan, and only copies need it

    def _add_text(self, text: str) -> None:
        self._expansion.add_text(len(text.encode()) * self._copies)

    def _end_sheet(self) -> None:
        self._expansion.add_sheet(self._height, self._width, self._filled)
        self._row = self._height = self._width = self._filled = 0
