"""Latitudes and longitudes in another unit than degrees: radians, microdegrees, or DDMM and DDMMSS."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from starsite.files.sites.positions.plausibility import distance_to_towns, on_earth
from starsite.files.tables.cells import Cells
from starsite.model.checks import Floats

_NEAR_KM = 10


class _Unit(NamedTuple):
    name: str
    mark: str  # what to write in a header
    header: str  # the pattern of all that may be written there
    to_degrees: Callable[[Floats], Floats]


def _unpacked(values: Floats, parts: int) -> Floats:
    """Degrees from numbers that end in this many pairs of digits, each counting sixtieths."""
    rest, fraction = np.abs(values), np.zeros_like(values)
    for _ in range(parts):
        rest, sixtieths = np.divmod(rest, 100)
        fraction = np.where(sixtieths <= 60, (sixtieths + fraction) / 60, np.nan)
    return np.asarray(np.copysign(rest + fraction, values))


_RADIANS = _Unit("radians", "radians", r"(?<![a-z])rad(s|ian\w*)?(?![a-z])|bogenma|弧度", np.degrees)
# No degrees are as large as these units' usual numbers.
_LARGE_UNITS = (
    _Unit("microdegrees", "E6", r"micro|[µμ] ?(°|deg)|(?<![a-z])e ?6\b", lambda values: values / 1e6),
    _Unit("ten-millionths of a degree", "E7", r"(?<![a-z])e ?7\b", lambda values: values / 1e7),
    _Unit("hundred-thousandths of a degree", "E5", r"(?<![a-z])e ?5\b", lambda values: values / 1e5),
    _Unit(
        "degrees, minutes and seconds run together", "DDMMSS", r"ddmmss|\bdms\b", lambda v: _unpacked(v, 2)
    ),
    _Unit("degrees and minutes run together", "DDMM", r"ddmm(?!s)", lambda values: _unpacked(values, 1)),
)


def in_degrees(cells: Cells, roles: tuple[str, str], points: Floats) -> Floats:
    """Convert from the unit that the headers name, unless the numbers are plainly degrees."""
    headers = " ".join(cells.header(role) for role in roles if role in cells.role_columns)
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", headers).lower()
    unit = next((unit for unit in (_RADIANS, *_LARGE_UNITS) if re.search(unit.header, words)), None)
    given = np.isfinite(points).all(axis=1)
    if unit is None or not given.any():
        return points
    size = np.median(np.abs(points[given]).max(axis=1))
    if unit is _RADIANS and size > 2 * np.pi:
        cells.note(
            "The headers say radians, but the numbers are too large for that. They were read as degrees."
        )
        return points
    if unit is not _RADIANS and size <= 360:
        return points
    degrees = unit.to_degrees(points)
    for role, values in zip(roles, degrees.T, strict=True):
        cells.refuse(role, given & np.isnan(values), "has more than 60 minutes or seconds. Correct it.")
    cells.note(f"The positions were read as {unit.name}, as the headers say.")
    return degrees


def likely_unit_advice(points: Floats) -> str:
    """For numbers that are mostly too large for degrees, the unit that would put them near towns."""
    points = points[np.isfinite(points).all(axis=1)]
    if 2 * on_earth(points).sum() >= len(points):
        return ""
    gaps = [distance_to_towns(unit.to_degrees(points)) for unit in _LARGE_UNITS]
    unit = _LARGE_UNITS[int(np.argmin(gaps))]
    return f' If these are {unit.name}, add "({unit.mark})" to the headers.' if min(gaps) < _NEAR_KM else ""
