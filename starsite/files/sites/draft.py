"""Read a source provisionally, for the user to review and correct before it becomes the sites."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from starsite.files.formats.sources import Source, read_tables
from starsite.files.sites.columns import find_roles
from starsite.files.sites.corrections import questions
from starsite.files.sites.corrections.cells import Cell, map_tiers, retype_cells
from starsite.files.sites.corrections.locations import Location
from starsite.files.sites.corrections.placing import Placed, read_with_places
from starsite.files.sites.corrections.served_by import TodaysSwitch, todays_switches
from starsite.files.sites.rows import Rows, read_rows
from starsite.files.sites.sheets import choose_table
from starsite.files.tables.table import Table
from starsite.model.checks import Indices
from starsite.model.costs.tariff import DEFAULT_TARIFF, Tariff
from starsite.model.errors import InputError
from starsite.model.site_columns import SITE_COLUMNS
from starsite.model.sites import Sites

# What a correction is about: a cell, a row or town to place, or a tier's text.
Subject = Cell | Placed | str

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
    "zip": "Postal code",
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
    source_tables: list[Table]  # as the source gave them, before any choice or correction
    hidden: int = 0  # how many rows the workbook hides
    columns: Mapping[str, str] = field(default_factory=dict)  # the header for each role in use
    table: Table | None = None  # the rows that stand for sites, good or bad, once they could be read
    geographic: bool = True
    sites: Sites | None = None  # those of the good rows
    site_rows: Indices | None = None  # the number of each site's row
    problem: str | None = None  # why there are no sites
    bad_rows: tuple[BadRow, ...] = ()
    warnings: tuple[str, ...] = ()
    matches: Any = None  # `Geocoded.matches`, when rows were placed by name
    corrections: Mapping[Subject, str] = field(default_factory=dict)  # a note on each that is in effect
    column_question: questions.ColumnQuestion | None = None
    place_questions: tuple[questions.PlaceQuestion, ...] = ()
    tier_questions: tuple[questions.TierQuestion, ...] = ()
    todays_switches: tuple[TodaysSwitch, ...] = ()  # the names under "served by"


def draft_sites(
    source: Source,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    crs: str | None = None,
    country: str | None = None,
    tariff: Tariff | None = None,
    skip_hidden: bool = False,
    fixes: Mapping[Cell, str] | None = None,
    places: Mapping[Placed, Location] | None = None,
    tiers: Mapping[str, str] | None = None,
    source_tables: list[Table] | None = None,
) -> Draft:
    """Raises `InputError` only for a source that holds no table at all.

    `columns` gives a role its header, or None for no column. The corrections are `fixes`, which retypes
    cells, `places`, which places rows, and `tiers`, which gives a text one of the tariff's tiers or "".
    The `source_tables` of an earlier draft of the same sheet spare reading the source again.
    """
    chosen, tariff = dict(columns or {}), tariff or DEFAULT_TARIFF
    source_tables = source_tables or read_tables(source, sheet)
    table = choose_table(source_tables, chosen, crs is not None)
    table, retyped = retype_cells(table, fixes or {})
    roles = find_roles(table, chosen, crs is not None)
    draft = Draft(
        table.label,
        table.sheets,
        table.sheet,
        table.headers,
        first_rows={
            row: table.cells_of(index) for index, row in enumerate(table.rows[:_FIRST_ROWS].tolist())
        },
        source_tables=source_tables,
        hidden=int(np.isin(table.rows, list(table.hidden_rows)).sum()),
        columns={role: table.headers[col] for role, col in roles.role_columns.items() if role in ROLES},
        column_question=questions.column_question(table, roles),
    )
    tier_column = roles.role_columns.get("tier")
    table, mapped = map_tiers(table, tier_column, tiers or {})
    notes: dict[Subject, str] = dict([*retyped.items(), *mapped.items()])
    try:
        rows, placed = read_with_places(
            table,
            roles.role_columns,
            places or {},
            tariff,
            lambda table: read_rows(table, roles, crs, country, tariff, skip_hidden),
        )
    except InputError as error:
        return replace(draft, problem=str(error), warnings=table.warnings, corrections=notes)
    notes.update(placed.items())
    draft = replace(
        draft,
        corrections=notes,
        place_questions=questions.place_questions(rows),
        tier_questions=questions.tier_questions(rows.cells.table, tier_column, tariff),
    )
    return _with_rows(draft, rows, country)


def _with_rows(draft: Draft, rows: Rows, country: str | None) -> Draft:
    table, errors = rows.cells.table, rows.cells.errors
    noted = replace(rows, warnings=(*rows.warnings, *draft.corrections.values()))
    sites = None if errors.bad.all() else noted.sites()
    skipped = errors.skipped() if sites is None else sites.reading.skipped
    texts = (column.filter(errors.bad).fill_null("").to_pylist() for column in table.columns)
    bad_rows = zip(skipped, zip(*texts, strict=True), strict=True)
    site_rows = table.rows[~errors.bad]
    # A town that the user has placed was not looked up.
    matches = rows.geocoded.matches.query("Written != ''") if rows.geocoded else ()
    return replace(
        draft,
        table=table,
        geographic=rows.positions.geographic,
        sites=sites,
        site_rows=site_rows,
        todays_switches=() if sites is None else todays_switches(sites, site_rows, country),
        problem=f"{table.label}: none of its rows can be used as it stands." if sites is None else None,
        bad_rows=tuple(BadRow(bad.row, bad.reason, cells) for bad, cells in bad_rows),
        warnings=rows.warnings,
        matches=matches if len(matches) else None,
    )
