"""Collect records whose keys may differ and nest, as columns within the limits on a table's size."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from starsite.files.formats import size_limits
from starsite.model.errors import InputError

MOST_DEPTH = 100
_LONGEST_KEY = 1_000
# Records that share no keys would make a huge, empty table of a small file.
_MOST_SPARSE_CELLS, _LEAST_FILLED = 10_000_000, 0.005
# Headers that tell their role only when they stand alone.
_BARE_KEYS = ("x", "y", "long")


def too_deep(label: str) -> InputError:
    return InputError(f"{label} is nested more than {MOST_DEPTH} deep. Save the sites as a plain list.")


class Records:
    """Rows added one by one. An object in a record gives a column for each key, such as "address.city"."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._columns: dict[str, list[Any]] = {}
        self._rows = self._filled = self._text = 0

    def __len__(self) -> int:
        return self._rows

    def add(self, record: Mapping[str, Any]) -> None:
        cells, row = dict(self._cells(record, "", 0)), self._rows
        self._rows += 1
        self._filled += len(cells)
        for key in cells:
            self._columns.setdefault(key, [])
        self._check_size()
        for key, cell in cells.items():
            column = self._columns[key]
            if len(column) < row:
                column.extend([None] * (row - len(column)))
            column.append(cell)

    def frame(self) -> pd.DataFrame:
        ends = [key.rpartition(".")[2] for key in self._columns]
        columns = {}
        for (key, cells), end in zip(self._columns.items(), ends, strict=True):
            header = end if end.lower() in _BARE_KEYS and ends.count(end) == 1 else key
            # As objects, so that store 12 does not become 12.0 for a blank in another row.
            columns[header] = pd.Series(cells + [None] * (self._rows - len(cells)), dtype=object)
        return pd.DataFrame(columns, index=range(self._rows))

    def _cells(self, record: Mapping[str, Any], prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
        if depth > MOST_DEPTH:
            raise too_deep(self._label)
        for name, value in record.items():
            key = valid_text(f"{prefix}{name}")
            if len(key) > _LONGEST_KEY:
                raise InputError(f"{self._label} has a key of over {_LONGEST_KEY:,} characters. Shorten it.")
            if isinstance(value, dict):
                if point := _point(value):
                    yield key, point
                else:
                    yield from self._cells(value, f"{key}.", depth + 1)
                continue
            if isinstance(value, list | np.ndarray):
                value = ", ".join(str(item) for item in value if is_scalar(item) and item is not None) or None
            if isinstance(value, str):
                value = valid_text(value)
                self._text += len(value)  # a default is stored once, however many rows take it
            yield key, value

    def _check_size(self) -> None:
        label, width = self._label, len(self._columns)
        size_limits.check_rows(label, self._rows, width)
        size_limits.check_unpacked(label, self._text)
        sparse = self._rows * width > max(_MOST_SPARSE_CELLS, self._filled / _LEAST_FILLED)
        if width > size_limits.MOST_COLUMNS or sparse:
            raise InputError(
                f"{label} has too many different keys: {width:,} by row {self._rows:,}. "
                "Give every row the same few keys, or save the sites as CSV."
            )


def is_scalar(value: object) -> bool:
    return not isinstance(value, dict | list | np.ndarray)


def valid_text(text: str) -> str:
    """JSON can spell half a character, which Arrow cannot hold."""
    return text if text.isascii() else text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _point(value: dict[str, Any]) -> str | None:
    """A GeoJSON point as WKT, which keeps its longitude known to come first."""
    pair = value.get("coordinates")
    if isinstance(pair, list | np.ndarray) and len(pair) > 1 and str(value.get("type")) == "Point":
        return valid_text(f"POINT ({pair[0]} {pair[1]})")
    return None
