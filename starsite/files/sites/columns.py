"""Decide which column of a table holds the names, the latitudes, the weights and so on."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from starsite.files.sites import column_types
from starsite.files.sites.column_search import ColumnSearch
from starsite.files.sites.coordinate_columns import find_coordinates, guess_coordinates
from starsite.files.tables.numbers import is_number
from starsite.files.tables.table import Table, quoted
from starsite.files.tables.vocabulary import (
    COORDINATES,
    HEADERS,
    IDENTIFIERS,
    KEYWORDS,
    NOT_AMOUNTS,
    OTHER_NAMES,
    header_words,
    mentions,
)
from starsite.model.errors import InputError
from starsite.model.site_columns import SITE_COLUMNS, WEIGHT

Choices = Mapping[str, str | None]

PLACE_NAMES = ("city", "state", "country", "zip")
_TIER = re.compile(r"(?i)isdn|(t|ds)[- ]?[13]")
_YES_OR_NO = re.compile(r"(?i)yes|no|y|n|true|false")


@dataclass(frozen=True, slots=True)
class Roles:
    """The index of each role's column in the table, or why none could be found."""

    role_columns: Mapping[str, int]
    warnings: tuple[str, ...] = ()
    problem: str | None = None  # why the sites cannot be read from these columns


def find_roles(table: Table, chosen: Choices, has_crs: bool = False) -> Roles:
    """`chosen` gives the user's own choice for some roles: a header, or None for no column."""
    search = ColumnSearch(table)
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
    for column in SITE_COLUMNS:
        if column is not WEIGHT:  # which has many names, and so takes what the others leave
            search.take_only(column.key, search.fitting(column.key))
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
    _find_weight(search)
    _find_names(search)
    if not search.words:
        _guess_without_headers(search)
    if not role_columns.keys() & {*COORDINATES, "city", "zip"}:
        raise InputError(
            f"{table.label} has no columns for the sites' positions. Its columns are "
            f'{quoted(table.headers)}. It needs "latitude" and "longitude", "V" and "H", "x" and "y", '
            '"city" or "ZIP".'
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


def _find_weight(search: ColumnSearch) -> None:
    table = search.table
    fitting = [
        at
        for at in dict.fromkeys(search.fitting("weight") + search.mentioning("weight"))
        if not mentions(re.sub(r"\b(per|number of) \w+", "", search.words[at]), (*IDENTIFIERS, *NOT_AMOUNTS))
    ]
    # A POP may be a point of presence, and traffic may be "high".
    usable = [
        at
        for at in fitting
        if column_types.mostly(table, at, re.compile(r"\W*\d").match, 0.3) or search.words[at] == "weight"
    ]
    search.take("weight", usable)
    if len(usable) > 1:
        first, *others = (table.headers[at] for at in usable)
        search.warnings.append(f'The weights are those in "{first}", not those in {quoted(others)}.')
    elif not usable and (worded := [table.headers[at] for at in fitting if table.sample(at, 1)]):
        search.warnings.append(f"The weights are not taken from {quoted(worded)}, for lack of numbers.")


def _find_names(search: ColumnSearch) -> None:
    table, role_columns = search.table, search.role_columns
    name = role_columns.pop("name", None)  # the column of names may also be that of cities

    def wordy(found: list[int]) -> list[int]:
        return [at for at in found if table.sample(at, 1) and not column_types.mostly(table, at, is_number)]

    for role in ("zip", "country", "state"):
        found = [
            at for at in search.fitting(role) if role == "zip" or not mentions(search.words[at], ("city",))
        ]
        search.take(role, found if role == "zip" else wordy(found))
    if name is None and search.is_open("name"):
        exact = search.fitting("name")
        longer = [at for at in search.free() if mentions(search.words.get(at, ""), KEYWORDS["name"])]
        longer = [at for at in wordy(longer) if not mentions(search.words[at], OTHER_NAMES)]
        towns = [at for at in exact if search.words[at] in HEADERS["city"]]
        ids = [at for at in search.free() if search.words.get(at) == "id"]
        keyed = [at for at in exact if search.words[at] in HEADERS["name"] and at not in towns]
        found = [*wordy(keyed), *longer, *keyed, *towns, *wordy(search.fitting("city"))]
        texts = [] if found else [at for at in wordy(search.free()[:50]) if _varied(table, at)]
        name = next(iter(found + texts + ids), None)
    search.take("city", wordy(search.fitting("city")))
    if not role_columns.keys() & {*COORDINATES, "city", "zip"}:
        blank = [at for at in search.free() if at in table.untitled and column_types.holds_zips(table, at)]
        if search.words or (name is None and len(table.headers) < 3):
            search.take("zip", blank)
        if search.words and "zip" not in role_columns and name is not None:
            search.take("city", wordy([name]))
            if search.words.get(name, "") not in HEADERS["city"]:
                search.warnings.append(f'With no coordinates, "{table.headers[name]}" was read as towns.')
    if name is not None:
        role_columns["name"] = name


def _guess_without_headers(search: ColumnSearch) -> None:
    table, role_columns = search.table, search.role_columns
    search.take("tier", [at for at in search.free() if column_types.mostly(table, at, _TIER.fullmatch)])
    if "tier" in role_columns:
        flags = [at for at in search.free() if column_types.mostly(table, at, _YES_OR_NO.fullmatch)]
        search.take("redundant", flags)
    numbers = column_types.amounts(table, set(role_columns.values()))
    if not role_columns.keys() & {*COORDINATES, "zip"}:
        texts = [
            at
            for at in search.free()
            if table.sample(at, 1) and not column_types.mostly(table, at, is_number)
        ]
        if len(numbers) in (2, 3) and not texts:
            search.take("x", numbers[:1])
            search.take("y", numbers[1:])
            find_coordinates(search, has_crs=False)
        elif "name" in role_columns and len(numbers) < 3:
            search.take("city", [role_columns["name"]])
            search.take("state", texts)
            search.take("country", texts[1:])
    left = [at for at in numbers if at not in role_columns.values()]
    if len(left) == 1 and not ("state" in role_columns and len(table) > 2 and _all_zips(table, left[0])):
        search.take("weight", left)


def _varied(table: Table, col: int) -> bool:
    texts = table.sample(col)
    coded = column_types.mostly(table, col, _TIER.fullmatch) or column_types.mostly(
        table, col, _YES_OR_NO.fullmatch
    )
    return not coded and 2 * len(set(texts)) > len(texts)


def _all_zips(table: Table, col: int) -> bool:
    return column_types.mostly(table, col, re.compile(r"\d{5}").fullmatch, 1)


def _named(table: Table, wanted: str) -> int:
    text = " ".join(str(wanted).split())
    for form in (str, str.casefold, header_words):
        matches = [col for col, header in enumerate(table.headers) if form(header) == form(text)]
        if len(matches) == 1:
            return matches[0]
    raise InputError(f'{table.label} has no column "{wanted}". Its columns are {quoted(table.headers)}.')
