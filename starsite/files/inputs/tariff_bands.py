"""A tier's mileage bands as carriers write them: from and to, or one column of 0-50, 51-100 and over 100."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from starsite.files.tables.cells import Cells
from starsite.model.checks import Floats
from starsite.model.costs.tariff import Band
from starsite.model.errors import InputError

_ENDLESS = 9999  # as carriers write the end of the last band
_NUMBER = r"(\d[\d.,]*)"
_RANGE = re.compile(
    rf"(?i)(?:over |from |above |> ?)?{_NUMBER} ?(?:-|\u2013|to) ?{_NUMBER}"
    rf"|(?:up to|first|<=?|≤) ?{_NUMBER}"
    rf"|(?:over|from|above|>=?|≥) ?{_NUMBER}|{_NUMBER} ?(?:\+|(?:and|&|or) (?:up|over|above|more))|all|any"
)


def with_band_ends(cells: Cells) -> Cells:
    """With a column of ranges as two more, "from" and "to". Beside either of those it is only a label."""
    table = cells.table
    if "band" not in cells.role_columns or cells.role_columns.keys() & {"from", "to"}:
        return cells
    found = [_RANGE.fullmatch(text) for text in cells.text("band").fill_null("all").to_pylist()]
    starts = [match and (match[1] or match[4] or match[5]) for match in found]
    ends = [match and (match[2] or match[3]) for match in found]
    columns = (*table.columns, *(pa.array(texts, pa.large_string()) for texts in (starts, ends)))
    table = replace(table, headers=(*table.headers, *[cells.header("band")] * 2), columns=columns)
    cells = Cells(table, {**cells.role_columns, "from": len(columns) - 2, "to": len(columns) - 1})
    cells.refuse("band", np.array([not match for match in found]), "is unclear. Write 0-50, or over 50.")
    return cells


def read_bands(name: str, starts: Floats, ends: Floats, prices: Floats) -> list[Band]:
    """In order of distance, the first from 0."""
    order = np.lexsort((np.nan_to_num(starts), np.nan_to_num(ends, nan=np.inf)))
    bands, end = list[Band](), 0.0
    for row in order:
        start = float(starts[row] if np.isnan(end) else end)
        if np.isnan(start) or (bands and start <= bands[-1].start):
            raise InputError(f'tier "{name}" has several rows. Give each its own distance under "from".')
        # Carriers write 1 to 50, then 51 to 100.
        if starts[row] < start or starts[row] > start + 1:
            raise InputError(
                f'a band of tier "{name}" is from {starts[row]:g}, but the next must be from {start:g}. '
                "Bands start at 0, with no gap or overlap."
            )
        bands.append(Band(start, float(prices[row])))
        end = ends[row]
    if end < _ENDLESS:
        raise InputError(f'tier "{name}" has no price beyond {end:g}. Leave the end of its last band blank.')
    return bands
