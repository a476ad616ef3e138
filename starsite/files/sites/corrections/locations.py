"""Turn what the user types for a site's place, a town or a position, into locations to choose from."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from geo.geodesic import distance
from geo.naming.areas import areas_called
from geo.naming.index import Place
from geo.naming.matching import match_places
from geo.naming.parsing import Written
from geo.places import nearest_towns
from starsite.files.sites.positions.angles import is_wkt, parse_angle, split_pair
from starsite.files.tables.numbers import parse_numbers
from starsite.model.checks import LARGEST_NUMBER
from starsite.model.errors import InputError

_LONGEST_TEXT = 200  # characters
_NEAR_KM = 25


@dataclass(frozen=True, slots=True)
class Location:
    """Where the user may put a site: a town, or a typed position."""

    label: str
    point: tuple[float, float]  # longitude and latitude, or x and y
    geographic: bool = True
    population: int | None = None


@dataclass(frozen=True, slots=True)
class Search:
    """What a typed text may mean, best first."""

    locations: tuple[Location, ...]
    certain: bool  # the first can be taken without asking


def town_location(place: Place) -> Location:
    return Location(place.label, (place.lon, place.lat), population=place.population)


def search_locations(text: str, *, geographic: bool, country: str | None = None) -> Search:
    """Raises `InputError` for a text that is neither a position nor anything like a town on file."""
    text = " ".join(text.split())[:_LONGEST_TEXT]
    if not geographic:
        return Search((_on_plane(text),), certain=True)
    # A postal code may be two numbers too, as in 114 55 or 00-950.
    if not re.fullmatch(r"\d+[ -]\d+", text) and (halves := split_pair(text)):
        return Search((_on_earth(*(halves[::-1] if is_wkt(text) else halves)),), certain=True)
    home = tuple(area for area in areas_called(country or "") if not area.state)
    match = match_places([Written(text)], home)[0]
    places = dict.fromkeys(filter(None, (match.place, *match.others)))
    if not places:
        advice = "Try a town nearby, or a position such as 39.74, -104.98."
        raise InputError(f"“{text}” was not found: {match.remark}. {advice}")
    return Search(tuple(map(town_location, places)), certain=bool(match.place) and not match.remark)


def _on_earth(first: str, second: str) -> Location:
    lat, lon = parse_angle(first), parse_angle(second)
    if lat.side in ("E", "W") or lon.side in ("N", "S"):
        lat, lon = lon, lat
    if lat.side not in ("", "N", "S") or lon.side not in ("", "E", "W"):
        raise InputError("A position needs one of N and S, and one of E and W.")
    if abs(lat.degrees) > 90 or abs(lon.degrees) > 180:
        raise InputError("Type the latitude, from -90 to 90, and then the longitude, from -180 to 180.")
    point = np.array([[lon.degrees, lat.degrees]])
    town = nearest_towns(point)
    km = float(distance(point, town.positions)[0]) / 1000
    # Naming the nearest town shows up a lost minus sign.
    near = "near" if km < _NEAR_KM else f"{km:,.0f} km from"
    label = f"{lat.degrees:.7g}, {lon.degrees:.7g} ({near} {town.labels[0]})"
    return Location(label, (lon.degrees, lat.degrees))


def _on_plane(text: str) -> Location:
    parts = re.split(r" ?; ?|, | " if re.search("[; ]", text) else ",", text)
    numbers = parse_numbers(pa.array(parts, pa.large_string()))
    if len(numbers) != 2 or not (np.abs(numbers) <= LARGEST_NUMBER).all():
        raise InputError(f"“{text}” is not a position. Type x and then y, such as 12.5, 40.")
    x, y = numbers.tolist()
    return Location(f"x {x:.10g}, y {y:.10g}", (x, y), geographic=False)
