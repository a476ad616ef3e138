"""Read each row's position: latitude and longitude, V and H, or x and y with or without a CRS."""

import re
from dataclasses import dataclass

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from geo import vh
from geo.geodesic import distance, wrap_longitude
from starsite.files.sites.positions.angles import is_wkt
from starsite.files.sites.positions.axis_order import in_area, in_axis_order
from starsite.files.sites.positions.degrees import position_halves, read_degrees
from starsite.files.sites.positions.geometry_text import as_wkt
from starsite.files.sites.positions.plausibility import (
    distance_to_towns,
    on_earth,
    warn_of_unlikely_positions,
)
from starsite.files.tables.cells import Cells
from starsite.files.tables.numbers import parse_numbers
from starsite.files.tables.table import filled
from starsite.model.checks import LARGEST_NUMBER, Floats
from starsite.model.costs.tariff import METERS_PER_UNIT
from starsite.model.errors import InputError

# A rate center's V and H may stand some miles from the middle of its city.
_AGREEING_MILES = 20


@dataclass(frozen=True, slots=True, eq=False)
class Positions:
    """The position of every row, in fields as in `Sites`. NaN where a row gives none."""

    points: Floats
    geographic: bool
    vh: Floats


def read_positions(cells: Cells, crs: str | None) -> Positions:
    role_columns = cells.role_columns
    if "position" in role_columns and crs is None:
        stated = re.match(r"SRID=(\d+)", as_wkt("".join(cells.table.sample(role_columns["position"], 1))))
        crs = stated[1] if stated else None
    if crs is not None and (
        "lat" in cells.table.known_roles or not {"x", "lat", "position"} & set(role_columns)
    ):
        cells.note(f'The CRS "{crs}" was not used, because the file itself says where its sites are.')
        crs = None
    system = None if crs is None else _system(crs)
    if system is not None and ("x" in role_columns or not system.is_geographic):
        points = _projected(cells, system)
        return Positions(points, geographic=True, vh=np.full_like(points, np.nan))
    if "x" in role_columns or (system is None and _flat_geometry(cells)):
        return _on_plane(cells)
    _refuse_halves(cells, "lon", "lat")
    points, grid = read_degrees(cells), _pair(cells, "v", "h")
    if "v" in role_columns:
        on_grid = _grid_points(cells, grid)
        both = on_earth(points) & on_earth(on_grid)
        apart = both.copy()
        apart[both] = distance(points[both], on_grid[both]) > _AGREEING_MILES * METERS_PER_UNIT["mi"]
        cells.warn(
            apart,
            f"V and H are more than {_AGREEING_MILES} miles from the latitude and longitude in {{rows}}. "
            "Check both: V&H distance uses the one, and the map the other.",
        )
        points = np.where(np.isnan(points), on_grid, points)
    return Positions(points, geographic=True, vh=grid)


def _system(crs: str) -> CRS:
    text = str(crs).strip()
    # Only a code: a PROJ string could name a file or a network address to fetch.
    if re.fullmatch(r"([A-Za-z]+ ?: ?)?\w{1,20}", text):
        try:
            system = CRS.from_user_input(f"EPSG:{text}" if text.isdigit() else text.replace(" ", ""))
        except ProjError:
            pass
        else:
            if system.is_geographic or system.is_projected:
                return system
    raise InputError(f'The CRS "{text}" is not known as one for maps. Give its code, such as EPSG:27700.')


def _flat_geometry(cells: Cells) -> bool:
    """WKT points whose numbers are too large for degrees."""
    texts = cells.table.sample(cells.role_columns["position"]) if "position" in cells.role_columns else []
    large = sum(is_wkt(text) and bool(re.search(r"[( ]-?\d{4}", as_wkt(text))) for text in texts)
    return 2 * large > len(texts)


def _x_and_y(cells: Cells) -> Floats:
    if "position" not in cells.role_columns:
        return _pair(cells, "x", "y") if "x" in cells.role_columns else _pair(cells, "lon", "lat")
    x, y = position_halves(cells)
    points = np.column_stack([parse_numbers(x), parse_numbers(y)])
    cells.refuse("position", filled(x) & np.isnan(points).any(axis=1), "is not a pair of numbers.")
    written = cells.table.sample(cells.role_columns["position"], 1)
    # Plain pairs are read latitude first, but on a grid x comes first.
    reversed_pair = not any(map(is_wkt, written)) and not re.search(
        r"(?i)\bx|lon|lng", cells.header("position")
    )
    return points[:, ::-1] if reversed_pair else points


