"""Prepare an XLSX workbook for the native reader: measure it, and rewrite the cells that it would misread."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from xml.parsers import expat

from starsite.files.formats import size_limits
from starsite.files.formats.archive import Archive
from starsite.files.formats.workbook.number_formats import (
    BUILT_IN,
    NumberFormat,
    are_minutes_first,
    parse_format,
)
from starsite.files.formats.workbook.sheet import Layout
from starsite.files.formats.workbook.sheet_size import HARMLESS_CELLS, Expansion
from starsite.files.tables.formula_errors import UNCALCULATED

_CELL = re.compile(rb"[<:]c[\s>/]")
_COLUMN = re.compile(rb'<c r="([A-Z]{1,3})[0-9]{1,7}"')
_ROW = re.compile(rb'<c r="[A-Z]{1,3}([0-9]{1,7})"')
_REFERENCE = re.compile(r"([A-Za-z]{1,7})([0-9]{1,12})")
_ROW_TAG = re.compile(rb"<(?:\w+:)?row\b([^<>]*)>")
_ROW_NUMBER = re.compile(rb"""\sr=["'](\d+)""")
_HIDDEN = re.compile(rb"""\s(?:hidden=["'](?:1|true)|ht=["']0(?:\.0*)?)["']""")
_TO_VALUE = rb">\s*(?:<(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*</(?:\w+:)?f>)\s*)?<(?:\w+:)?v>"
_SHARED = re.compile(rb"""t=["']s["'][^<>]*""" + _TO_VALUE + rb"\s*(\d+)")
_TYPE = re.compile(rb"""\st=["'](\w+)["']""")
_ERROR = re.compile(rb'(<(?:\w+:)?c [^<>]*\bt=)"e"')
_NO_VALUE = re.compile(rb'<c (r="\w+")(?: s="\d+")?(?: t="n")?><f\b[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def prepare_xlsx(archive: Archive, expansion: Expansion) -> tuple[dict[str, bytes], dict[str, Layout]]:
    """The rewritten parts by their paths, and each sheet's layout by its name."""
    paths = _sheet_paths(archive)
    size_limits.check_sheets(archive.label, len(paths))
    strings = re.split(rb"<(?:\w+:)?si[\s>/]", _part(archive, "xl/sharedstrings.xml"))
    lengths, formats = [len(string) for string in strings[1:]], _cell_formats(archive)
    del strings
    changed, hidden, uses = {}, {}, Counter(paths.values())
    for path in archive.names:
        content = archive.read(path)
        if b"sheetData" not in content:
            continue
        extent = _plain_extent(content) or _ExtentScanner().extent(content)
        text = _shared_text(content, lengths, expansion.text_left // (len(paths) + 1) // 2)
        for _ in range(uses[_key(path)] or 1):
            expansion.add_sheet(*extent)
            expansion.add_text(text)
        hidden[_key(path)] = [(row, row) for row in _hidden_rows(content)]
        if (shown := _as_shown(_failures_as_text(content), formats)) != content:
            changed[path] = shown
    return changed, {name: Layout(hidden.get(path, []), []) for name, path in paths.items()}


def _key(path: str) -> str:
    return path.replace("\\", "/").lower()


def _part(archive: Archive, wanted: str) -> bytes:
    return next((archive.read(path) for path in archive.names if _key(path) == wanted), b"")


def _elements(archive: Archive, path: str) -> list[tuple[str, dict[str, str]]]:
    """A small part's tags and their attributes in order, without namespaces."""
    found, parser = [], expat.ParserCreate()

    def start(tag: str, attributes: dict[str, str]) -> None:
        found.append((tag.rpartition(":")[2], {key.rpartition(":")[2]: v for key, v in attributes.items()}))

    parser.StartElementHandler = start
    # The reader accepts some faults that this parser does not, so what precedes one still counts.
    with suppress(expat.ExpatError):
        parser.Parse(_part(archive, path).lstrip(), True)
    return found


def _sheet_paths(archive: Archive) -> dict[str, str]:
    targets = {
        link.get("Id"): "xl/" + _key(link.get("Target", "")).removeprefix("/").removeprefix("xl/")
        for _, link in _elements(archive, "xl/_rels/workbook.xml.rels")
    }
    sheets = (sheet for tag, sheet in _elements(archive, "xl/workbook.xml") if tag == "sheet")
    return {sheet.get("name", ""): targets.get(sheet.get("id"), "") for sheet in sheets}


def _cell_formats(archive: Archive) -> dict[bytes, NumberFormat]:
    """The formats that change how a number is read, by the style number that cells give."""
    codes, used, within = {str(number): code for number, code in BUILT_IN.items()}, [], ""
    for tag, attributes in _elements(archive, "xl/styles.xml"):
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            within = tag
        elif (within, tag) == ("numFmts", "numFmt"):
            codes[attributes.get("numFmtId", "")] = attributes.get("formatCode", "")
        elif (within, tag) == ("cellXfs", "xf"):
            used.append(attributes.get("numFmtId", ""))
    formats = {number: parse_format(code) for number, code in codes.items()}
    return {b"%d" % style: found for style, number in enumerate(used) if (found := formats.get(number))}


def _shared_text(content: bytes, lengths: list[int], harmless: int) -> int:
    """The size of the shared strings in a sheet's cells, or a quick bound on it where that is harmless."""
    bound = max(lengths, default=0) * (content.count(b"v>") // 2)
    if bound <= harmless:
        return bound
    counts = Counter(_SHARED.findall(content))
    return sum(lengths[int(index)] * count for index, count in counts.items() if int(index) < len(lengths))


def _hidden_rows(content: bytes) -> Iterator[int]:
    if b"hidden=" in content or b'ht="0' in content:
        row = 0
        for attributes in _ROW_TAG.findall(content):
            row = int(given[1]) if (given := _ROW_NUMBER.search(attributes)) else row + 1
            if _HIDDEN.search(attributes):
                yield row


def _failures_as_text(content: bytes) -> bytes:
    """The reader takes a failed formula for a blank."""
    if b' t="e"' in content:
        content = _ERROR.sub(rb'\1"str"', content)
    if b"</f>" in content:
        content = _NO_VALUE.sub(rb'<c \1 t="str"><v>%s</v></c>' % UNCALCULATED.encode(), content)
    return content


def _as_shown(content: bytes, formats: dict[bytes, NumberFormat]) -> bytes:
    """The sheet with its times and padded numbers as text."""
    if not formats:
        return content
    cells = re.compile(
        rb"""(<(?:\w+:)?c(?:\s[^<>]*?)?\ss=["'](%s)["'][^<>]*)(%s)(-?\d*\.?\d+(?:[eE][-+]?\d+)?)(?=<)"""
        % (b"|".join(formats), _TO_VALUE)
    )

    def is_number(cell: re.Match[bytes]) -> bool:
        return not (given := _TYPE.search(cell[1])) or given[1] == b"n"

    minutes_first = any(form.unit == "m" for form in formats.values()) and are_minutes_first(
        float(cell[4]) for cell in cells.finditer(content) if formats[cell[2]].unit == "m" and is_number(cell)
    )

    def as_text(cell: re.Match[bytes]) -> bytes:
        text = formats[cell[2]].text(float(cell[4]), minutes_first) if is_number(cell) else None
        return cell[0] if text is None else _TYPE.sub(b"", cell[1]) + b' t="str"' + cell[3] + text.encode()

    return cells.sub(as_text, content)


def _plain_extent(content: bytes) -> tuple[int, int, int] | None:
    """An ordinary sheet's height, width and filled cells, found quickly. None if it needs a closer look."""
    columns = _COLUMN.findall(content)
    if not columns or len(columns) != len(_CELL.findall(content)):
        return None
    width = max(_column_number(letters.decode()) for letters in set(columns))
    height = max(map(int, set(_ROW.findall(content))))
    return (height, width, len(columns)) if height * width <= max(HARMLESS_CELLS, 2 * len(columns)) else None


def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))


class _ExtentScanner:
    """Finds a sheet's last filled row and column from its XML."""

    def __init__(self) -> None:
        self._row = self._column = self._height = self._width = self._filled = 0

    def extent(self, content: bytes) -> tuple[int, int, int]:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.Parse(content, True)
        return self._height, self._width, self._filled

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
                self._filled += 1
                self._height, self._width = max(self._height, self._row), max(self._width, self._column)
