"""The tables of a web page, which many programs save under the name of a workbook."""

import html
import re
from dataclasses import replace

from starsite.files.formats.documents.grid import Grid, Tally
from starsite.files.formats.encoding import find_encoding
from starsite.files.formats.records import MOST_DEPTH, too_deep
from starsite.files.tables.table import Table
from starsite.model.errors import InputError

# Python's own HTML parser takes quadratic time on unclosed tags and comments.
_MARKUP = re.compile(
    r"<!--.*?(?:-->|\Z)|<(script|style)\b.*?(?:</\1\s*>|\Z)|<(/?)([a-z][\w:]*+)([^<>]*+)>|<[!?][^<>]*+>",
    re.IGNORECASE | re.DOTALL,
)
_SPAN = re.compile(r"""\b(col|row)span\s*=\s*["']?0*([1-9][0-9]{0,8})""", re.IGNORECASE)
_LONG_NUMBER = re.compile(r"&#(?=[0-9]{20})")  # on which `html.unescape` may fail
_BREAKS = frozenset({"br", "p", "div", "li", "dt", "dd", "hr", "h1", "h2", "h3", "h4"})
_PARTS = frozenset({"table", "tr", "td", "th"})


def read_html(label: str, content: bytes) -> list[Table]:
    encoding, warnings = find_encoding(content)
    grids, _ = parse_html(label, content.decode(encoding, errors="replace"))
    if not grids:
        raise InputError(f"{label} is a web page (HTML) with no table. Save the sites as XLSX or CSV.")
    if len(grids) == 1:
        return [grids[0].table(label).noting(*warnings)]
    return [
        replace(grid.table(f"{label}, table {number}"), sheet=f"Table {number}", warnings=warnings)
        for number, grid in enumerate(grids, 1)
    ]


def parse_html(label: str, text: str) -> tuple[list[Grid], str]:
    """The tables that hold any text, and the text outside them with its line breaks."""
    page, at = _Page(label), 0
    for found in _MARKUP.finditer(text):
        page.add_text(text[at : found.start()])
        at, tag = found.end(), (found[3] or "").lower()
        if tag in _PARTS:
            page.add_part(tag, not found[2], found[4])
        elif tag in _BREAKS:
            page.add_text("\n")
    page.add_text(text[at:])
    page.close_cell()
    return [grid for grid in page.grids if any(map(any, grid.rows))], unescaped("".join(page.outside))


def unescaped(text: str) -> str:
    return html.unescape(_LONG_NUMBER.sub("&amp;#", text)) if "&" in text else text


class _Page:
    """A page's tables as they are read. End tags are optional, and a table in a cell is one of its own."""

    def __init__(self, label: str) -> None:
        self.grids: list[Grid] = []
        self.outside: list[str] = []
        self._tally = Tally(label)
        self._open: list[Grid] = []
        self._cell: list[str] | None = None
        self._spans: dict[str, int] = {}

    def add_text(self, text: str) -> None:
        (self.outside if self._cell is None else self._cell).append(text)

    def add_part(self, tag: str, opens: bool, attributes: str) -> None:
        self.close_cell()
        if tag == "table" and opens:
            self._open.append(Grid(self._tally))
            self.grids.append(self._open[-1])
            if len(self._open) > MOST_DEPTH:
                raise too_deep(self._tally.label)
        elif self._open and tag == "table":
            self._open.pop()
        elif self._open and opens and tag == "tr":
            self._open[-1].start_row()
        elif self._open and opens:
            self._cell = []
            self._spans = {axis.lower(): int(count) for axis, count in _SPAN.findall(attributes)}

    def close_cell(self) -> None:
        if self._cell is not None:
            text = " ".join(unescaped("".join(self._cell)).split())
            self._open[-1].add_cell(text, self._spans.get("col", 1), self._spans.get("row", 1))
            self._cell = None
