"""The tables of town names and ZIP codes, and look-ups in them."""

import math
from bisect import bisect_left, bisect_right
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow.parquet
from rapidfuzz import process
from rapidfuzz.distance import OSA

from geo.geodesic import unit_vectors
from geo.naming.areas import US_TERRITORIES, Area, title_of
from geo.naming.spelling import key_of
from geo.places import STEPS_PER_DEGREE, TABLE

# Sorted by `key`. `row` is a row of the towns' table, and `own` is false for a town's other names.
NAMES = TABLE.with_name("town_names.parquet")
ZIPS = TABLE.with_name("zip_codes.parquet")  # sorted by `code`
_DOWNTOWN_RADIANS = 5 / 6371  # 5 km


class Place(NamedTuple):
    name: str
    label: str  # "Norwood, MA" or "Lyon, France"
    area: Area
    lon: float
    lat: float
    population: int | None
    own: bool = True  # found by its own name, not by a translation, former name or nickname
    district: bool = False  # of a larger city


class Match(NamedTuple):
    """The place that was chosen for a row."""

    place: Place | None
    remark: str = ""  # why there is no place, or why the place is doubtful
    others: tuple[Place, ...] = ()  # namesakes, or near spellings
    far_largest: bool = False  # taken for that reason alone


def towns_called(name: str) -> list[Place]:
    names, key = _table(NAMES), key_of(name)
    found = range(bisect_left(names["key"], key), bisect_right(names["key"], key))
    return [_town(int(names["row"][entry]), bool(names["own"][entry])) for entry in found]


def zip_place(code: int) -> Place | None:
    zips = _table(ZIPS)
    row = int(zips["code"].searchsorted(code))
    if row == len(zips["code"]) or zips["code"][row] != code:
        return None
    name, state = zips["name"][row], zips["state"][row]
    area = Area(state) if state in US_TERRITORIES else Area("US", state)
    return Place(name, f"{name}, {state} {code:05}", area, *_position(zips, row), None)


@cache
def zip_prefix_place(prefix: int) -> Place | None:
    """The middle one of the ZIP codes that begin with these three digits."""
    codes = _table(ZIPS)["code"]
    places = [place for code in codes[codes // 100 == prefix] if (place := zip_place(int(code)))]
    if not places:
        return None
    lon, lat = np.median([(place.lon, place.lat) for place in places], axis=0)
    middle = min(places, key=lambda place: (place.lon - lon) ** 2 + (place.lat - lat) ** 2)
    return middle._replace(label=f"{middle.label[:-2]}xx")


def post_offices_called(name: str, state: str) -> list[Place]:
    """The ZIP codes of a US state that have this postal name."""
    return [place for code in _postal_names(state).get(key_of(name), ()) if (place := zip_place(code))]


@lru_cache(maxsize=2048)  # the review looks every bad row up again at each correction
def towns_spelled_like(name: str, areas: tuple[Area, ...]) -> list[Place]:
    """The three nearest spellings within these areas, or anywhere if there are none."""
    key = key_of(name)
    keys, rows = _own_names(tuple(areas))
    slips = min(1 + len(key) // 6, 3)
    near = process.extract(key, keys, scorer=OSA.distance, score_cutoff=slips, limit=50)
    ranked = sorted(near, key=lambda hit: (hit[1], -_table(TABLE)["population"][rows[hit[2]]]))
    return [_town(int(rows[entry]), True) for _, _, entry in ranked[:3]]


def _town(row: int, own: bool) -> Place:
    towns = _table(TABLE)
    name, area = towns["name"][row], Area(towns["country_code"][row], towns["admin1"][row])
    state = title_of(area) if area.state else ""
    within = towns["region"][row] or ", ".join(filter(None, [state != name and state, towns["country"][row]]))
    people, position = int(towns["population"][row]), _position(towns, row)
    district = bool(towns["part_of"][row] >= 0) or _is_downtown(position, people)
    return Place(name, f"{name}, {within}", area, *position, people, own, district)


def _is_downtown(position: tuple[float, float], people: int) -> bool:
    """Whether a town stands in the middle of a city many times its size."""
    directions, populations = _large_cities()
    near = directions @ unit_vectors(position) > math.cos(_DOWNTOWN_RADIANS)
    return bool((populations[near] > 10 * people).any())


@cache
def _large_cities() -> tuple[Any, Any]:
    towns = _table(TABLE)
    large = towns["population"] >= 1_000_000
    positions = np.column_stack([towns["lon"][large], towns["lat"][large]]) / STEPS_PER_DEGREE
    return unit_vectors(positions), towns["population"][large]


def _position(table: dict[str, Any], row: int) -> tuple[float, float]:
    return int(table["lon"][row]) / STEPS_PER_DEGREE, int(table["lat"][row]) / STEPS_PER_DEGREE


@cache
def _postal_names(state: str) -> dict[str, list[int]]:
    zips = _table(ZIPS)
    codes: dict[str, list[int]] = {}
    for row in np.flatnonzero(zips["state"] == state):
        codes.setdefault(key_of(zips["name"][row]), []).append(int(zips["code"][row]))
    return codes


@lru_cache(maxsize=128)
def _own_names(areas: tuple[Area, ...]) -> tuple[list[str], Any]:
    names, towns = _table(NAMES), _table(TABLE)
    inside = np.full(len(towns["name"]), not areas)
    for area in areas:
        rows = _rows_of(area.country)
        inside[rows[towns["admin1"][rows] == area.state] if area.state else rows] = True
    entries = np.flatnonzero(inside[names["row"]] & names["own"])
    return names["key"][entries].tolist(), names["row"][entries]


@cache
def _rows_of(country: str) -> Any:
    return np.flatnonzero(_table(TABLE)["country_code"] == country)


@cache
def _table(path: Path) -> dict[str, Any]:
    with pyarrow.parquet.ParquetFile(path) as file:
        table = file.read(use_threads=False)
    return {column: table[column].to_numpy() for column in table.column_names}
