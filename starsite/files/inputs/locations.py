"""Read existing switches or candidates: a list like that of the sites, with each place's own terms."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from starsite.files.formats.sources import Source, read_tables
from starsite.files.inputs.headers import all_words, find_columns, without_speed_units
from starsite.files.inputs.prices import MONEY_COLUMNS, payments_per_year, price_currency, without_money_marks
from starsite.files.sites.column_types import holds_postal_codes
from starsite.files.sites.columns import find_roles
from starsite.files.sites.rows import read_rows
from starsite.files.sites.sheets import choose_table
from starsite.files.tables.cells import Cells
from starsite.files.tables.export_sheets import SWITCHES, is_export
from starsite.files.tables.split_numbers import warn_of_split_numbers
from starsite.files.tables.table import Table, quoted
from starsite.model.checks import LARGEST_NUMBER, Floats, check_choice
from starsite.model.costs.currency import PERIODS
from starsite.model.errors import InputError
from starsite.model.rules.locations import Locations
from starsite.model.site_columns import SITE_COLUMNS
from starsite.model.sites import Sites

_NO_DEMAND = dict.fromkeys(column.key for column in SITE_COLUMNS)
_TERMS = {
    "capacity": r"(switch |max |maximum )?(capacity|capacidade?|capacite|kapazitat|容量)"
    r"( .*)?|cap|max(imum)? load",
    "load_cost": r"(load|unit|variable|handling|port) (cost|price)( per .*| mbps| mbit( s)?)?"
    r"|(cost|price) (per )?(unit|load|unit (of )?load|mbps|mbit( s)?)",
    "switch_cost": r"((switch|fixed|site|facility|hub|warehouse) )?(cost|charge|price|rent|fee)|mrc|fixed"
    r"|fixkosten|(cost|price) per (switch|site|facility|hub|warehouse)|lease|opex",
}
_COSTS = ("load_cost", "switch_cost")
_ABOUT_WEIGHTS = "Every site weighs"
_ABOUT_TERMS = re.compile(
    r"\b(costs?|prices?|rent|charges?|fees?|capacity|lease|opex|capex|nrc|limit|max|maximum)\b"
)


def read_locations(
    source: Source,
    *,
    crs: str | None = None,
    country: str | None = None,
    period: str = "month",
    currency: str | None = None,
) -> Locations:
    """A blank term follows the rule for all switches. From an exported plan, its switches are read.

    `crs` is for a table with x and y, and `country` for place names that give none. Costs that state a period
    are converted to `period`. `currency`, the chosen one, only settles a sign that several share, such as $.
    """
    check_choice("The period", period, PERIODS)
    found = read_tables(source, None, "location")
    if is_export(found[0].sheets):
        found = read_tables(source, SWITCHES, "location")
    table = choose_table(found, _NO_DEMAND, False)
    terms = find_columns(_without_postal_cap(table), _TERMS | MONEY_COLUMNS)
    roles = find_roles(_blanked(table, set(terms.values())), _NO_DEMAND, can_choose=False)
    if not len(table):
        raise InputError(f"{table.label} lists no places. Add a row for each under the headers.")
    roles = replace(roles, role_columns={**roles.role_columns, **terms})
    plain, megabits = without_speed_units(table, terms.get("capacity"))
    plain = without_money_marks(plain, (terms[role] for role in _COSTS if role in terms))
    rows = read_rows(plain, roles, crs if "x" in roles.role_columns else None, country, None)
    capacities, load_costs, switch_costs = (_term(rows.cells, role) for role in _TERMS)
    if rows.cells.errors.bad.any():
        raise InputError(str(rows.cells.errors.error()))
    written = Cells(table.without(~np.isin(table.rows, rows.cells.table.rows)), terms)
    shown = price_currency(written, _COSTS, currency)
    load_factors, switch_factors = _period_factors(written, rows.cells, period)
    load_costs, switch_costs = load_costs * load_factors, switch_costs * switch_factors
    if (megabits != 1).any():
        capacities = capacities * megabits[table.rows.searchsorted(rows.cells.table.rows)]
        rows.cells.note(f'"{rows.cells.header("capacity")}" was turned into Mbit/s.')
    unused = [
        header
        for col, header in enumerate(table.headers)
        if col not in roles.role_columns.values() and _ABOUT_TERMS.search(all_words(header))
    ]
    if unused and not is_export(table.sheets):
        rows.cells.note(f'Not used: {quoted(unused)}. Terms are "capacity", "switch_cost" and "load_cost".')
    notes = dict.fromkeys((*rows.warnings, *rows.cells.warnings()))
    warnings = tuple(f"{table.label}: {note}" for note in notes if not note.startswith(_ABOUT_WEIGHTS))
    sites = rows.sites()
    named = rows.cells.role_columns.keys() & {"name", "city", "zip"}
    names = sites.names if named else np.array([f"Location {row + 1}" for row in range(len(sites))])
    return Locations(
        names, sites.positions, sites.geographic, capacities, switch_costs, load_costs, warnings, shown
    )


def locations_of(sites: Sites) -> Locations:
    """The places of these sites, on the terms for all switches."""
    notes = sites.reading.warnings
    warnings = tuple(note for note in notes if not note.startswith(_ABOUT_WEIGHTS))
    if any(note.startswith(_ABOUT_WEIGHTS) and _ABOUT_TERMS.search(all_words(note)) for note in notes):
        warnings += ("Sites carry no capacity or cost. To use those columns, pass the file or table itself.",)
    return Locations.at(sites.positions, geographic=sites.geographic, names=sites.names, warnings=warnings)


def _period_factors(written: Cells, noted: Cells, period: str) -> list[Floats]:
    """For each of `_COSTS`, what brings it to the period. A cost that states none is for that period."""
    factors = []
    for role, payments in payments_per_year(written, _COSTS).items():
        factors.append(np.nan_to_num(payments / PERIODS[period].per_year, nan=1))
        if (factors[-1] != 1).any():
            noted.note(f'"{written.header(role)}" was turned into a cost for a {period}.')
    return factors


def _without_postal_cap(table: Table) -> Table:
    """In Italy, CAP heads the postal codes."""
    postal = [
        h.replace(".", "") == "CAP" and holds_postal_codes(table, at) for at, h in enumerate(table.headers)
    ]
    return replace(table, headers=tuple("" if no else h for h, no in zip(table.headers, postal, strict=True)))


def _blanked(table: Table, cols: set[int]) -> Table:
    """So that a column of costs is never guessed to hold positions or ZIP codes."""
    blank = pa.nulls(len(table), pa.large_string())
    return replace(
        table, columns=tuple(blank if at in cols else cells for at, cells in enumerate(table.columns))
    )


def _term(cells: Cells, role: str) -> Floats:
    values = cells.numbers(role)
    warn_of_split_numbers(cells, role)
    cells.refuse(role, (values < 0) | (values > LARGEST_NUMBER), f"is not from 0 to {LARGEST_NUMBER:g}.")
    return values
