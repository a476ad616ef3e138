"""The world's towns of 1,000 people or more, from GeoNames.

Arrays pass to and from Arrow as buffers, because its usual conversions import pandas, which is slow.
"""

from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow
import pyarrow.parquet
from numpy.typing import ArrayLike, NDArray

from geo.arrays import Floats, as_pairs, join
from geo.geodesic import offsets, unit_vectors

Integers = NDArray[np.int64]
Texts = NDArray[np.object_]

# Rows run from south to north. `part_of` is the row of the city that a district belongs to, or else -1.
TABLE = Path(__file__).parent / "assets" / "towns.parquet"

# Positions are stored as whole numbers, which compress far better than floats. One step is 11 m or less.
STEPS_PER_DEGREE = 10_000

# How many rows to either side of a point's latitude give the first guess at its nearest town.
_FIRST_LOOK = 1000

_EARTH_RADIUS_KM = 6371.0

# A town's renown at a point is population / (distance + `_LOCAL_KM`) ** 3: a gravity model.
# So a city 25 km off outweighs the town at hand if it is 8 times as large, and at 50 km if 27 times.
_LOCAL_KM = 25.0
_DETOUR_KM = 60.0  # how much farther than the nearest town a better-known one may be

# A town covers the disc that would hold its people at this density, and a margin.
_PEOPLE_PER_SQUARE_KM = 1000
_MARGIN_KM = 1.0
_NEAR_KM = 50.0  # from the edge of that disc
_DIRECTIONS = ("North", "Northeast", "East", "Southeast", "South", "Southwest", "West", "Northwest")


@dataclass(frozen=True, slots=True, eq=False)
class Towns:
    """One entry for each town in every array."""

    names: Texts
    regions: Texts  # "VA": the state or province in the US, Canada and Australia, and "" elsewhere
    countries: Texts  # "France"
    positions: Floats
    populations: Integers

    def __post_init__(self) -> None:
        for field in fields(self):
            column = np.array(getattr(self, field.name))
            column.setflags(write=False)
            object.__setattr__(self, field.name, column)

    def __len__(self) -> int:
        return len(self.names)

    @property
    def labels(self) -> Texts:
        """Names as people write them: "Winchester, VA" or "Lyon, France"."""
        return np.asarray(self.names + ", " + np.where(self.regions == "", self.countries, self.regions))


@dataclass(frozen=True, slots=True, eq=False)
class _Gazetteer:
    table: Any  # the text stays in Arrow: making Python strings of it all would take longer than a search
    positions: Floats
    directions: Floats
    heights: Floats  # the sine of each latitude, ascending
    populations: Integers
    part_of: Integers
    countries: Integers  # a number for each


def nearest_towns(points: ArrayLike) -> Towns:
    """The town nearest to each point by great circle, as a flat list. A district answers with its city."""
    gazetteer = _gazetteer()
    return _towns(gazetteer, _nearest_rows(gazetteer, _finite_pairs(points)))


def known_towns(points: ArrayLike) -> Towns:
    """The town by which people would know each point, weighing size against distance, as a flat list."""
    gazetteer, pairs = _gazetteer(), _finite_pairs(points)
    return _towns(gazetteer, _known_rows(gazetteer, pairs, _nearest_rows(gazetteer, pairs)))


def position_names(points: ArrayLike, exact: ArrayLike = False) -> list[str]:
    """A name for each point: "Lyon, France" in the town, "Near Winchester, VA", or "West of Perth, WA".

    A point that is flagged `exact` takes the name of the town that it lies in, however small. Points that
    would share a known town take their nearest ones, which tells them apart.
    """
    gazetteer, pairs = _gazetteer(), _finite_pairs(points)
    nearest = _nearest_rows(gazetteer, pairs)
    known = _known_rows(gazetteer, pairs, nearest)
    _, group, sharing = np.unique(known, return_inverse=True, return_counts=True)
    inside = _km_outside(gazetteer, pairs, nearest) <= 0
    rows = np.where((inside & np.asarray(exact, np.bool_)) | (sharing[group] > 1), nearest, known)
    east, north = offsets(gazetteer.positions[rows], pairs).T
    eighths = np.rint(np.arctan2(east, north) / (np.pi / 4)).astype(int)
    prefixes = np.select(
        [inside & (rows == nearest), _km_outside(gazetteer, pairs, rows) <= _NEAR_KM],
        ["", "Near "],
        np.array([f"{direction} of " for direction in _DIRECTIONS])[eighths],
    )
    return list(prefixes.astype(object) + _towns(gazetteer, rows).labels)


