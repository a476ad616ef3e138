"""Decide which of a map grid's two numbers is the northing.

A GIS calls the easting x. Surveyors in Poland, Germany, Scandinavia, Korea, Japan and elsewhere call the
northing X, and the CRS's definition follows them. Files come both ways.
"""

import re
from collections.abc import Callable

import numpy as np
from pyproj import CRS

from geo.geodesic import distance
from starsite.files.sites.positions.plausibility import distance_to_towns, on_earth
from starsite.files.tables.cells import Cells
from starsite.model.checks import Flags, Floats, Indices

ToEarth = Callable[[Floats], Floats]

_SAMPLE, _NAMES_TRIED = 40, 20
_AREA_MARGIN_DEGREES = 3  # a grid is often used well beyond its zone
_IN_TOWN_METERS = 25_000
_REMOTE_KM = 15
_ENOUGH_SITES = 8  # for nearness to towns not to be chance
_NORTHING = re.compile(r"(?i)north|nord|norte|hoch|pohjoi|północ|\blat|[(\[_ ]n\b|北")
_EASTING = re.compile(r"(?i)east|\b[oö]st|\b(l?es)te?\b|rechts|itä|wsch|\blon|\blng|[(\[_ ]e\b|东|東")


def in_area(system: CRS, points: Floats) -> Flags:
    """Which points lie in or near the area that the CRS is meant for."""
    real, area = on_earth(points), system.area_of_use
    if area is None:
        return real
    (lon, lat), margin = np.where(real[:, None], points, 0).T, _AREA_MARGIN_DEGREES
    span = (area.east - area.west) % 360 or 360
    across = (lon - area.west + margin) % 360 <= span + 2 * margin
    return np.asarray(real & across & (lat >= area.south - margin) & (lat <= area.north + margin))


def in_axis_order(cells: Cells, system: CRS, flat: Floats, to_earth: ToEarth) -> Floats:
    """The pairs as `to_earth` takes them. A note says what was decided, wherever there was a choice."""
    rows = np.flatnonzero(np.isfinite(flat).all(axis=1))
    if not len(rows):
        return flat
    rows = rows[np.linspace(0, len(rows) - 1, min(_SAMPLE, len(rows))).astype(np.int64)]
    given, exchanged = to_earth(flat[rows]), to_earth(flat[rows, ::-1])
    first, second = _labels(cells)
    # Krovak's grid is one whose southing stays first even in a GIS.
    usual_north = [axis.direction for axis in system.axis_info[:2]] == ["south", "west"]
    if (stated := _headed_northing(cells)) is not None:
        if stated:
            cells.note(f"{first} was read as the northing and {second} as the easting, as the headers say.")
        return flat[:, ::-1] if stated != usual_north else flat
    gain = in_area(system, exchanged).mean() - in_area(system, given).mean()
    if gain > 0.5 and (_has_northing_first(system) or distance_to_towns(exchanged) < _REMOTE_KM):
        exchange, reason = True, f"which puts the sites in the area of {system.name}"
    elif not _has_northing_first(system):
        return flat
    elif gain < -0.5:
        exchange, reason = False, f"which puts the sites in the area of {system.name}"
    elif (named := _named_towns_favor(cells, rows, given, exchanged)) is not None:
        exchange, reason = named, "which puts the sites at the towns that they name"
    elif (near := _nearness_favors(given, exchanged)) is not None:
        exchange, reason = near, "which puts the sites near towns"
    else:
        exchange = False
        reason = (
            f"as a GIS writes them, but {system.name} is also written the other way round. "
            'Check the map, and head the columns "easting" and "northing" to settle it'
        )
    north, east = (first, second) if exchange != usual_north else (second, first)
    cells.note(f"{north} was read as the northing and {east} as the easting, {reason}.")
    return flat[:, ::-1] if exchange else flat


def _labels(cells: Cells) -> tuple[str, str]:
    if "x" in cells.role_columns:
        return f'"{cells.header("x")}"', f'"{cells.header("y")}"'
    return "Each pair's first number", "each pair's second number"


def _headed_northing(cells: Cells) -> bool | None:
    """Whether the headers call the first number the northing. None if they do not say."""
    if "x" in cells.role_columns:
        x, y = cells.header("x"), cells.header("y")
        north, east = _NORTHING.search(x) or _EASTING.search(y), _EASTING.search(x) or _NORTHING.search(y)
        return None if bool(north) == bool(east) else bool(north)
    north, east = (words.search(cells.header("position")) for words in (_NORTHING, _EASTING))
    return north.start() < east.start() if north and east else None


def _has_northing_first(system: CRS) -> bool:
    """Or calls it X. Both axes of a polar grid point north or south, and neither is the northing."""
    axes = system.axis_info[:2]
    upright = [axis for axis in axes if axis.direction in ("north", "south")]
    return len(upright) == 1 and (upright[0] is axes[0] or upright[0].abbrev.upper() == "X")


def _named_towns_favor(cells: Cells, rows: Indices, given: Floats, exchanged: Floats) -> bool | None:
    """True if the rows' towns lie at the exchanged positions, False if at the given ones."""
    role = next((role for role in ("city", "name") if role in cells.role_columns), None)
    if role is None:
        return None
    from starsite.files.sites.positions.geocode import geocode_names  # slow to import

    towns = geocode_names(cells.text(role).take(rows[:_NAMES_TRIED]).fill_null("").to_pylist()).positions
    given, exchanged = given[:_NAMES_TRIED], exchanged[:_NAMES_TRIED]
    known = on_earth(towns) & on_earth(given) & on_earth(exchanged)
    kept, turned = (distance(towns[known], points[known]) for points in (given, exchanged))
    votes_to_keep = np.count_nonzero((kept < _IN_TOWN_METERS) & (2 * kept < turned))
    votes_to_turn = np.count_nonzero((turned < _IN_TOWN_METERS) & (2 * turned < kept))
    if max(votes_to_keep, votes_to_turn) <= 2 * min(votes_to_keep, votes_to_turn):
        return None
    return bool(votes_to_turn > votes_to_keep)


def _nearness_favors(given: Floats, exchanged: Floats) -> bool | None:
    """True if the exchanged positions are clearly nearer to towns, False if the given ones are."""
    kept, turned = distance_to_towns(given), distance_to_towns(exchanged)
    near, far = sorted((kept, turned))
    telling = far > _REMOTE_KM or len(given) >= _ENOUGH_SITES
    return turned < kept if telling and 3 * near < min(far, _REMOTE_KM) else None