def _projected(cells: Cells, system: CRS) -> Floats:
    flat = _x_and_y(cells)
    try:
        transformer = Transformer.from_crs(system, "EPSG:4326", always_xy=True)
    except ProjError as error:
        raise InputError(f'The CRS "{system.name}" is not on the Earth. Give another.') from error

    def to_earth(pairs: Floats) -> Floats:
        return np.column_stack(transformer.transform(*pairs.T.tolist()))

    open_order = system.is_projected and not _has_fixed_order(cells)
    points = to_earth(in_axis_order(cells, system, flat, to_earth) if open_order else flat)
    real = on_earth(points)
    cells.errors.add(
        ~real & np.isfinite(flat).all(axis=1),
        lambda index: f"x {flat[index, 0]:g}, y {flat[index, 1]:g} is no place in {system.name}. Correct it.",
    )
    points[~real] = np.nan
    points[points[:, 0] > 180, 0] = wrap_longitude(points[points[:, 0] > 180, 0])
    if system.is_geographic:
        warn_of_unlikely_positions(cells, points, real)
    elif (np.abs(flat[real]) <= 180).all():
        cells.note(f"The positions look like degrees, but were read as {system.name}. Check the CRS.")
    else:
        outside = real & ~in_area(system, points)
        cells.warn(outside, f"Sites lie outside the area of {system.name} ({{rows}}). Check the CRS.")
    return points


def _has_fixed_order(cells: Cells) -> bool:
    """A geometry has its easting first, and a column headed as the longitude holds the easting."""
    if "position" in cells.role_columns:
        return any(map(is_wkt, cells.table.sample(cells.role_columns["position"], 1)))
    return "x" not in cells.role_columns or cells.table.known_roles.get("x") == cells.role_columns["x"]


def _on_plane(cells: Cells) -> Positions:
    points = _x_and_y(cells)
    for role, values in zip("xy" if "x" in cells.role_columns else ["position"] * 2, points.T, strict=True):
        cells.refuse(
            role, np.abs(values) > LARGEST_NUMBER, f"is beyond {LARGEST_NUMBER:g}. Use larger units."
        )
    kept = points[np.isfinite(points).all(axis=1) & ~cells.errors.bad]
    flat = "x and y were read as positions on a flat plane."
    if _resemble_degrees(kept):
        cells.note(f"{flat} If they are degrees, give the CRS EPSG:4326.")
    elif len(kept) and np.abs(kept).min() > 10_000 and np.ptp(kept, axis=0).max() < 5e6:
        cells.note(f"{flat} If they are on a map grid, give its CRS to place them on the Earth.")
    return Positions(points, geographic=False, vh=np.full_like(points, np.nan))


def _resemble_degrees(points: Floats) -> bool:
    """In range, and given to more decimals than a floor plan would be, or right on top of towns."""
    if not (np.abs(points) <= 180).all() or (points == points.round(1)).all():
        return False
    return bool((points != points.round(2)).any()) or distance_to_towns(points) < 3


def _grid_points(cells: Cells, grid: Floats) -> Floats:
    """The longitude and latitude of each V and H that is given."""
    points = np.full_like(grid, np.nan)
    given = np.isfinite(grid[:, 0]) & np.isfinite(grid[:, 1])
    points[given] = vh.from_vh(grid[given])
    cells.errors.add(
        given & np.isnan(points[:, 0]),
        lambda index: f"V {grid[index, 0]:g}, H {grid[index, 1]:g} is not on the V&H grid. Correct it.",
    )
    abroad = given.copy()
    abroad[given] = ~vh.covers(points[given])
    cells.warn(abroad, "V and H point outside North America in {rows}. Check them.")
    return points


def _refuse_halves(cells: Cells, first: str, second: str) -> None:
    for role, other in ((first, second), (second, first)):
        cells.refuse(
            role, cells.given(role) & ~cells.given(other), "is only half a position. Fill in the rest."
        )


def _pair(cells: Cells, first: str, second: str) -> Floats:
    _refuse_halves(cells, first, second)
    return np.column_stack([cells.numbers(first), cells.numbers(second)])
