"""Read a source provisionally, for the user to review and correct before it becomes the sites."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from starsite.files.formats.sources import Source, read_tables
from starsite.files.sites.columns import find_roles
from starsite.files.sites.rows import read_rows
from starsite.files.sites.sheets import choose_table
from starsite.files.tables.table import Table, trimmed
from starsite.model.errors import InputError
from starsite.model.site_columns import SITE_COLUMNS
from starsite.model.sites import Sites
from starsite.model.tariff import Tariff

# Every role that a column can be given, with its name on screen.
ROLES = {
    "name": "Name",
    "lat": "Latitude",
    "lon": "Longitude",
    "position": "Position in one column",
    "v": "V",
    "h": "H",
    "x": "x",
    "y": "y",
    "city": "City",
    "state": "State",
    "country": "Country",
    "zip": "ZIP code",
    **{column.key: column.label for column in SITE_COLUMNS},
}
_FIRST_ROWS = 20


@dataclass(frozen=True, slots=True)
class BadRow:
    """A row that cannot be used, with the reason and its cells."""

    row: int  # as a spreadsheet numbers it
    reason: str
    cells: tuple[str, ...]  # one for each header


@dataclass(frozen=True, slots=True, eq=False)
class Draft:
    """A provisional reading of a source: the sites so far, the columns used and the bad rows."""

    label: str
    sheets: tuple[str, ...]  # empty unless the source is a workbook
    sheet: str | None
    headers: tuple[str, ...]  # all different; "Column B" where the file gives none
    first_rows: Mapping[int, tuple[str, ...]]  # by row number
    columns: Mapping[str, str] = field(default_factory=dict)  # the header for each role in use
    sites: Sites | None = None  # those of the good rows
    problem: str | None = None  # why there are no sites
    bad_rows: tuple[BadRow, ...] = ()
    warnings: tuple[str, ...] = ()
    matches: Any = None  # `Geocoded.matches`, when rows were placed by name


def draft_sites(
    source: Source,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    crs: str | None = None,
    country: str | None = None,
    tariff: Tariff | None = None,
    fixes: Mapping[tuple[int, str], str] | None = None,
) -> Draft:
    """Raises `InputError` only for a source that holds no table at all.

    `columns` gives a role its header, or None for no column. `fixes` retypes cells by row number and header.
    """
    chosen = dict(columns or {})
    table = _fixed(choose_table(read_tables(source, sheet), chosen, crs is not None), fixes or {})
    roles = find_roles(table, chosen, crs is not None)
    first_rows = {row: table.cells_of(index) for index, row in enumerate(table.rows[:_FIRST_ROWS].tolist())}
    used = {role: table.headers[col] for role, col in roles.role_columns.items() if role in ROLES}
    draft = Draft(table.label, table.sheets, table.sheet, table.headers, first_rows, used)
    try:
        rows = read_rows(table, roles, crs, country, tariff)
    except InputError as error:
        return replace(draft, problem=str(error), warnings=table.warnings)
    errors = rows.cells.errors
    sites = None if errors.bad.all() else rows.sites()
    skipped = errors.skipped() if sites is None else sites.reading.skipped
    texts = (column.filter(errors.bad).fill_null("").to_pylist() for column in rows.cells.table.columns)
    bad_rows = zip(skipped, zip(*texts, strict=True), strict=True)
    return replace(
        draft,
        sites=sites,
        problem=f"{table.label}: none of its rows can be used as it stands." if sites is None else None,
        bad_rows=tuple(BadRow(bad.row, bad.reason, cells) for bad, cells in bad_rows),
        warnings=rows.warnings,
        matches=rows.geocoded.matches if rows.geocoded else None,
    )


def _fixed(table: Table, fixes: Mapping[tuple[int, str], str]) -> Table:
    """A retyped row has been seen by the user, so its cells count as standing in the right columns."""
    columns, overfull = list(table.columns), table.overfull.copy()
    for col, header in enumerate(table.headers):
        typed = {row: text for (row, column), text in fixes.items() if column == header}
        if (changed := np.isin(table.rows, list(typed))).any():
            texts = pa.array([typed[row] for row in table.rows[changed].tolist()], pa.large_string())
            columns[col] = pc.replace_with_mask(columns[col], pa.array(changed), trimmed(texts))
            overfull &= ~changed
    return replace(table, columns=tuple(columns), overfull=overfull)
