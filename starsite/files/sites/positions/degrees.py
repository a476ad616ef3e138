"""Longitude and latitude from a table's cells, in any notation and in one column or up to eight."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from geo.geodesic import wrap_longitude
from starsite.files.sites.positions.angle_units import in_degrees, likely_unit_advice
from starsite.files.sites.positions.angles import SIDES, is_wkt, parse_angle, split_pair
from starsite.files.sites.positions.plausibility import (
    distance_to_towns,
    on_earth,
    proves_swap,
    warn_of_unlikely_positions,
)
from starsite.files.tables.cells import Cells
from starsite.files.tables.numbers import parse_numbers
from starsite.files.tables.table import filled, matching
from starsite.model.checks import Floats, Texts
from starsite.model.errors import InputError

_LONGITUDE_FIRST = r"(?i)(lon|lng|经).*(lat|纬)|\bx\W*y\b"
_SIMPLE_PAIR = r"^[(\[]?(?P<first>-?\d+\.\d+) ?[,; ] ?(?P<second>-?\d+\.\d+)[)\]]?$"
_RUN_TOGETHER = r"^\d{4,7}([.,]\d+)?$"
_NEGATIVE_SIDE = {
    "lat": r"(?i)(\(|°|deg\w* ) ?(s|south)\)?$",
    "lon": r"(?i)(\(|°|deg\w* ) ?(w|west)\)?$",
}
_NOT_DEGREES = "is not a number of degrees. Write it like 41.878 or 41°52'41\"N."


def read_degrees(cells: Cells) -> Floats:
    """NaN for a row that gives none."""
    if "position" in cells.role_columns:
        roles, texts = ("position", "position"), position_halves(cells)
    else:
        roles, texts = ("lon", "lat"), (cells.text("lon"), cells.text("lat"))
    (lon, lon_sides), (lat, lat_sides) = (_axis(cells, *axis) for axis in zip(roles, texts, strict=True))
    points = in_degrees(cells, roles, np.column_stack([lon, lat]))
    if lon_sides.any() or lat_sides.any():
        _follow_letters(cells, roles, points, np.column_stack([lon_sides, lat_sides]))
    elif not cells.table.known_roles and not on_earth(points).all() and proves_swap(points):
        points = points[:, ::-1].copy()
        roles = roles[::-1]
        cells.note(
            "Latitude and longitude were swapped in the file, as latitudes past 90 show. They were put right."
        )
    lon, lat = points.T
    too_far, swappable = np.abs(lat) > 90, (np.abs(lon) <= 90) & (np.abs(lat) <= 180)
    remedy = "Give it in degrees, or give the CRS that it is in." + likely_unit_advice(points)
    cells.refuse(
        roles[1], too_far & swappable, "is not between -90 and 90. Are latitude and longitude swapped?"
    )
    cells.refuse(roles[1], too_far & ~swappable, f"is not between -90 and 90. {remedy}")
    cells.refuse(roles[0], (lon < -180) | (lon > 360), f"is not between -180 and 180. {remedy}")
    eastward = (lon > 180) & (lon <= 360)
    cells.warn(eastward, "Longitudes above 180 were read as counting east from 0 to 360 ({rows}).")
    points[eastward, 0] = wrap_longitude(lon[eastward])
    warn_of_unlikely_positions(cells, points, on_earth(points) & ~cells.errors.bad)
    return points


def position_halves(cells: Cells) -> tuple[pa.Array, pa.Array]:
    """The longitude or x, and the latitude or y, of a column that holds both."""
    text = cells.text("position")
    simple = pc.extract_regex(text, _SIMPLE_PAIR)
    halves = np.column_stack([half.to_numpy(zero_copy_only=False) for half in simple.flatten()])
    x_first = np.full(len(text), bool(re.search(_LONGITUDE_FIRST, cells.header("position"))))
    others = np.flatnonzero(filled(text) & ~filled(simple))
    for index, cell in zip(others.tolist(), text.take(others).to_pylist(), strict=True):
        halves[index] = split_pair(cell) or (None, None)
        x_first[index] |= is_wkt(cell)
    halves[~x_first] = halves[~x_first, ::-1]
    x, y = (pa.array(half, pa.large_string(), from_pandas=True) for half in halves.T)
    cells.refuse("position", filled(text) & ~filled(x), 'is not a position. Write it like "41.878, -87.630".')
    return x, y


def _axis(cells: Cells, role: str, text: pa.Array) -> tuple[Floats, Texts]:
    """Signed degrees, and the hemisphere letter of each row that has one."""
    values, sides = parse_numbers(text), np.full(len(text), "", dtype=object)
    if (np.isnan(values) & filled(text)).any():
        values = parse_numbers(pc.replace_substring(text, ",", "."))
        others = np.flatnonzero(np.isnan(values) & filled(text))
        for index, cell in zip(others.tolist(), text.take(others).to_pylist(), strict=True):
            values[index], sides[index] = parse_angle(cell)
        cells.refuse(role, np.isnan(values) & filled(text), _NOT_DEGREES)
    for part, share in ((f"{role} minutes", 60), (f"{role} seconds", 3600)):
        if part in cells.role_columns:
            values = _with_part(cells, part, share, values)
    if (part := f"{role} hemisphere") in cells.role_columns:
        sides = cells.choices(
            part,
            lambda word: SIDES.get(word.upper()) if word else "",
            object,
            lambda word: f'"{word}" is not a hemisphere. Write N, S, E or W.',
        )
        cells.refuse(
            role, (values < 0) & ((sides == "N") | (sides == "E")), "is negative, against its hemisphere."
        )
        cells.refuse(role, (values > 0) & (sides == ""), "has no hemisphere. Fill in N, S, E or W.")
        sides[(sides == "O") & (values < 0)] = "W"
        if (matching(text, _RUN_TOGETHER) == filled(text)).all():  # as GPS receivers write 4807.038,N
            values = np.array([parse_angle(f"{cell}N").degrees for cell in text.to_pylist()])
            cells.refuse(role, np.isnan(values) & filled(text), _NOT_DEGREES)
        values = np.where((sides == "S") | (sides == "W"), -np.abs(values), values)
    elif _headed_negative(cells, role) and not sides.any() and not (values < 0).any():
        cells.note(f'"{cells.header(role)}" names its hemisphere, so its degrees were read as negative.')
        values = -values
    return values, sides


def _with_part(cells: Cells, part: str, share: int, values: Floats) -> Floats:
    """Add minutes or seconds. A minus sign on the first part that is not zero holds for the whole angle."""
    amounts = parse_numbers(
        pc.utf8_rtrim(pc.replace_substring(cells.text(part), ",", "."), "'\"\u2032\u2033")
    )
    cells.refuse(part, cells.given(part) & ~(np.abs(amounts) <= 60), "is not from 0 to 60.")
    cells.refuse(
        part, (amounts < 0) & (values > 0), "is negative, but the part before it is not. Move the sign."
    )
    size = np.abs(values) + np.abs(np.nan_to_num(amounts)) / share
    return np.where(np.signbit(values) | (amounts < 0), -size, size)


def _headed_negative(cells: Cells, role: str) -> bool:
    single = role in _NEGATIVE_SIDE and role in cells.role_columns
    return single and bool(re.search(_NEGATIVE_SIDE[role], cells.header(role)))


def _follow_letters(cells: Cells, roles: tuple[str, str], points: Floats, sides: Texts) -> None:
    """Hemisphere letters say which number is which, whatever the headers say."""
    upright = (sides == "N") | (sides == "S")
    across = (sides != "") & ~upright
    cells.refuse(
        roles[0], upright.all(axis=1) | across.all(axis=1), "needs one of N and S, and one of E and W."
    )
    swapped = upright[:, 0] | across[:, 1]
    points[swapped], sides[swapped] = points[swapped, ::-1], sides[swapped, ::-1]
    if roles[0] != roles[1]:
        cells.warn(
            swapped,
            "Latitude and longitude were swapped in {rows}, as their letters show. They were put right.",
        )
    unclear = (sides[:, 0] == "O") & on_earth(points)
    if unclear.any() and _o_is_west(cells, points[unclear], set(sides[:, 0])):
        points[unclear, 0] *= -1


def _o_is_west(cells: Cells, points: Floats, letters: set[str]) -> bool:
    if ("E" in letters) != ("W" in letters):
        return "E" in letters
    headers = " ".join(cells.table.headers).casefold()
    if re.search(r"breite|l(ä|ae)nge", headers):
        return False
    if re.search(r"\b(longitud|nombre|nome|nom|ville|ciudad|cidade)\b", headers):
        return True
    east, west = distance_to_towns(points), distance_to_towns(points * (-1, 1))
    if max(east, west) < 2 * min(east, west):
        raise InputError(
            f'{cells.table.label}: "O" after a longitude may mean east (Ost) or west (Oeste, Ouest). '
            "Write E or W in its place."
        )
    meaning = "west (Oeste, Ouest)" if west < east else "east (Ost)"
    cells.note(f'"O" after a longitude was read as {meaning}, which puts the sites near towns.')
    return west < east
