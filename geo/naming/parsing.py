"""Taking what was written apart into a name, the areas around it and a ZIP code."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from geo.naming.areas import US_TERRITORIES, Area, areas_called

_ZIP = re.compile(r"'?([0-9]{3,5})(?:\.0+|[-\s]+[0-9]{4}|-)?|([0-9]{4,5})[0-9]{4}(?:\.0+)?")
_ZIP_IN_TEXT = re.compile(r"(?<![\w-])([0-9]{5})(?:-[0-9]{4})?(?=\W*(?:USA?|United States.*)?$)")
# Canadian and Australian postal codes, which the town is found without.
_OTHER_CODE = re.compile(r"\b[A-Z][0-9][A-Z] ?[0-9][A-Z][0-9]\b|(?<=[A-Z]{2}) [0-9]{4}(?=,|$)")
_LEADING_CODE = re.compile(r"(?:[A-Z]{1,2}-)?([0-9]{4,5}) +(?=[^\W\d])")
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
    city = _without_street(city)
    if leading := _LEADING_CODE.match(city):
        city, code = city[leading.end() :], code or leading[1]
    if zip_number(city) is not None:
        return Written("", state, country, code or city)
    texts = []
    for text in (city, state):
        if found := _ZIP_IN_TEXT.search(text):
            code = code or found[1]
        texts.append(_OTHER_CODE.sub("", _ZIP_IN_TEXT.sub("", text)).strip(" ,"))
    return Written(texts[0], texts[1], country, code)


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
