"""Decide which column of a table holds the names, the latitudes, the weights and so on."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from starsite.files.sites import column_types
from starsite.files.sites.choosing.ends import choose_end
from starsite.files.sites.choosing.name_column import name_column
from starsite.files.sites.choosing.place_column import find_areas, find_place, guess_place
from starsite.files.sites.choosing.term_columns import find_link_types, find_load, find_served_by
from starsite.files.sites.choosing.weight_column import find_weight
from starsite.files.sites.column_search import ColumnSearch
from starsite.files.sites.coordinate_columns import find_coordinates, guess_coordinates
from starsite.files.sites.extra_columns import result_columns
from starsite.files.tables.table import Table, quoted
from starsite.files.tables.vocabulary import (
    COORDINATES,
    HEADERS,
    PLACES,
    header_words,
)
from starsite.model.errors import InputError
from starsite.model.site_columns import LOAD, SERVED_BY, SITE_COLUMNS, WEIGHT

Choices = Mapping[str, str | None]

PLACE_NAMES = ("city", "state", "country", "zip")


@dataclass(frozen=True, slots=True)
class Roles:
    """The index of each role's column in the table, or why none could be found."""

    role_columns: Mapping[str, int]
    warnings: tuple[str, ...] = ()
    problem: str | None = None  # why the sites cannot be read from these columns


def find_roles(table: Table, chosen: Choices, has_crs: bool = False, *, can_choose: bool = True) -> Roles:
    """`chosen` gives the user's own choice for some roles: a header, or None for no column.

    `can_choose` is False for a kind of file that has no options for its columns, so that messages name none.
    """
    search = ColumnSearch(table, can_choose)
    try:
        _assign_roles(search, chosen, has_crs)
    except InputError as error:
        return Roles(search.role_columns, problem=str(error))
    return Roles(search.role_columns, tuple(search.warnings))


def _assign_roles(search: ColumnSearch, chosen: Choices, has_crs: bool) -> None:
    table, role_columns = search.table, search.role_columns
    if unknown := set(chosen) - set(HEADERS):
        raise InputError(f"A column cannot have the role {quoted(sorted(unknown))}.")
    search.closed = set(chosen)
    role_columns.update(
        {role: _named(table, header) for role, header in chosen.items() if header is not None}
    )
    if not role_columns.keys() & set(COORDINATES):
        role_columns.update({role: at for role, at in table.known_roles.items() if role not in chosen})
    if not len(table):
        raise no_sites_error(table)
    search.set_aside |= result_columns(table)
    find_served_by(search)
    choose_end(search)
    find_load(search)
    for column in SITE_COLUMNS:
        if column not in (WEIGHT, LOAD, SERVED_BY):  # whose cells have a say too
            search.take_only(column.key, search.fitting(column.key))
    find_link_types(search)
    find_coordinates(search, has_crs)
    stated = set(role_columns)
    if not role_columns.keys() & set(COORDINATES):
        guess_coordinates(search)
    if "lat" in role_columns and not table.known_roles:
        role_columns.update(
            column_types.angle_parts(
                table, role_columns["lat"], role_columns["lon"], set(role_columns.values())
            )
        )
    find_weight(search)
    _find_names(search)
    if not search.words:
        _guess_without_headers(search)
    if not role_columns.keys() & {*COORDINATES, "city", "zip"}:
        raise InputError(
            f"{table.label} has no columns for the sites' positions. Its columns are "
            f'{quoted(table.headers)}. It needs "latitude" and "longitude", "V" and "H", "x" and "y", '
            f'"city" or "ZIP".{search.hint} '
            f"If a column holds towns, {search.how_to_choose('city')}."
        )
    guessed = [
        f'"{table.headers[at]}" as {role}'
        for role, at in role_columns.items()
        if role not in stated and (at in table.untitled or role == "lat" or role == "lon") and " " not in role
    ]
    if guessed:
        search.warnings.append(
            f"No header says what they hold, so these were read by their cells: {', '.join(guessed)}."
        )


def no_sites_error(table: Table) -> InputError:
    """The refusal of a table that has only its headers."""
    return InputError(f"{table.label} has no sites. Add a row for each site under the headers.")


def _find_names(search: ColumnSearch) -> None:
    role_columns = search.role_columns
    name = role_columns.pop("name", None)  # the column of names may also be that of cities
    find_areas(search)
    if unnamed := name is None and search.is_open("name"):
        name = name_column(search)
    find_place(search, name)
    if unnamed and name is not None and name == role_columns.get("city") and search.words.get(name) in PLACES:
        name = name_column(search)  # "Location" holds the towns, so "Customer" may hold the names
    if name is not None:
        role_columns["name"] = name
    if search.place_is_chosen() and not search.closed & set(COORDINATES):
        stated = [search.table.headers[role_columns[role]] for role in COORDINATES if role in role_columns]
        if stated:
            search.warnings.append(
                f"The town or postal code places only the rows that lack {quoted(stated)}."
            )


def _guess_without_headers(search: ColumnSearch) -> None:
    table, role_columns = search.table, search.role_columns
    search.take(
        "tier", [at for at in search.free() if column_types.mostly(table, at, column_types.TIER.fullmatch)]
    )
    if "tier" in role_columns:
        flags = [
            at for at in search.free() if column_types.mostly(table, at, column_types.YES_OR_NO.fullmatch)
        ]
        search.take("redundant", flags)
    numbers = column_types.amounts(table, set(role_columns.values()))
    if not role_columns.keys() & {*COORDINATES, "zip"}:
        texts = column_types.wordy(table, search.free())
        if len(numbers) in (2, 3) and not texts:
            search.take("x", numbers[:1])
            search.take("y", numbers[1:])
            find_coordinates(search, has_crs=False)
        elif "name" in role_columns and "city" not in role_columns and len(numbers) < 3:
            guess_place(search, [role_columns["name"], *texts])
    left = [at for at in numbers if at not in role_columns.values()]
    if len(left) == 1 and not ("state" in role_columns and len(table) > 2 and _all_zips(table, left[0])):
        search.take("weight", left)


def _all_zips(table: Table, col: int) -> bool:
    return column_types.mostly(table, col, re.compile(r"\d{5}").fullmatch, 1)


def _named(table: Table, wanted: str) -> int:
    text = " ".join(str(wanted).split())
    for form in (str, str.casefold, header_words):
        matches = [col for col, header in enumerate(table.headers) if form(header) == form(text)]
        if len(matches) == 1:
            return matches[0]
    raise InputError(f'{table.label} has no column "{wanted}". Its columns are {quoted(table.headers)}.')
