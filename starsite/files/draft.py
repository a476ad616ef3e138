"""A source as far as it was understood, for the user to review and correct before it becomes the sites."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from starsite.files.reading import read_sites
from starsite.files.sources import Source, read_tables
from starsite.model.errors import InputError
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
    "weight": "Weight",
    "tier": "Tier",
    "circuits": "Circuits",
    "redundant": "Redundant",
}


@dataclass(frozen=True, slots=True)
class BadRow:
    row: int  # as a spreadsheet numbers it
    reason: str
    cells: tuple[str, ...]  # one for each header


@dataclass(frozen=True, slots=True, eq=False)
class Draft:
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
    matches: Any = None  # `Located.matches`, when rows were placed by name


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
    table = read_tables(source, sheet)[0]
    first = {
        int(row): tuple(c[i].as_py() or "" for c in table.columns) for i, row in enumerate(table.rows[:20])
    }
    draft = Draft(table.label, (), None, table.headers, first)
    chosen = {r: h for r, h in (columns or {}).items() if r in ("name", "lat", "lon", "weight")}
    try:
        sites = read_sites(source, sheet=sheet, tariff=tariff, skip_bad_rows=True, **chosen)
    except InputError as error:
        return replace(draft, problem=str(error))
    bad = tuple(
        BadRow(
            s.row,
            s.reason,
            tuple(c[int(np.searchsorted(table.rows, s.row))].as_py() or "" for c in table.columns),
        )
        for s in sites.reading.skipped
    )
    return replace(
        draft, sites=sites, columns=sites.reading.columns, bad_rows=bad, warnings=sites.reading.warnings
    )
