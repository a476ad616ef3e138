"""Find the columns that hold coordinates: degrees, V and H, x and y, or a pair in one column."""

from starsite.files.sites import column_types
from starsite.files.sites.column_search import ColumnSearch
from starsite.files.tables.numbers import is_number
from starsite.files.tables.table import quoted
from starsite.files.tables.vocabulary import (
    COORDINATES,
    HEADERS,
    PAIRS,
    mentions,
)
from starsite.model.errors import InputError


def find_coordinates(search: ColumnSearch, has_crs: bool) -> None:
    """Degrees go before a plane, unless the user, a geometry or a CRS says otherwise."""
    table, role_columns = search.table, search.role_columns
    flat = role_columns.keys() & {"x", "y"} or (
        has_crs and not role_columns.keys() & set(COORDINATES) and search.fitting("x") and search.fitting("y")
    )
    if not flat:
        if "position" not in role_columns:
            _find_degrees(search)
        _find_pair(search, "v", "h")
    if flat or not role_columns.keys() & set(COORDINATES):
        _find_pair(search, "x", "y")
    if not role_columns.keys() & {"lat", "lon", "x", "y"}:
        announced = search.fitting("position")
        free = announced if search.place_is_chosen() else search.free()[:100]
        free = sorted(free, key=lambda at: at not in announced)
        pairs = [at for at in free if column_types.holds_pairs(table, at, at in announced)]
        search.take_only("position", pairs[:1] if pairs[:1] == announced[:1] else pairs)
    for (first, second), titles in zip(PAIRS, (("latitude", "longitude"), "VH", "xy"), strict=True):
        if (first in role_columns) != (second in role_columns):
            has, lacks = titles[:: 1 if first in role_columns else -1][0], titles[first in role_columns]
            raise InputError(
                f"{table.label} has a {has} column but no {lacks} column. "
                f'Its columns are {quoted(table.headers)}. Name the missing one "{lacks}".'
            )
        if first in role_columns and role_columns[first] == role_columns[second]:
            raise InputError(f"{table.label}: {titles[0]} and {titles[1]} need two different columns.")
    if sum(role in role_columns for role in ("lat", "position", "x")) > 1:
        raise InputError(f"{table.label}: choose latitude and longitude, x and y, or one position column.")


def _find_pair(search: ColumnSearch, first: str, second: str) -> None:
    if all(role in search.role_columns or search.fitting(role) for role in (first, second)):
        search.take_only(first, search.fitting(first))
        search.take_only(second, search.fitting(second))


def _find_degrees(search: ColumnSearch) -> None:
    table = search.table
    lats, lons = search.fitting("lat"), search.fitting("lon")
    both = set(lats) & set(lons) | {at for at in lats + lons if search.words[at] in HEADERS["position"]}
    both |= {at for at in lats if mentions(search.words[at], ("long",))}
    lats, lons = ([at for at in found if at not in both] for found in (lats, lons))
    if not lats or not lons:
        # Headers like INTPTLAT and INTPTLONG, or LatD and LonD, differ only in these letters.
        free = {words: at for at, words in search.words.items() if at in search.free() and at not in both}
        twins = [
            (at, free[twin])
            for words, at in free.items()
            for letters in ("lon", "long", "lng")
            if "lat" in words and (twin := words.replace("lat", letters)) in free
        ]
        lats, lons = lats or [lat for lat, _ in twins], lons or [lon for _, lon in twins]
    if lats and lons:
        parts = column_types.angle_parts(table, lats[0], lons[0], ()).values()
        lats, lons = ([at for at in found if at not in parts] for found in (lats, lons))
    elif not search.role_columns.keys() & {"lat", "lon"}:
        # Alone, "Länge" or "long" is a length.
        lats = [at for at in lats if search.words[at] != "breite"]
        lons = [at for at in lons if search.words[at] not in ("long", "lange", "laenge")]
    for role, found in (("lat", lats), ("lon", lons)):
        if search.is_open(role):
            decimal = [at for at in found if column_types.mostly(table, at, is_number)]
            search.take_only(role, decimal or found)


def guess_coordinates(search: ColumnSearch) -> None:
    """Find latitude and longitude by their cells, where no header names them."""
    if search.is_open("lat") and search.is_open("lon") and not search.place_is_chosen():
        known = {at for role in ("weight", "zip") for at in search.fitting(role)}
        free = [at for at in search.free()[:100] if at not in known]
        search.role_columns.update(column_types.degree_columns(search.table, free, 3 if search.words else 1))
