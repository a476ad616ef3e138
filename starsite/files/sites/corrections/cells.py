"""Corrections to a table's text: cells that were retyped, and tiers that were mapped to the tariff's."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from starsite.files.tables.row_errors import name_rows
from starsite.files.tables.table import Table, quoted, trimmed
from starsite.model.checks import Flags

Cell = tuple[int, str]  # a row's number and a header


def retype_cells(table: Table, fixes: Mapping[Cell, str]) -> tuple[Table, dict[Cell, str]]:
    """The table with these cells retyped, and a note for each.

    A retyped row has been seen by the user, so its cells count as standing in the right columns.
    """
    columns, overfull, notes = list(table.columns), table.overfull.copy(), {}
    for col, header in enumerate(table.headers):
        typed = {row: text for (row, column), text in fixes.items() if column == header}
        if (changed := np.isin(table.rows, list(typed))).any():
            rows = table.rows[changed].tolist()
            for row, old in zip(rows, columns[col].filter(changed).to_pylist(), strict=True):
                change = f"from {_shown(old)} to {_shown(typed[row])}"
                notes[row, header] = f'"{header}" in row {row} was changed {change}.'
            texts = pa.array([typed[row] for row in rows], pa.large_string())
            columns[col] = pc.replace_with_mask(columns[col], pa.array(changed), trimmed(texts))
            overfull &= ~changed
    return replace(table, columns=tuple(columns), overfull=overfull), notes


def map_tiers(table: Table, col: int | None, tiers: Mapping[str, str]) -> tuple[Table, dict[str, str]]:
    """The table with each of these texts in the tier column replaced, "" by a blank, and a note for each."""
    if col is None:
        return table, {}
    cells, notes = table.columns[col], {}
    for text, tier in tiers.items():
        if (rows := holding(table, col, text)).any():
            cells = pc.if_else(pa.array(rows), pa.scalar(tier or None, cells.type), cells)
            outcome = f"taken as {tier}" if tier else "left out"
            notes[text] = f"The tier {_shown(text)} was {outcome} in {name_rows(table.rows[rows])}."
    return table.with_column(col, cells), notes


def holding(table: Table, col: int, text: str) -> Flags:
    """The rows whose cell in this column is the text, or is blank for ""."""
    return np.asarray(pc.equal(table.columns[col].fill_null(""), text))


def _shown(text: str | None) -> str:
    return quoted([text or ""]) or "a blank"
