"""Which column of a table holds the names, the latitudes, the weights and so on."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from starsite.files.sites import column_types
from starsite.files.tables.numbers import is_number
from starsite.files.tables.table import Table
from starsite.files.tables.vocabulary import (
    HEADERS,
    IDENTIFIERS,
    KEYWORDS,
    NOT_AMOUNTS,
    OTHER_NAMES,
    PAIRS,
    header_words,
    mentions,
)
from starsite.model.checks import and_more
from starsite.model.errors import InputError
from starsite.model.site_columns import SITE_COLUMNS, WEIGHT

Choices = Mapping[str, str | None]

COORDINATES = ("lat", "lon", "position", "v", "h", "x", "y")
PLACE_NAMES = ("city", "state", "country", "zip")
_TIER = re.compile(r"(?i)isdn|(t|ds)[- ]?[13]")
_YES_OR_NO = re.compile(r"(?i)yes|no|y|n|true|false")


@dataclass(frozen=True, slots=True)
class Roles:
    """The place in the table of each role's column."""

    places: Mapping[str, int]
    warnings: tuple[str, ...] = ()
    problem: str | None = None  # why the sites cannot be read from these columns


def find_roles(table: Table, chosen: Choices, has_crs: bool = False) -> Roles:
    """`chosen` gives the user's own choice for some roles: a header, or None for no column."""
    search = _Search(table)
    try:
        search.run(chosen, has_crs)
    except InputError as error:
        return Roles(search.places, problem=str(error))
    return Roles(search.places, tuple(search.warnings))


def quoted(headers: Iterable[str], most: int = 20) -> str:
    shown = [f'"{header[:60]}"' for header in headers if header]
    return ", ".join(shown[:most]) + and_more(len(shown), most)


