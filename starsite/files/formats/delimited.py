"""Read CSV and its relatives as a table, rows pasted from a spreadsheet included."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from starsite.files.formats import size_limits
from starsite.files.formats.encoding import find_encoding
from starsite.files.tables.table import TOP_ROWS, Table, table_from_rows
from starsite.files.tables.vocabulary import announced_role, hinted_role
from starsite.model.errors import InputError

# The comma comes last, because it also stands in names and numbers.
_SEPARATORS = "\t;|,"
_SPACE, _SPACES, _NONE = " ", "  ", "\x1f"
_START_BYTES = 65_536
_CHUNK_BYTES = 2**22
_DECLARED = re.compile(r'"?sep=(\\t|[^\r\n])"?[,;\t]*[\r\n]', re.IGNORECASE)
# How a spreadsheet is told that a cell is text: '=1+1 or ="007".
_GUARDED = r"""(?s)^'('*[=+@\t\r-].*)$|^="([^"]*)"$"""
# The same inside a cell, where a spreadsheet set to another separator would start a new one.
_GUARDED_INSIDE = r"""([;\t\r\n])'(['" ]*[=+@-])"""


def read_delimited(label: str, content: bytes) -> Table:
    encoding, warnings = find_encoding(content)
    if not encoding.startswith(("utf-16", "utf-32")):
        content = content.rstrip(b"\x1a")  # the end-of-file mark of old programs
        if not re.search(rb"[\x01-\x08\x0e-\x1a]", content[:_START_BYTES]):
            content = content.replace(b"\0", b"")  # the padding of fixed-width exports
    start = content[:_START_BYTES].decode(encoding, errors="ignore")
    if "\0" in start or "\x1a" in start[:100] or start.startswith("%PDF"):
        raise InputError(f"{label} is not a CSV file or an Excel workbook. Save the sites as one of these.")
    declared = _DECLARED.match(start)
    separator = declared[1].replace("\\t", "\t") if declared else _separator(start)
    if separator == '"':
        raise InputError(f'{label}, row 1: a quotation mark (") cannot separate cells. Remove this line.')
    _check_cells(label, content, separator)

    def read(strict: bool) -> Table:
        lines = io.TextIOWrapper(io.BytesIO(content), encoding=encoding, errors="replace", newline="")
        if declared:
            next(lines)  # a spreadsheet neither shows nor counts this line
        return table_from_rows(label, _rows(label, lines, separator, strict), separator)

    try:
        table = read(strict=True)
    except InputError:
        table = read(strict=False)
    if b"'" in content or b'="' in content:
        table = _without_formula_escapes(table)
    return table.noting(*warnings)


def _check_cells(label: str, content: bytes, separator: str) -> None:
    """Refuse too many cells, in all or in one line, before any are parsed."""
    mark = ord(separator[0].encode()[-1:])
    if content.count(mark) < size_limits.MOST_COLUMNS:
        return
    cells = in_line = 0
    for start in range(0, len(content), _CHUNK_BYTES):
        chunk = np.frombuffer(memoryview(content)[start : start + _CHUNK_BYTES], np.uint8)
        marks, line_ends = chunk == mark, ord("\n") in chunk or ord("\r") in chunk
        if separator in (_SPACE, _SPACES):
            marks[1:] &= ~marks[:-1]
        cells += (count := int(np.count_nonzero(marks)))
        # Fewer marks may all be in one quoted text, so such a line is judged when it is parsed.
        in_line = 0 if line_ends else in_line + count
        size_limits.check_columns(label, in_line if in_line > csv.field_size_limit() else 0)
    size_limits.check_rows(label, 1, cells + size_limits.count_lines(content))


def _separator(start: str) -> str:
    """The one that brings out known headers, or else the one that gives most rows the same length."""
    lines = [line for line in start.splitlines()[:TOP_ROWS] if line.strip()]
    bare = [re.sub(r'(?<![^\s,;|])"[^"]*"', "_", line).strip(" ") for line in lines if line[0] != "#"]
    even = {mark: _even_rows(line.count(mark) for line in bare) for mark in _SEPARATORS}
    # A title may hold known words too, but no rows are cut like it.
    common = [mark for mark in _SEPARATORS if 3 * even[mark] > max(even.values())]
    known = {mark: _known_headers(lines, re.escape(mark)) if mark in common else 0 for mark in _SEPARATORS}
    best = max(_SEPARATORS, key=lambda mark: (known[mark] > 1 and known[mark], even[mark]))
    if known[best] > 1 or not bare:
        return best
    unmarked = [line for line in lines if best not in line]
    if announced_role(lines[0]) in ("city", "position", "name") and best not in lines[0]:
        one_column = best == "," and not any(re.search(r"[^\W\d_].*,.*\d\.\d", line) for line in bare)
        if one_column and not re.search(r"\d\s+[-\d]", "".join(bare[1:2]).partition("(")[0]):
            return _NONE
    numbers = sum(bool(re.search(r"(^|\s)[-+]?[\d.,]*\d +[-+]?\d[\d.,]*(\s|$)", line)) for line in bare)
    if 2 * numbers >= len(bare) and (2 * even[best] < len(bare) or _known_headers(unmarked, " +") > 1):
        wide, narrow = (_even_rows(len(re.findall(gap, line)) for line in bare) for gap in ("  +", " +"))
        return _SPACES if wide > narrow else _SPACE
    return best


def _known_headers(lines: list[str], separator: str) -> int:
    wordy = [line for line in lines if not re.search(r"\d[.,]\d", line)]
    roles = ({hinted_role(cell) for cell in re.split(separator, line)[:100]} - {None} for line in wordy)
    return max(map(len, roles), default=0)


def _even_rows(counts: Iterable[int]) -> int:
    return max(Counter(count for count in counts if count).values(), default=0)


def _rows(label: str, lines: Iterable[str], separator: str, strict: bool) -> Iterator[list[str]]:
    """Unless `strict`, text may follow a closing quotation mark, but then no cell may span lines."""
    if separator == _SPACES:
        lines, separator = (re.sub("  +", "\t", line.strip()) for line in lines), "\t"
    elif separator == _SPACE:
        lines = (line.strip().replace("\t", " ") for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    done = 0
    try:
        for row in reader:
            # An unclosed quotation mark would swallow the rows after it.
            if not strict and any("\n" in cell or "\r" in cell for cell in row):
                raise csv.Error
            if len(row) > size_limits.MOST_COLUMNS:
                size_limits.check_columns(f"{label}, row {done + 1},", len(row))
            yield row
            done += 1
    except (csv.Error, UnicodeError) as error:
        raise InputError(
            f'{label}, row {done + 1}: a quotation mark (") is unclosed or out of place. Correct it.'
        ) from error


def _without_formula_escapes(table: Table) -> Table:
    def plain(cells: pa.Array) -> pa.Array:
        if pc.any(pc.match_substring(cells, "'")).as_py():
            cells = pc.replace_substring_regex(cells, _GUARDED_INSIDE, r"\1\2")
        guarded = pc.any(pc.or_(pc.starts_with(cells, "'"), pc.starts_with(cells, '="'))).as_py()
        return pc.replace_substring_regex(cells, _GUARDED, r"\1\2") if guarded else cells

    headers = tuple(plain(pa.array(table.headers, pa.large_string())).to_pylist())
    ragged = table.ragged and replace(table.ragged, beyond=tuple(map(plain, table.ragged.beyond)))
    return replace(table, headers=headers, columns=tuple(map(plain, table.columns)), ragged=ragged)
