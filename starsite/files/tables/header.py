"""Find a table's header: under title rows, on two rows, or nowhere."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from statistics import median_high

import numpy as np
import pyarrow as pa

from starsite.files.tables.end_headers import end_header, is_known_end
from starsite.files.tables.merged_cells import filled_down
from starsite.files.tables.numbers import is_number
from starsite.files.tables.row_errors import name_rows
from starsite.files.tables.split_numbers import split_numbers
from starsite.files.tables.table import TOP_ROWS, Table
from starsite.files.tables.vocabulary import (
    ADDRESSES,
    PAIRS,
    PLACES,
    UNITS,
    announced_role,
    header_words,
    hinted_role,
)

Row = Sequence[str]

_WIDEST = 300  # columns that are looked at to find the header
_FIGURE = re.compile(r"[-+(\[\u2212]?[NSEW]? ?[.,]?\d[^a-zA-Z]*[NSEWO]?([^a-zA-Z]*[EWO])?|POINT ?\(.*")


def apply_header(table: Table, wanted: Collection[str]) -> Table:
    """The table under its real header, in which every column has a name of its own.

    `wanted` are headers that the user has named, and so help to tell the header's row.
    """
    if table.ragged is None:
        return _titled(table, table.headers)
    ragged = table.ragged
    columns = (*table.columns, *ragged.beyond)
    first = (*table.headers, *[""] * len(ragged.beyond))
    below = zip(*(column[:TOP_ROWS].fill_null("").to_pylist() for column in columns), strict=True)
    top: list[Row] = [first, *below]
    numbers = np.append(ragged.header_row, table.rows)
    start, end = _header_rows([row[:_WIDEST] for row in top], {text.casefold() for text in wanted})
    if end == 0:
        columns = tuple(
            pa.concat_arrays([pa.array([text or None], column.type), column])
            for text, column in zip(first, columns, strict=True)
        )
    else:
        columns = tuple(column[end - 1 :] for column in columns)
    headers = _joined(top[start:end]) if start < end else [""] * len(columns)
    filled_lengths, width = ragged.filled_lengths[end:], len(columns)
    if table.separator is not None and len(filled_lengths):
        usual = int(np.median(filled_lengths))
        if start < end:
            # A column with no header is real only if the header leaves room for it and most rows fill it.
            room = ragged.lengths[start:end].max()
            width = max(ragged.filled_lengths[start:end].max(), min(room, usual))
        else:
            width = int(np.median(ragged.lengths[end:]).round())
        width = min(width, len(columns))
    overfull = (filled_lengths > width) & (table.separator is not None)
    if table.separator == "," and start < end:
        overfull |= split_numbers(columns[:width], ragged.lengths[end:], ragged.lengths[start:end].max())
    table = replace(table, columns=columns[:width], rows=numbers[end:], overfull=overfull, ragged=None)
    if start:
        table = table.noting(f"Passed over {name_rows(numbers[:start])}, above the table.")
    return filled_down(_titled(table, headers[:width]))


def _header_rows(top: list[Row], wanted: set[str]) -> tuple[int, int]:
    """The first row of the header and the first row of sites. They are the same when there is no header."""
    counts = [sum(map(bool, row)) for row in top]
    usual = median_high(counts)
    scores = [_score(row, wanted, usual) for row in top]
    best = scores.index(max(scores))
    # Rows of the table's own kind above it show that the best row is a repeat, or just a site.
    if scores[best] == 0 or (scores[best] < 10 and any(_is_site(row, usual) for row in top[:best])):
        best = next(
            (at for at, row in enumerate(top) if _fills(counts[at], usual) and not row[0].startswith("#")), 0
        )
        best = next((at for at in range(best) if _figures(top[at]) > 1), best)
        following = top[best + 1 : best + 6]
        if _figures(top[best]) or not following or not all(map(_figures, following[:2])):
            return best, best + (_has_years(top[best], following) or _heads_places(top[best]))
    above = best > 0 and counts[best - 1] > 1 and not _figures(top[best - 1])
    stacked = zip(top[best - 1], top[best], strict=True)
    if above and any(hinted_role(upper) and upper[0] != "#" and not lower for upper, lower in stacked):
        return best - 1, best + 1
    return best, best + 1 + (best + 2 < len(top) and _is_subheader(top[best + 1], top[best + 2]))


def _score(row: Row, wanted: set[str], usual: int) -> int:
    texts = [text for text in row if text]
    figures = sum(bool(_FIGURE.fullmatch(text)) for text in texts)
    if any(re.fullmatch(r"-?\d+[.,]\d+", text) for text in texts) and figures > 1:
        return 0
    hinted = {hinted_role(text) for text in texts if len(text) < 60} - {None}
    named = sum(text.casefold() in wanted for text in texts)
    if any(hinted.issuperset(pair) for pair in PAIRS):
        return 10 + len(hinted) + named
    if 2 * len(texts) < usual or (len(texts) == 1 < usual):
        return 0
    exact = any(announced_role(text) for text in texts)
    return named + (len(hinted) if len(hinted) > 1 or (exact and not figures) else 0)


def _figures(row: Row) -> int:
    return sum(bool(_FIGURE.fullmatch(text[:100])) or is_number(text[:100]) for text in row if text)


def _fills(count: int, usual: int) -> bool:
    return 2 * count > usual


def _is_site(row: Row, usual: int) -> bool:
    return usual > 2 and sum(map(bool, row)) >= usual and _figures(row) > 0


def _has_years(row: Row, following: list[Row]) -> bool:
    """A header whose only numbers are years, and which has words where the rows under it have numbers."""
    years = all(re.fullmatch(r"(19|20)\d\d", text) for text in row if _figures([text]))
    over = sum(
        bool(text) and not _figures([text]) and all(_figures([other[col]]) for other in following)
        for col, text in enumerate(row)
    )
    return years and bool(following) and over > 1


def _heads_places(row: Row) -> bool:
    """A header such as "From, To" or "IATA". "Plant City" alone is a town."""
    texts = [text for text in row if text]
    ends = [found for text in texts if (found := end_header(text)) and is_known_end(found.end)]
    told = len(ends) > 1 or any(end in ("origin", "destination") and part != "place" for part, end in ends)
    announced = any(header_words(text) in (*ADDRESSES, *PLACES, "origin", "destination") for text in texts)
    return (told or announced) and not _figures(row)


def _is_subheader(row: Row, after: Row) -> bool:
    """A row of units, or of the parts of the header above it."""
    units = sum(
        bool(_figures([below]))
        and (header_words(text) in UNITS or text[0] in "([°" or bool(hinted_role(text)))
        for text, below in zip(row, after, strict=True)
        if text
    )
    return units > 1 and not _figures(row)


def _joined(rows: list[Row]) -> list[str]:
    if len(rows) == 1:
        return list(rows[0])
    headers, spanning = [], ""
    for upper, lower in zip(*rows, strict=True):
        spanning = upper or spanning  # a merged cell holds its text in its first column
        if not lower or announced_role(lower):
            headers.append(upper if announced_role(upper) == announced_role(lower) else lower or upper)
        elif announced_role(upper):
            headers.append(f"{upper} ({lower.strip('()[]')})")
        else:
            headers.append(f"{spanning} {lower}".strip())
    return headers


def _titled(table: Table, headers: Sequence[str]) -> Table:
    titles, seen = [], Counter[str]()
    for col, header in enumerate(headers):
        title = " ".join(header.split()) or f"Column {_letters(col)}"
        seen[title] += 1
        titles.append(title if seen[title] == 1 else f"{title} ({seen[title]})")
    blank = (not header or header.startswith("Unnamed: ") for header in headers)
    return replace(table, headers=tuple(titles), untitled=frozenset(at for at, no in enumerate(blank) if no))


def _letters(col: int) -> str:
    return (_letters(col // 26 - 1) if col >= 26 else "") + chr(ord("A") + col % 26)
