"""Read a table's rows as sites, once its columns have their roles."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from starsite.files.sites.columns import PLACE_NAMES, Roles, no_sites_error
from starsite.files.sites.demand import holds_other_tiers, read_demand, unused_weight_warnings
from starsite.files.sites.extra_columns import extra_columns
from starsite.files.sites.non_data_rows import without_non_data_rows
from starsite.files.sites.positions.coordinates import Positions, read_positions
from starsite.files.sites.weight_units import split_units, unit_factors
from starsite.files.tables.cells import Cells
from starsite.files.tables.formula_errors import FAILED_FORMULA
from starsite.files.tables.row_errors import name_rows
from starsite.files.tables.table import Table, matching, quoted
from starsite.files.tables.vocabulary import ADDRESSES, COORDINATES, column_words
from starsite.model.checks import Flags, Floats, Texts
from starsite.model.costs.tariff import DEFAULT_TARIFF, Tariff
from starsite.model.errors import InputError
from starsite.model.sites import Reading, Sites

if TYPE_CHECKING:
    from starsite.files.sites.positions.geocode import Geocoded


@dataclass(frozen=True, slots=True, eq=False)
class Rows:
    """The values read from every row, good or bad. `cells.errors` tells which is which."""

    cells: Cells
    names: pa.Array  # null where a row has none
    positions: Positions
    demand: dict[str, Any]  # an array for each site column, by its field of `Sites`
    columns: dict[str, str]
    warnings: tuple[str, ...]
    geocoded: "Geocoded | None"

    def sites(self) -> Sites:
        """Those of the good rows."""
        cells, good = self.cells, ~self.cells.errors.bad
        warnings = self.warnings
        if not good.all():
            warnings += (f"Skipped {name_rows(cells.table.rows[~good])}, which could not be used.",)
        in_degrees = cells.given("lat") | cells.given("position")
        return Sites(
            names=_numbered(self.names)[good],
            positions=self.positions.points[good],
            geographic=self.positions.geographic,
            vh=self.positions.vh[good],
            vh_only=bool((cells.given("v") & ~in_degrees)[good].all()),
            extra=extra_columns(cells.table, cells.role_columns, good),
            reading=Reading(self.columns, cells.errors.skipped(), warnings),
            **{field: values[good] for field, values in self.demand.items()},
        )


def read_rows(
    table: Table,
    roles: Roles,
    crs: str | None,
    country: str | None,
    tariff: Tariff | None,
    skip_hidden: bool = False,
) -> Rows:
    """Read every row that stands for a site. `skip_hidden` leaves out those that a workbook hides."""
    if roles.problem:
        raise InputError(roles.problem)
    table = without_non_data_rows(table, roles.role_columns)
    table = _with_hidden_rows_settled(table, skip_hidden)
    if len(table) == 0:
        raise no_sites_error(table)
    role_columns, tariff = dict(roles.role_columns), tariff or DEFAULT_TARIFF
    if (
        "weight" in role_columns
        and "tier" in role_columns
        and holds_other_tiers(table, role_columns["tier"], tariff)
    ):
        header = table.headers[role_columns.pop("tier")]
        table = table.noting(f'"{header}" holds none of the tariff\'s tiers, so only the weights count.')
    table, units = split_units(table, role_columns)
    cells = Cells(table, role_columns)
    stray = "it has more cells than the header. Put quotation marks around anything that holds the separator."
    cells.errors.add(table.overfull, lambda _: stray)
    positions = read_positions(cells, crs)
    unplaced = ~np.any([cells.given(role) for role in COORDINATES], axis=0)
    by_name = unplaced & _has_place_name(cells) & positions.geographic
    geocoded = _geocode(cells, by_name, positions.points, country) if by_name.any() else None
    remedy = "Give it a point as its geometry." if table.known_roles else "Fill it in, or remove the row."

    def missing(index: int) -> str:
        name = cells.text("name")[index].as_py()
        return (
            f'the position is missing for "{name[:60]}". {remedy}'
            if name
            else f"the position is missing. {remedy}"
        )

    cells.errors.add(unplaced & ~by_name, missing)
    demand = read_demand(cells, tariff)
    if units is not None:
        demand["weights"] = demand["weights"] * unit_factors(cells, units)
        if role_columns.get("load") == role_columns["weight"]:  # whose units are cut off already
            demand["loads"] = np.where(cells.given("load"), demand["weights"], np.nan)
    names = _name_cells(cells)
    _warn_of_one_spot(cells, positions.points, geocoded is not None)
    warnings = (
        *table.warnings,
        *roles.warnings,
        *cells.warnings(),
        *(geocoded.warnings if geocoded else ()),
        *unused_weight_warnings(cells),
    )
    idle = () if geocoded else PLACE_NAMES
    columns = {role: table.headers[col] for role, col in role_columns.items() if role not in idle}
    return Rows(cells, names, positions, demand, columns, warnings, geocoded)


def _with_hidden_rows_settled(table: Table, skip: bool) -> Table:
    if not table.hidden_rows or not (hidden := np.isin(table.rows, list(table.hidden_rows))).any():
        return table
    count = int(hidden.sum())
    said = f"{count:,} {'rows are' if count > 1 else 'row is'} hidden ({name_rows(table.rows[hidden])})"
    were = "were" if count > 1 else "was"
    if not skip:
        return table.noting(f"{said} and {were} counted with the others.")
    if hidden.all():
        raise InputError(f"{table.label}: every row is hidden. Count the hidden rows, or clear the filter.")
    return table.without(hidden).noting(f"{said} and {were} left out.")


def _has_place_name(cells: Cells) -> Flags:
    # A map file's feature that is not a point has a shape, which its name must not replace.
    addressed = "city" in cells.role_columns and column_words(cells.header("city")) in ADDRESSES
    return (cells.given("city") | cells.given("zip")) & (addressed or not cells.table.known_roles)


def _warn_of_one_spot(cells: Cells, points: Floats, by_name: bool) -> None:
    good = np.flatnonzero(~cells.errors.bad)
    if (
        len(good) > 1
        and (points[good[-1]] == points[good[0]]).all()
        and (points[good] == points[good[0]]).all()
    ):
        roles = (*COORDINATES, "city", "zip") if by_name else COORDINATES
        used = quoted(cells.header(role) for role in roles if role in cells.role_columns)
        cells.note(
            f"All {len(good):,} rows are on one spot, going by {used}. "
            "If another column says where each is, choose that one."
        )


def _geocode(cells: Cells, rows: Flags, points: Floats, country: str | None) -> "Geocoded":
    """Fill in the points of these rows from their place names."""
    from starsite.files.sites.positions.geocode import (
        geocode_names,  # slow to import, and most files have coordinates
    )

    city, state, nation, code = (
        cells.text(role).filter(rows).fill_null("").to_pylist() if role in cells.role_columns else None
        for role in PLACE_NAMES
    )
    headers = {role: cells.header(role) for role in PLACE_NAMES if role in cells.role_columns}
    geocoded = geocode_names(city, state, nation, code, country, headers=headers)
    points[rows] = geocoded.positions
    indices = np.flatnonzero(rows)
    reasons = {int(indices[index]): reason for index, reason in geocoded.errors.items()}
    cells.errors.add(rows & np.isnan(points[:, 0]), reasons.__getitem__)
    if cells.role_columns.keys() & set(COORDINATES):
        cells.warn(rows, "Sites without coordinates were placed by their town or ZIP code ({rows}).")
    return geocoded


def _name_cells(cells: Cells) -> pa.Array:
    """The text that names each row, but for the errors of formulas."""
    role = next((role for role in ("name", "city", "zip") if role in cells.role_columns), "name")
    texts = cells.text(role)
    # Much quicker than the whole pattern, which few lists need.
    if not any(pc.any(pc.starts_with(texts, start)).as_py() for start in ("#", "Err:")):
        return texts
    if (failed := matching(texts, FAILED_FORMULA)).any():
        example = texts[int(failed.argmax())].as_py()
        cells.warn(
            failed,
            f'"{cells.header(role)}" holds a failed formula ({example}) in {{rows}}, '
            "so a number names each such site. Correct the formula, or type the name.",
        )
    return pc.if_else(failed, pa.scalar(None, texts.type), texts)


def _numbered(texts: pa.Array) -> Texts:
    names: Texts = texts.to_numpy(zero_copy_only=False, writable=True)
    blank = np.flatnonzero(texts.is_null())
    names[blank] = np.array([f"Site {index + 1}" for index in blank.tolist()], dtype=object)
    return names
