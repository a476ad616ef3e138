"""Read a table in which the user has given some rows their places."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from starsite.files.sites.columns import PLACE_NAMES
from starsite.files.sites.corrections.cells import holding
from starsite.files.sites.corrections.locations import Location
from starsite.files.sites.demand import read_demand
from starsite.files.sites.rows import Rows
from starsite.files.sites.weight_units import split_units, unit_factors
from starsite.files.tables.cells import Cells
from starsite.files.tables.row_errors import name_rows
from starsite.files.tables.table import Table, filled
from starsite.files.tables.vocabulary import COORDINATES
from starsite.model.checks import Flags, Indices
from starsite.model.costs.tariff import Tariff

# A place as a file writes it: the header and text of each of its columns, the most telling first.
Town = tuple[tuple[str, str], ...]
# One row by its number, or all that name a town in the same words.
Placed = int | Town

_NOT_GIVEN = "n/a"  # no town to look up; a blank could make the row pass for a total


def read_with_places(
    table: Table,
    role_columns: Mapping[str, int],
    places: Mapping[Placed, Location],
    tariff: Tariff,
    read: Callable[[Table], Rows],
) -> tuple[Rows, dict[Placed, str]]:
    """The rows as `read` gives them but with these places, and a note for each place in use.

    The places are not written into the table: there they would be read in the file's notation and
    coordinate system, and would sway what is inferred of the other rows, such as a swap or a decimal mark.
    """
    subjects = list(places)
    owners = _owners(Cells(table, role_columns), subjects)
    if (owners < 0).all():
        return read(table), {}
    rows = read(_set_aside(table, role_columns, owners >= 0))
    geographic = rows.positions.geographic
    fitting = {subject: place for subject, place in places.items() if place.geographic == geographic}
    if len(fitting) < len(places):
        return read_with_places(table, role_columns, fitting, tariff, read)
    kept = np.isin(table.rows, rows.cells.table.rows)
    table, owners = table.without(~kept), owners[kept]
    placed = owners >= 0
    points, vh = rows.positions.points.copy(), rows.positions.vh.copy()
    points[placed], vh[placed] = np.array([place.point for place in places.values()])[owners[placed]], np.nan
    notes = {
        subjects[owner]: _note(
            subjects[owner], places[subjects[owner]], name_rows(table.rows[owners == owner])
        )
        for owner in np.unique(owners[placed]).tolist()
    }
    rows = replace(rows, positions=replace(rows.positions, points=points, vh=vh))
    return _taken_in(rows, table, placed, tariff), notes


def placed_by_name(cells: Cells) -> Flags:
    """The rows that have a place name and no coordinates."""
    coordinates = np.any([cells.given(role) for role in COORDINATES], axis=0)
    return np.asarray(~coordinates & (cells.given("city") | cells.given("zip")))


def town_of(cells: Cells, index: int) -> Town:
    roles = sorted(
        (role for role in PLACE_NAMES if role in cells.role_columns),
        key=lambda role: role not in ("city", "zip") or not cells.text(role)[index].is_valid,
    )
    written = {role: cells.text(role)[index].as_py() or "" for role in roles}
    return tuple((cells.header(role), text) for role, text in written.items())


def town_text(town: Town) -> str:
    return ", ".join(text[:60] for _, text in town if text)


def _owners(cells: Cells, subjects: list[Placed]) -> Indices:
    """For each row the index of the subject that places it, or -1. A row's own place beats its town's."""
    table = cells.table
    owners, by_name = np.full(len(table), -1), placed_by_name(cells)
    in_use = {cells.header(role) for role in ("city", "zip") if role in cells.role_columns}
    for owner, subject in sorted(enumerate(subjects), key=lambda pair: isinstance(pair[1], int)):
        if isinstance(subject, int):
            owners[table.rows == subject] = owner
        # A town picked for the origins must not place the destinations.
        elif subject[0][0] in in_use and all(header in table.headers for header, _ in subject):
            same = [holding(table, table.headers.index(header), text) for header, text in subject]
            owners[by_name & np.all(same, axis=0)] = owner
    owners[table.overfull] = -1  # its weight may stand in the wrong column too
    return owners


def _set_aside(table: Table, role_columns: Mapping[str, int], rows: Flags) -> Table:
    """The table with these rows marked as bad and their towns as not given, so that no warning names them."""
    for col in {role_columns[role] for role in PLACE_NAMES if role in role_columns}:
        cells = table.columns[col]
        written = pa.array(rows & filled(cells))
        table = table.with_column(col, pc.if_else(written, pa.scalar(_NOT_GIVEN, cells.type), cells))
    return replace(table, overfull=table.overfull | rows)


def _taken_in(rows: Rows, table: Table, placed: Flags, tariff: Tariff) -> Rows:
    """The rows that were set aside, judged by all their cells but the position's."""
    role_columns = rows.cells.role_columns
    without_units, units = split_units(table, role_columns)
    own, cells = Cells(without_units, role_columns), Cells(table, role_columns)
    read_demand(own, tariff)
    if units is not None:
        unit_factors(own, units)
    numbers = set(table.rows[placed].tolist())
    reasons = {bad.row: bad.reason for bad in rows.cells.errors.skipped() if bad.row not in numbers}
    reasons |= {bad.row: bad.reason for bad in own.errors.skipped() if bad.row in numbers}
    cells.errors.add(np.isin(table.rows, list(reasons)), lambda index: reasons[int(table.rows[index])])
    own.errors.add(~placed, str)  # the other rows have had their warnings
    warnings = tuple(dict.fromkeys((*rows.warnings, *own.warnings())))
    # A site that goes by its town's name lost that name when the town was set aside.
    naming = next((role for role in ("name", "city", "zip") if role in role_columns), "name")
    names = pc.if_else(pc.equal(rows.names, _NOT_GIVEN), cells.text(naming), rows.names)
    return replace(rows, cells=cells, names=names, warnings=warnings)


def _note(subject: Placed, place: Location, rows: str) -> str:
    if isinstance(subject, int):
        return f"Row {subject} was placed by hand at {place.label}."
    return f"“{town_text(subject)}” was placed by hand at {place.label}, in {rows}."