def cities(min_population: float) -> Towns:
    """Every town of at least this many people, largest first, without the districts of cities."""
    gazetteer = _gazetteer()
    rows = np.flatnonzero((gazetteer.populations >= min_population) & (gazetteer.part_of < 0))
    return _towns(gazetteer, rows[np.argsort(-gazetteer.populations[rows], kind="stable")])


def _finite_pairs(points: ArrayLike) -> Floats:
    pairs = as_pairs(points).reshape(-1, 2)
    if not np.isfinite(pairs).all():
        raise ValueError("A nearest town needs a finite longitude and latitude.")
    return pairs


def _km_outside(gazetteer: _Gazetteer, pairs: Floats, rows: Integers) -> Floats:
    """From each point to the estimated edge of its town. Below zero inside."""
    radii = np.sqrt(gazetteer.populations[rows] / _PEOPLE_PER_SQUARE_KM / np.pi) + _MARGIN_KM
    chords = np.linalg.norm(gazetteer.directions[rows] - unit_vectors(pairs), axis=1)
    return np.asarray(_EARTH_RADIUS_KM * chords - radii)


def _known_rows(gazetteer: _Gazetteer, pairs: Floats, nearest: Integers) -> Integers:
    """The town of most renown in the nearest town's country, so that San Diego's suburbs are not Tijuana."""
    known = nearest.copy()
    for point, (up, row) in enumerate(zip(unit_vectors(pairs), nearest, strict=True)):
        reach = np.linalg.norm(gazetteer.directions[row] - up) + _DETOUR_KM / _EARTH_RADIUS_KM
        start, stop = gazetteer.heights.searchsorted([up[2] - reach, up[2] + reach])
        rows = start + np.flatnonzero(gazetteer.directions[start:stop] @ up >= 1 - reach**2 / 2)
        rows = rows[(gazetteer.part_of[rows] < 0) & (gazetteer.countries[rows] == gazetteer.countries[row])]
        km = _EARTH_RADIUS_KM * np.linalg.norm(gazetteer.directions[rows] - up, axis=1)
        known[point] = rows[(gazetteer.populations[rows] / (km + _LOCAL_KM) ** 3).argmax()]
    return known


def _nearest_rows(gazetteer: _Gazetteer, pairs: Floats) -> Integers:
    rows = np.array([_nearest_row(gazetteer, up) for up in unit_vectors(pairs)], dtype=np.int64)
    city = gazetteer.part_of[rows]
    return np.where(city < 0, rows, city)


def _nearest_row(gazetteer: _Gazetteer, up: Floats) -> int:
    """Search one band of latitude. Building a k-d tree would cost more than the command line can spare."""
    middle = int(gazetteer.heights.searchsorted(up[2]))
    guesses = gazetteer.directions[max(middle - _FIRST_LOOK, 0) : middle + _FIRST_LOOK]
    # A nearer town differs in height by no more than the chord to the best guess. The margin is for rounding.
    reach = np.linalg.norm(guesses[(guesses @ up).argmax()] - up) + 1e-9
    start, stop = gazetteer.heights.searchsorted([up[2] - reach, up[2] + reach])
    return int(start + (gazetteer.directions[start:stop] @ up).argmax())


def _towns(gazetteer: _Gazetteer, rows: Integers) -> Towns:
    indices = pyarrow.Array.from_buffers(pyarrow.int64(), len(rows), [None, pyarrow.py_buffer(rows)])
    chosen = gazetteer.table.take(indices)
    names, regions, countries = (
        np.array(chosen[column].to_pylist(), dtype=object) for column in ("name", "region", "country")
    )
    return Towns(names, regions, countries, gazetteer.positions[rows], gazetteer.populations[rows])


@cache
def _gazetteer() -> _Gazetteer:
    numbers, texts = ["lon", "lat", "population", "part_of"], ["name", "region", "country"]
    # ParquetFile, because read_table imports Arrow's slow dataset module.
    with pyarrow.parquet.ParquetFile(TABLE, read_dictionary=["region", "country"]) as file:
        table = file.read(numbers + texts, use_threads=False)
    lon, lat, populations, part_of = (
        np.from_dlpack(table[column].combine_chunks()).astype(np.int64) for column in numbers
    )
    positions = join(lon, lat) / STEPS_PER_DEGREE
    directions = unit_vectors(positions)
    countries = np.from_dlpack(table["country"].combine_chunks().indices).astype(np.int64)
    return _Gazetteer(
        table.select(texts), positions, directions, directions[:, 2].copy(), populations, part_of, countries
    )
