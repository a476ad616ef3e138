"""Copy a workbook's cell that is merged down a column into each row that it spans."""

from dataclasses import replace
from itertools import groupby
from operator import itemgetter

import numpy as np

from starsite.files.tables.row_errors import name_rows
from starsite.files.tables.table import Table, filled


def filled_down(table: Table) -> Table:
    """Only under the header, where a merge cannot be a title or the header itself."""
    columns, notes = list(table.columns), []
    for col, merges in groupby(
        sorted(merge for merge in table.merges if merge[0] < len(columns)), itemgetter(0)
    ):
        sources = np.arange(len(table))
        for _, first, last in merges:
            start, end = table.rows.searchsorted([first, last + 1])
            if start < end and table.rows[start] == first:
                sources[start:end] = start
        columns[col] = columns[col].take(sources)
        if (copied := filled(columns[col]) & (sources != np.arange(len(table)))).any():
            rows = name_rows(table.rows[copied])
            notes.append(f'A merged cell under "{table.headers[col]}" counts in full for each row ({rows}).')
    return replace(table, columns=tuple(columns), merges=()).noting(*notes)