class _Search:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.places: dict[str, int] = {}
        self.warnings: list[str] = []
        self.closed: set[str] = set()  # roles that the user has settled
        self.words = {
            at: header_words(text) for at, text in enumerate(table.headers) if at not in table.untitled
        }

    def run(self, chosen: Choices, has_crs: bool) -> None:
        table, places = self.table, self.places
        if unknown := set(chosen) - set(HEADERS):
            raise InputError(f"A column cannot have the role {quoted(sorted(unknown))}.")
        self.closed = set(chosen)
        places.update({role: _named(table, header) for role, header in chosen.items() if header is not None})
        if not places.keys() & set(COORDINATES):
            places.update({role: at for role, at in table.known_roles.items() if role not in chosen})
        for column in SITE_COLUMNS:
            if column is not WEIGHT:  # which has many names, and so takes what the others leave
                self._take_only(column.key, self._fitting(column.key))
        self._coordinates(has_crs)
        stated = set(places)
        if not places.keys() & set(COORDINATES):
            self._coordinates_from_cells()
        if "lat" in places and not table.known_roles:
            places.update(column_types.angle_parts(table, places["lat"], places["lon"], set(places.values())))
        self._weight()
        self._names()
        if not self.words:
            self._without_headers()
        if not places.keys() & {*COORDINATES, "city", "zip"}:
            raise InputError(
                f"{table.label} has no columns for the sites' positions. Its columns are "
                f'{quoted(table.headers)}. It needs "latitude" and "longitude", "V" and "H", "x" and "y", '
                '"city" or "ZIP".'
            )
        guessed = [
            f'"{table.headers[at]}" as {role}'
            for role, at in places.items()
            if role not in stated
            and (at in table.untitled or role == "lat" or role == "lon")
            and " " not in role
        ]
        if guessed:
            self.warnings.append(
                f"No header says what they hold, so these were read by their cells: {', '.join(guessed)}."
            )

    def _free(self) -> list[int]:
        return [at for at in range(len(self.table.headers)) if at not in self.places.values()]

    def _open(self, role: str) -> bool:
        return role not in self.places and role not in self.closed

    def _take(self, role: str, fitting: list[int]) -> None:
        if fitting and self._open(role):
            self.places[role] = fitting[0]

    def _fitting(self, role: str) -> list[int]:
        """The free columns whose header announces the role, the most telling first."""
        if not self._open(role):
            return []
        free = {at: words for at, words in self.words.items() if at not in self.places.values()}
        ranks = {header: rank for rank, header in reversed(list(enumerate(HEADERS[role])))}
        exact = sorted((at for at in free if free[at] in ranks), key=lambda at: ranks[free[at]])
        return exact or self._mentioning(role)

    def _mentioning(self, role: str) -> list[int]:
        free = [at for at in self._free() if at in self.words and self._open(role)]
        return [at for word in KEYWORDS.get(role, ()) for at in free if mentions(self.words[at], (word,))]

    def _take_only(self, role: str, fitting: list[int]) -> None:
        columns = self.table.columns
        fitting = [
            at for at in dict.fromkeys(fitting) if columns[at].null_count < len(columns[at])
        ] or fitting[:1]
        if any(not columns[at].equals(columns[fitting[0]]) for at in fitting[1:]):
            raise InputError(
                f"{self.table.label}: more than one column could be the {role} column "
                f"({quoted(self.table.headers[at] for at in fitting)}). Choose one, or rename the others."
            )
        self._take(role, fitting)

    def _coordinates(self, has_crs: bool) -> None:
        """Degrees go before a plane, unless the user, a geometry or a CRS says otherwise."""
        table, places = self.table, self.places
        flat = places.keys() & {"x", "y"} or (
            has_crs and not places.keys() & set(COORDINATES) and self._fitting("x") and self._fitting("y")
        )
        if not flat:
            if "position" not in places:
                self._degrees()
            self._pair("v", "h")
        if flat or not places.keys() & set(COORDINATES):
            self._pair("x", "y")
        if not places.keys() & {"lat", "lon", "x", "y"}:
            announced = self._fitting("position")
            free = sorted(self._free()[:100], key=lambda at: at not in announced)
            pairs = [at for at in free if column_types.holds_pairs(table, at, at in announced)]
            self._take_only("position", pairs[:1] if pairs[:1] == announced[:1] else pairs)
        for (first, second), titles in zip(PAIRS, (("latitude", "longitude"), "VH", "xy"), strict=True):
            if (first in places) != (second in places):
                has, lacks = titles[:: 1 if first in places else -1][0], titles[first in places]
                raise InputError(
                    f"{table.label} has a {has} column but no {lacks} column. "
                    f'Its columns are {quoted(table.headers)}. Name the missing one "{lacks}".'
                )
            if first in places and places[first] == places[second]:
                raise InputError(f"{table.label}: {titles[0]} and {titles[1]} need two different columns.")
        if sum(role in places for role in ("lat", "position", "x")) > 1:
            raise InputError(
                f"{table.label}: choose latitude and longitude, x and y, or one position column."
            )

    def _pair(self, first: str, second: str) -> None:
        if all(role in self.places or self._fitting(role) for role in (first, second)):
            self._take_only(first, self._fitting(first))
            self._take_only(second, self._fitting(second))

    def _degrees(self) -> None:
        table = self.table
        lats, lons = self._fitting("lat"), self._fitting("lon")
        both = set(lats) & set(lons) | {at for at in lats + lons if self.words[at] in HEADERS["position"]}
        both |= {at for at in lats if mentions(self.words[at], ("long",))}
        lats, lons = ([at for at in found if at not in both] for found in (lats, lons))
        if not lats or not lons:
            # Headers like INTPTLAT and INTPTLONG, or LatD and LonD, differ only in these letters.
            free = {words: at for at, words in self.words.items() if at in self._free() and at not in both}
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
        elif not self.places.keys() & {"lat", "lon"}:
            # Alone, "Länge" or "long" is a length.
            lats = [at for at in lats if self.words[at] != "breite"]
            lons = [at for at in lons if self.words[at] not in ("long", "lange", "laenge")]
        for role, found in (("lat", lats), ("lon", lons)):
            if self._open(role):
                decimal = [at for at in found if column_types.mostly(table, at, is_number)]
                self._take_only(role, decimal or found)

    def _coordinates_from_cells(self) -> None:
        if self._open("lat") and self._open("lon"):
            known = {at for role in ("weight", "zip") for at in self._fitting(role)}
            free = [at for at in self._free()[:100] if at not in known]
            self.places.update(column_types.degree_columns(self.table, free, 3 if self.words else 1))

    def _weight(self) -> None:
        table = self.table
        fitting = [
            at
            for at in dict.fromkeys(self._fitting("weight") + self._mentioning("weight"))
            if not mentions(
                re.sub(r"\b(per|number of) \w+", "", self.words[at]), (*IDENTIFIERS, *NOT_AMOUNTS)
            )
        ]
        # A POP may be a point of presence, and traffic may be "high".
        usable = [
            at
            for at in fitting
            if column_types.mostly(table, at, re.compile(r"\W*\d").match, 0.3) or self.words[at] == "weight"
        ]
        self._take("weight", usable)
        if len(usable) > 1:
            first, *others = (table.headers[at] for at in usable)
            self.warnings.append(f'The weights are those in "{first}", not those in {quoted(others)}.')
        elif not usable and (worded := [table.headers[at] for at in fitting if table.sample(at, 1)]):
            self.warnings.append(f"The weights are not taken from {quoted(worded)}, for lack of numbers.")

    def _names(self) -> None:
        table, places = self.table, self.places
        name = places.pop("name", None)  # the column of names may also be that of cities

        def wordy(found: list[int]) -> list[int]:
            return [
                at for at in found if table.sample(at, 1) and not column_types.mostly(table, at, is_number)
            ]

        for role in ("zip", "country", "state"):
            found = [
                at for at in self._fitting(role) if role == "zip" or not mentions(self.words[at], ("city",))
            ]
            self._take(role, found if role == "zip" else wordy(found))
        if name is None and self._open("name"):
            exact = self._fitting("name")
            longer = [at for at in self._free() if mentions(self.words.get(at, ""), KEYWORDS["name"])]
            longer = [at for at in wordy(longer) if not mentions(self.words[at], OTHER_NAMES)]
            towns = [at for at in exact if self.words[at] in HEADERS["city"]]
            ids = [at for at in self._free() if self.words.get(at) == "id"]
            keyed = [at for at in exact if self.words[at] in HEADERS["name"] and at not in towns]
            found = [*wordy(keyed), *longer, *keyed, *towns, *wordy(self._fitting("city"))]
            texts = [] if found else [at for at in wordy(self._free()[:50]) if _varied(table, at)]
            name = next(iter(found + texts + ids), None)
        self._take("city", wordy(self._fitting("city")))
        if not places.keys() & {*COORDINATES, "city", "zip"}:
            blank = [at for at in self._free() if at in table.untitled and column_types.holds_zips(table, at)]
            if self.words or (name is None and len(table.headers) < 3):
                self._take("zip", blank)
            if self.words and "zip" not in places and name is not None:
                self._take("city", wordy([name]))
                if self.words.get(name, "") not in HEADERS["city"]:
                    self.warnings.append(f'With no coordinates, "{table.headers[name]}" was read as towns.')
        if name is not None:
            places["name"] = name

    def _without_headers(self) -> None:
        table, places = self.table, self.places
        self._take("tier", [at for at in self._free() if column_types.mostly(table, at, _TIER.fullmatch)])
        if "tier" in places:
            flags = [at for at in self._free() if column_types.mostly(table, at, _YES_OR_NO.fullmatch)]
            self._take("redundant", flags)
        numbers = column_types.amounts(table, set(places.values()))
        if not places.keys() & {*COORDINATES, "zip"}:
            texts = [
                at
                for at in self._free()
                if table.sample(at, 1) and not column_types.mostly(table, at, is_number)
            ]
            if len(numbers) in (2, 3) and not texts:
                self._take("x", numbers[:1])
                self._take("y", numbers[1:])
                self._coordinates(has_crs=False)
            elif "name" in places and len(numbers) < 3:
                self._take("city", [places["name"]])
                self._take("state", texts)
                self._take("country", texts[1:])
        left = [at for at in numbers if at not in places.values()]
        if len(left) == 1 and not ("state" in places and len(table) > 2 and _all_zips(table, left[0])):
            self._take("weight", left)


def _varied(table: Table, place: int) -> bool:
    texts = table.sample(place)
    kind = column_types.mostly(table, place, _TIER.fullmatch) or column_types.mostly(
        table, place, _YES_OR_NO.fullmatch
    )
    return not kind and 2 * len(set(texts)) > len(texts)


def _all_zips(table: Table, place: int) -> bool:
    return column_types.mostly(table, place, re.compile(r"\d{5}").fullmatch, 1)


def _named(table: Table, wanted: str) -> int:
    text = " ".join(str(wanted).split())
    for form in (str, str.casefold, header_words):
        places = [place for place, header in enumerate(table.headers) if form(header) == form(text)]
        if len(places) == 1:
            return places[0]
    raise InputError(f'{table.label} has no column "{wanted}". Its columns are {quoted(table.headers)}.')
