"""Plain JSON as tables: one for each list in it, named by the keys that lead there."""

import re
from dataclasses import replace
from typing import Any

from starsite.files.formats import size_limits
from starsite.files.formats.documents.grid import check_tables
from starsite.files.formats.documents.json_text import top_items
from starsite.files.formats.frames import read_frame
from starsite.files.formats.records import MOST_DEPTH, Records, is_scalar, too_deep, valid_text
from starsite.files.tables.table import Table, quoted, table_from_rows
from starsite.files.tables.vocabulary import announced_role, hinted_role
from starsite.model.errors import InputError

_PAIR = re.compile(r"-?\d+\.\d+, -?\d+\.\d+")


def read_json_lists(label: str, documents: list[Any]) -> list[Table]:
    found = _Lists(label)
    top = documents[0] if len(documents) == 1 else None
    if isinstance(top, dict):
        found.search_object(top, "", 0)
        roles = {hinted_role(key) for key, value in top.items() if is_scalar(value)} - {None}
        if roles and not any(isinstance(rows[0], dict | list) for rows in found.rows.values()):
            found.rows[""] = [top]
    else:
        found.add(top_items(documents), "", 0)
    if not found.rows:
        raise InputError(
            f"{label} is JSON, but not GeoJSON, and it holds no list. Save the sites as a list of objects "
            'such as {"name": "Denver", "lat": 39.74, "lon": -104.98}, or as CSV.'
        )
    if len(found.rows) == 1:
        return [_table(label, *found.rows.values())]
    return [
        replace(_table(f'{label}, list "{path}"' if path else label, rows), sheet=path or "Top level")
        for path, rows in found.rows.items()
    ]


class _Lists:
    """The rows of a file's lists. Those under the same keys, as each region's "sites" are, are joined."""

    def __init__(self, label: str) -> None:
        self.rows: dict[str, list[Any]] = {}
        self._label = label

    def add(self, items: list[Any], path: str, depth: int) -> None:
        if not items:
            return
        self.rows.setdefault(path, []).extend(items)
        check_tables(self._label, len(self.rows))
        size_limits.check_rows(self._label, len(self.rows[path]))
        for item in items:
            if isinstance(item, dict):
                self._search_row(item, path, depth + 1)

    def search_object(self, item: dict[str, Any], path: str, depth: int) -> None:
        """Look through an object that is not itself a row."""
        if depth > MOST_DEPTH:
            raise too_deep(self._label)
        if rows := _rows_of_object(item):
            self.add(rows, path, depth)
            return
        for key, value in item.items():
            if isinstance(value, dict):
                self.search_object(value, _joined(path, key), depth + 1)
            elif isinstance(value, list) and not all(isinstance(cell, int | float) for cell in value):
                self.add(value, _joined(path, key), depth + 1)

    def _search_row(self, row: dict[str, Any], path: str, depth: int) -> None:
        if depth > MOST_DEPTH:
            raise too_deep(self._label)
        for key, value in row.items():
            if isinstance(value, dict):
                self._search_row(value, _joined(path, key), depth + 1)
            elif isinstance(value, list) and value and isinstance(value[0], dict):
                self.add(value, _joined(path, key), depth + 1)


def _joined(path: str, key: str) -> str:
    return valid_text(f"{path}.{key[:200]}" if path else key[:200])


def _rows_of_object(item: dict[str, Any]) -> list[Any] | None:
    """The rows of a table that is written as columns, as headers and data, or as an entry for each name."""
    headers, data, values = item.get("columns"), item.get("data"), list(item.values())
    if isinstance(headers, list) and isinstance(data, list) and all(map(_is_flat_list, [headers, *data])):
        return [headers, *data]
    if len(item) < 2:
        return None
    by_column = 2 * sum(bool(hinted_role(key)) for key in list(item)[:4]) >= min(len(item), 4)
    by_column |= len(item) < 100 and {"lat", "lon"}.issubset(map(announced_role, item))
    if all(map(_is_flat_list, values)) and len(set(map(len, values))) == 1:
        if by_column:
            return [dict(zip(item, row, strict=True)) for row in zip(*values, strict=True)]
        return [[key, *value] for key, value in item.items()]
    if not all(isinstance(value, dict) for value in values):
        return None
    if by_column and all(value.keys() == values[0].keys() for value in values):
        return [{header: column[key] for header, column in item.items()} for key in values[0]]
    if any(hinted_role(key) and all(key in value for value in values[:2]) for key in values[0]):
        header = "key" if any("name" in value for value in values) else "name"
        return [{header: key} | value for key, value in item.items()]
    return None


def _is_flat_list(value: Any) -> bool:
    return isinstance(value, list) and all(map(is_scalar, value))


def _table(label: str, rows: list[Any]) -> Table:
    if not any(isinstance(row, dict) for row in rows):
        cells = [_cells(row) for row in rows]
        size_limits.check_columns(label, max(map(len, cells)))
        numbers = {at for row in cells for at, cell in enumerate(row) if isinstance(cell, float)}
        texts = (["" if cell is None else valid_text(str(cell)) for cell in row] for row in cells)
        return replace(table_from_rows(label, texts), fractional=frozenset(numbers))
    records = Records(label)
    for row in rows:
        records.add(row if isinstance(row, dict) else {"value": row})
    table = replace(read_frame(records.frame()), label=label)
    pairs = [
        header
        for at, header in enumerate(table.headers)
        if "lat" not in header.lower() and any(map(_PAIR.fullmatch, table.sample(at, 3)))
    ]
    if pairs:
        return table.noting(
            f"Nothing says which number under {quoted(pairs)} is the latitude. Check the map."
        )
    return table


def _cells(row: Any) -> list[Any]:
    """A pair inside a row, as in ["Denver", [39.74, -104.98]], gives two cells."""
    if not isinstance(row, list):
        return [row]
    parts = (part for cell in row for part in (cell if isinstance(cell, list) else [cell]))
    return [part if is_scalar(part) else None for part in parts]
