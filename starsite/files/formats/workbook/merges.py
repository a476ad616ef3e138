"""Cells of a workbook that are merged down a column, and so stand for each row beside them."""

from dataclasses import replace

import numpy as np

from starsite.files.tables.row_errors import name_rows
from starsite.files.tables.table import Table, filled


def filled_down(table: Table) -> Table:
    """Only under the header, where a merge cannot be a title or the header itself."""
    columns, notes = list(table.columns), []
    for place in sorted({place for place, _, _ in table.merges if place < len(columns)}):
        sources = np.arange(len(table))
        for first, last in (rows for at, *rows in table.merges if at == place):
            start, end = table.rows.searchsorted([first, last + 1])
            if start < end and table.rows[start] == first:
                sources[start:end] = start
        columns[place] = columns[place].take(sources)
        if (copied := filled(columns[place]) & (sources != np.arange(len(table)))).any():
            rows = name_rows(table.rows[copied])
            notes.append(
                f'A merged cell under "{table.headers[place]}" counts in full for each row ({rows}).'
            )
    return replace(table, columns=tuple(columns), merges=()).noting(*notes)
