"""The attributes that map programs write into a placemark's description, as a table or a line each."""

import re

from starsite.files.formats.documents.html_tables import parse_html
from starsite.files.tables.numbers import is_number
from starsite.files.tables.vocabulary import hinted_role

_LONGEST_KEY = 60
_LINE = re.compile(rf"([^\W\d][^:=]{{0,{_LONGEST_KEY}}})[:=](?!//)(.*)")
_NULL = ("<Null>", "NULL")  # as ArcGIS and QGIS write a blank


def described(label: str, description: str) -> dict[str, str]:
    grids, text = parse_html(label, description)
    pairs = [pair for grid in grids for pair in _table_pairs([row for row in grid.rows if any(row)])]
    pairs += [(found[1], found[2]) for line in text.splitlines() if (found := _LINE.match(line.strip()))]
    return {
        key.strip(": \xa0"): "" if value.strip() in _NULL else value.strip()
        for key, value in pairs
        if 0 < len(key) <= _LONGEST_KEY
    }


def _table_pairs(rows: list[list[str]]) -> list[tuple[str, str]]:
    """A row for each attribute, or a row of headers over a row of values."""
    if len(rows) == 2 and len(rows[0]) == len(rows[1]):
        headers = rows[0]
        two_headers = len(headers) == 2 and hinted_role(headers[1]) and not hinted_role(rows[1][0])
        if (len(headers) > 2 or two_headers) and not any(map(is_number, headers)):
            return list(zip(*rows, strict=True))
    return [(row[0], row[1]) for row in rows if len(row) == 2]
