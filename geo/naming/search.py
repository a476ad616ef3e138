"""Every place that one row may mean, before the other rows have a say."""

import math
from typing import NamedTuple

from rapidfuzz import fuzz

from geo.naming.areas import Area, areas_called
from geo.naming.index import Place, post_offices_called, towns_called
from geo.naming.parsing import Reading, Written, readings_of
from geo.naming.spelling import forms_of, key_of

WELL_KNOWN = 100_000  # people
SIZABLE = 10_000
_ALIKE = 60  # percent, as "Milano" is to Milan
# Words that follow a town's name on file, and that people leave out.
_KINDS = (
    "Village",
    "City",
    "Town",
    "Township",
    "Municipality",
    "Borough",
    "Estate",
    "Shahri",
    "Chengguanzhen",
)
_SAME_TOWN_KM = 8
_ONE_POST_TOWN_KM = 40
_KM_PER_DEGREE = 111.2


class Found(NamedTuple):
    reading: Reading
    places: tuple[Place, ...] = ()  # the largest first
    doubt: str = ""  # about the way in which they were found


def search(written: Written, default: tuple[Area, ...] = ()) -> Found:
    """`default` is the country of a row that names none. Raises UnreadableError."""
    readings = [_within(reading, default) for reading in readings_of(written)]
    forms = [(reading, *form) for reading in readings for form in forms_of(reading.name)]
    for surely in (True, False):
        for reading, name, sure in forms:
            # Cutting a name short is a guess, and too wild a one for the whole world.
            if sure == surely and (sure or reading.areas) and (places := _look_up(name, reading.areas)):
                return Found(reading, places, "" if sure else f"only “{name}” was found")
    for reading in readings:
        if reading.name and not areas_called(reading.name):
            longer = [town for kind in _KINDS for town in _look_up(f"{reading.name} {kind}", reading.areas)]
            if own := sorted((town for town in longer if town.own), key=size, reverse=True):
                return Found(reading, tuple(own), "it is on file under a longer name")
    return Found(next((reading for reading in readings if reading.areas != default), readings[0]))


def size(place: Place) -> int:
    return place.population or 0


def km_between(one: Place, other: Place) -> float:
    """Good enough to tell neighbors from namesakes."""
    east = ((one.lon - other.lon + 180) % 360 - 180) * math.cos(math.radians(one.lat))
    return _KM_PER_DEGREE * math.hypot(east, one.lat - other.lat)


def _within(reading: Reading, default: tuple[Area, ...]) -> Reading:
    at_home = tuple(area for area in reading.areas if any(country.holds(area) for country in default))
    return reading._replace(areas=at_home or reading.areas or default)


def _look_up(name: str, areas: tuple[Area, ...]) -> tuple[Place, ...]:
    """Each meaning of a code is searched alone, so that the Vatican has no bearing on Virginia."""
    towns = towns_called(name)
    if not areas:
        # "Texas" and "Holland" are hardly the villages of those names, but Luxembourg is the city.
        if namesakes := areas_called(name):
            inside = [town for town in towns if any(area.holds(town.area) for area in namesakes)]
            towns = [town for town in towns if town in inside or (town.own and size(town) >= WELL_KNOWN)]
        return tuple(_distinct(name, towns, in_state=False))
    places: list[Place] = []
    for area in areas:
        inside = _distinct(name, [town for town in towns if area.holds(town.area)], in_state=bool(area.state))
        post = None if any(town.own for town in inside) else _post_town(name, area)
        places += [post] if post and all(_is_far(post, town) for town in inside) else inside
    return tuple(sorted(dict.fromkeys(places), key=size, reverse=True))


def _distinct(name: str, towns: list[Place], in_state: bool) -> list[Place]:
    """Largest first, without double entries.

    Another name rivals a town's own only for a far larger city. One that is spelled quite differently, as
    Batavia is from Jakarta, rivals only villages.
    """
    largest = max((size(town) for town in towns if town.own), default=None)
    least = 0 if largest is None else math.inf if in_state else max(3 * largest, WELL_KNOWN)
    kept: list[Place] = []
    for town in sorted(towns, key=size, reverse=True):
        rivals = size(town) >= least and ((largest or 0) < SIZABLE or _is_alike(name, town.name))
        if (town.own or rivals) and all(_is_far(town, other) for other in kept):
            kept.append(town)
    return kept


def _is_alike(name: str, other: str) -> bool:
    return fuzz.ratio(key_of(name), key_of(other)) >= _ALIKE


def _is_far(one: Place, other: Place) -> bool:
    return one.area != other.area or km_between(one, other) > _SAME_TOWN_KM


def _post_town(name: str, area: Area) -> Place | None:
    """The middle one of the ZIP codes with this postal name, if they lie together."""
    offices = post_offices_called(name, area.state) if area.country == "US" and area.state else []
    if not offices:
        return None
    middle = min(offices, key=lambda office: sum(km_between(office, other) for other in offices))
    return middle if all(km_between(middle, other) < _ONE_POST_TOWN_KM for other in offices) else None


def with_post_office(places: tuple[Place, ...]) -> Place | None:
    """Of namesakes in one US state, the largest if mail to that name goes there and to no other."""
    largest, *rest = places
    if any(place.area != largest.area for place in rest):
        return None
    post = _post_town(largest.name, largest.area)
    served = [place for place in places if post and km_between(post, place) < 2 * _SAME_TOWN_KM]
    return largest if served == [largest] else None


def is_renamed(place: Place, name: str) -> bool:
    """Whether a town was found by another name, unless as a large city's translation, such as "Wien"."""
    if place.own or not name.isascii():
        return False
    return size(place) < WELL_KNOWN or place.area.country == "US" or bool(areas_called(name))
