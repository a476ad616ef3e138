"""Taking what was written apart into a name, the areas around it and a postal code."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from geo.naming.areas import US_TERRITORIES, Area, areas_called
from geo.naming.postal import COUNTRY_LETTERS, postal_place, without_prefix

_ZIP = re.compile(r"'?([0-9]{3,5})(?:\.0+|[-\s]+[0-9]{4}|-)?|([0-9]{4,5})[0-9]{4}(?:\.0+)?")
_ZIP_IN_TEXT = re.compile(r"(?<![\w-])([0-9]{5})(?:-[0-9]{4})?(?=\W*(?:USA?|United States.*)?$)")
ZIP_PREFIX = re.compile(r"([0-9]{3})(?:xx|XX|\*\*)")
_LETTERS = r"(?:[A-Z]{1,3} ?- ?)?"  # as in D-80331
# Codes that are nothing else, wherever they stand: those of CA, GB, IE, BR, PT, JP and PL.
_MARKED_CODE = re.compile(
    r"(?<![\w-])(?:(?i:[A-Z]\d[A-Z] ?\d[A-Z]\d|[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2})|[A-Z]\d[\dW] [A-Z][A-Z\d]{3}"
    rf"|(?:CEP:? ?)?{_LETTERS}(?:\d\d\.?\d{{3}}-\d{{3}}|\d{{4}}-\d{{3}}|\d{{3}}-\d{{4}}|\d\d-\d{{3}}))"
    r"(?![\w-])"
)
# The letters are not those of "9000 ST GALLEN" or "1900 LA PLATA".
_DUTCH_CODE = re.compile(r"(?:NL-)?[0-9]{4}(?:[A-Z]{2}| (?!(?:ST|LA|LE|EL) )[A-Z]{2})(?= +[^\W\d]|$)")
_LEADING_CODE = re.compile(rf"{_LETTERS}(?:[0-9]{{4,6}}|[0-9]{{3}} [0-9]{{2}})(?= +[^\W\d]|$)")
_TRAILING_CODE = re.compile(rf"(?<=[^\W\d])[ -]+({_LETTERS}(?:[0-9]{{4,6}}|[0-9]{{3}} [0-9]{{2,3}}))$")
_CEDEX = re.compile(r"(?i) c[eé]dex( ?\d{1,2})?\b")  # French business mail, as in "Paris Cedex 08"
_OUTWARD_CODE = re.compile(r"[A-Z]{1,2}[0-9][A-Z0-9]?")  # SW1A, M5V
_STREET = re.compile(r"[0-9]+\w? +\S|p\.? ?o\.? box |(?:suite|ste|unit|floor|apt)\.? |#", re.IGNORECASE)
_LONGEST_AREA = 5  # words
_ALL_STATES_KNOWN = {"US", "CA", "AU"}


class Written(NamedTuple):
    city: str = ""
    state: str = ""
    country: str = ""
    zip: str = ""


class Reading(NamedTuple):
    name: str
    areas: tuple[Area, ...]  # the place is in one of these; empty if it may be anywhere
    unchecked: tuple[str, ...] = ()  # counties and provinces that are not on file


class UnreadableError(ValueError):
    """The state or country is unknown, or they contradict each other."""


def zip_number(text: str) -> int | None:
    """A ZIP or ZIP+4 as a number, whatever a spreadsheet has done to its zeros."""
    found = _ZIP.fullmatch(text)
    return int(found[1] or found[2]) if found else None


def with_zip_apart(written: Written) -> Written:
    """Leave out a street address, and move a postal code in the city or the state to its own field."""
    city, state, country, code = written
    city, country = _CEDEX.sub("", city), COUNTRY_LETTERS.get(country, country)
    if zip_number(city) is not None or ZIP_PREFIX.fullmatch(city):
        return Written("", state, country, code or city)
    abroad = any(not is_american(area) for area in areas_called(country))
    if abroad and _OUTWARD_CODE.fullmatch(city):
        return Written("", state, country, code or city)
    city, in_city = _code_apart(_without_street(city), abroad)
    state, in_state = _code_apart(state, abroad)
    code = code or in_city or in_state
    # Without its hyphen, "DE 19801" may be in Delaware.
    named = without_prefix(code)[0] if "-" in code[:4] else ""
    if named and not (state or country) and postal_place(named, code):
        country = named
    return Written(city, state, country, code)


def _code_apart(text: str, abroad: bool) -> tuple[str, str]:
    """The town with its state and country, and the postal code."""
    if not any(map(str.isdigit, text)):
        return text, ""
    parts = [part.strip() for part in text.split(",")]
    for at, part in enumerate(parts):
        marked = _MARKED_CODE.search(part)
        if found := marked or _DUTCH_CODE.match(part) or _LEADING_CODE.match(part):
            rest = f"{part[: found.start()]} {part[found.end() :]}".strip(" -〒")
            rest = re.sub(r"(?i) cedex\b.*", "", rest)
            # What comes before the town's own part is a street or a firm.
            is_town = rest and (not areas_called(rest) or (at and any(map(str.isdigit, parts[at - 1]))))
            kept = [*([] if is_town else parts[:at]), rest, *parts[at + 1 :]]
            town = ", ".join(filter(None, kept))
            if not (at or rest) and town and areas_called(parts[1]):
                town = f", {town}"  # "80331, Germany" has no town
            if not marked and (american := _ZIP_IN_TEXT.search(town)):
                return _ZIP_IN_TEXT.sub("", town).strip(" ,"), american[1]
            return town, found[0].removeprefix("CEP").lstrip(": ")
    if found := _ZIP_IN_TEXT.search(text):
        return _ZIP_IN_TEXT.sub("", text).strip(" ,"), found[1]
    for at, part in enumerate(parts):
        # Four digits alone may be the number of a store.
        found = _TRAILING_CODE.search(part)
        if found and (len(found[1]) > 4 or abroad or re.search("[A-Z]{2}$", part[: found.start()])):
            return ", ".join([*parts[:at], part[: found.start()], *parts[at + 1 :]]), found[1]
    return text, ""


def _without_street(text: str) -> str:
    """A part that only a state or a country follows is the town, as in "29 Palms, CA"."""
    first, _, rest = (part.strip() for part in text.partition(","))
    town, _, after = _ZIP_IN_TEXT.sub("", rest).strip().partition(",")
    # Washington and New York are towns too, when their state follows.
    is_town = town and (not areas_called(town) or _is_state(after))
    return _without_street(rest) if is_town and _STREET.match(first) else text


def _is_state(text: str) -> bool:
    return any(area.state for area in areas_called(text.partition(",")[0].strip()))


def readings_of(written: Written) -> list[Reading]:
    """The ways to read a row, the longest name first: "West New York" is a town before it is West, NY."""
    text = written.city
    if (bracket := re.fullmatch(r"(.+)\((.+)\)", text)) and areas_called(bracket[2]):
        text = f"{bracket[1]},{bracket[2]}"
    name, *parts = (part.strip() for part in re.split(r"[,;\uff0c]", text))
    given, unchecked = _qualifiers([*parts, written.state])
    if written.country:
        given.append(_countries(written.country))
    areas = _common(given)
    if given and not areas:
        # In "Milano, MI, Italy" the code is a province that is not on file, and not Michigan.
        given = [tuple(a for a in given[-1] if not a.state and a.country not in _ALL_STATES_KNOWN)]
        texts = [text for text in (*parts, written.state, written.country) if text]
        areas, unchecked = given[0], tuple(texts[:-1] or texts)
        if not areas:
            raise UnreadableError("its state and country do not agree")
    strict = all(area.country in _ALL_STATES_KNOWN and not area.state for area in areas)
    if unchecked and strict:
        raise UnreadableError(f"“{unchecked[-1]}” is not a state or country that is on file")
    readings = [Reading(name, areas, unchecked)]
    for shorter, peeled in _peeled(name.split()):
        if shorter and (narrower := _common([*given, *peeled])):
            readings.append(Reading(shorter, narrower, unchecked))
    return readings


def _countries(text: str) -> tuple[Area, ...]:
    meanings = areas_called(text)
    countries = tuple(area for area in meanings if not area.state or area.country == "GB")  # "Scotland"
    if not meanings:
        raise UnreadableError(f"“{text}” is not a country that is on file")
    return countries or meanings


def _qualifiers(parts: Sequence[str]) -> tuple[list[tuple[Area, ...]], tuple[str, ...]]:
    known, unknown = [], []
    for part in filter(None, parts):
        if meanings := areas_called(part):
            known.append(meanings)
        elif both := next((peeled for rest, peeled in _peeled(part.split()) if not rest), None):
            known.extend(both)
        else:
            unknown.append(part)
    return known, tuple(unknown)


def _peeled(words: list[str], depth: int = 2) -> Iterator[tuple[str, list[tuple[Area, ...]]]]:
    """What is left, and the areas, when a state, a country or both are taken off the end."""
    for start in range(max(len(words) - _LONGEST_AREA, 0), len(words)):
        if meanings := areas_called(" ".join(words[start:])):
            yield " ".join(words[:start]), [meanings]
            if depth > 1:
                for rest, inner in _peeled(words[:start], depth - 1):
                    yield rest, [*inner, meanings]


def _common(given: Sequence[tuple[Area, ...]]) -> tuple[Area, ...]:
    """The areas that lie within some meaning of everything given."""
    every = dict.fromkeys(area for meanings in given for area in meanings)
    return tuple(area for area in every if all(any(m.holds(area) for m in meanings) for meanings in given))


def is_american(area: Area) -> bool:
    return area.country == "US" or area.country in US_TERRITORIES
