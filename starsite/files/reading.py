"""Read a list of sites: source to tables, a table's columns to roles, its cells to values."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from starsite.files.cells import Cells
from starsite.files.demand import read_demand, unused_weight_warnings
from starsite.files.faults import name_rows
from starsite.files.positions import read_positions
from starsite.files.roles import find_roles, holds_sites
from starsite.files.sources import Source, read_tables
from starsite.files.table import Table
from starsite.model.checks import Texts
from starsite.model.errors import InputError
from starsite.model.sites import Reading, Sites
from starsite.model.tariff import DEFAULT_TARIFF, Tariff


def read_sites(
    source: Source,
    *,
    sheet: str | None = None,
    name: str | None = None,
    lat: str | None = None,
    lon: str | None = None,
    weight: str | None = None,
    tariff: Tariff | None = None,
    skip_bad_rows: bool = False,
) -> Sites:
    """Read sites from a CSV or XLSX file (a path or an open binary file), a DataFrame or a GeoDataFrame.

    Columns are found by their headers; `name`, `lat`, `lon` and `weight` each choose one instead.
    Tiers must be in `tariff`, by default ISDN, T1 and T3. Rows that cannot be used are all listed in one
    `InputError`, or left out when `skip_bad_rows` is set. The result's `reading` tells which columns were
    used, which rows were skipped, and what deserves a second look.
    """
    choices = {"name": name, "lat": lat, "lon": lon, "weight": weight}
    chosen = {role: header for role, header in choices.items() if header is not None}
    table = _choose_table(read_tables(source, sheet), chosen)
    roles = find_roles(table, chosen)
    if len(table) == 0:
        raise InputError(f"{table.label} has no sites. Add a row for each site under the headers.")

    cells = Cells(table, roles.places)
    cells.faults.add(
        table.overfull,
        lambda _: (
            "it has more cells than the header. Put quotation marks around text that holds the separator."
        ),
    )
    positions = read_positions(cells)
    demand = read_demand(cells, tariff or DEFAULT_TARIFF)
    good = ~cells.faults.bad
    if not (good.any() if skip_bad_rows else good.all()):
        raise cells.faults.error()

    warnings = [*table.warnings, *roles.warnings, *cells.warnings(), *unused_weight_warnings(cells)]
    if not good.all():
        warnings.append(f"Skipped {name_rows(table.rows[~good])}, which could not be used.")
    columns = {role: table.headers[place] for role, place in roles.places.items()}
    return Sites(
        names=_names(cells)[good],
        positions=positions.points[good],
        geographic=positions.geographic,
        weights=demand.weights[good],
        tiers=demand.tiers[good],
        circuits=demand.circuits[good],
        redundant=demand.redundant[good],
        vh=positions.vh[good],
        vh_only=positions.vh_only,
        reading=Reading(columns, cells.faults.skipped(), tuple(warnings)),
    )


def _choose_table(tables: list[Table], chosen: Mapping[str, str]) -> Table:
    """The first table that lists sites. Failing that, the first, for the user to be told what it lacks."""
    first, *others = [table for table in tables if holds_sites(table, chosen)] or tables[:1]
    passed_over = [f"{other.label} also lists sites, but only {first.label} was read." for other in others]
    return replace(first, warnings=(*first.warnings, *passed_over))


def _names(cells: Cells) -> Texts:
    names: Texts = cells.text("name").to_numpy(zero_copy_only=False, writable=True)
    blank = np.flatnonzero(~cells.given("name"))
    names[blank] = np.array([f"Site {index + 1}" for index in blank.tolist()], dtype=object)
    return names
