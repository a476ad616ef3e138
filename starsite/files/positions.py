"""Where each row's site is: from latitude and longitude, V and H, or x and y."""

from dataclasses import dataclass

import numpy as np

from geo import vh
from geo.geodesic import wrap_longitude
from starsite.files.cells import Cells
from starsite.model.checks import LARGEST_NUMBER, Floats


@dataclass(frozen=True, slots=True, eq=False)
class Positions:
    """Fields as in `Sites`, but with an entry for every row, bad ones included."""

    points: Floats
    geographic: bool
    vh: Floats
    vh_only: bool = False


def read_positions(cells: Cells) -> Positions:
    given = np.any([cells.given(role) for role in ("lat", "lon", "v", "h", "x", "y")], axis=0)
    remedy = (
        "Give it a point as its geometry." if cells.table.known_roles else "Fill it in, or remove the row."
    )
    cells.faults.add(~given, lambda _: f"the position is missing. {remedy}")
    return _on_plane(cells) if "x" in cells.places else _on_earth(cells)


def _on_plane(cells: Cells) -> Positions:
    points = _pair(cells, "x", "y")
    for role, values in zip("xy", points.T, strict=True):
        cells.refuse(
            role, np.abs(values) > LARGEST_NUMBER, f"is beyond {LARGEST_NUMBER:g}. Use larger units."
        )
    if _resemble_degrees(points[~cells.faults.bad]):
        cells.doubt(
            ~cells.faults.bad,
            "x and y were read as positions on a flat plane. If they are degrees, name their columns "
            '"longitude" and "latitude".',
        )
    return Positions(points, geographic=False, vh=np.full_like(points, np.nan))


def _resemble_degrees(points: Floats) -> bool:
    """In the range of degrees, and given to more decimals than a floor plan would be."""
    return bool((np.abs(points) <= (180, 90)).all() and (points != points.round(2)).any())


def _on_earth(cells: Cells) -> Positions:
    points, grid = _degrees(cells), _pair(cells, "v", "h")
    from_grid = ~cells.given("lat") & ~cells.given("lon")
    points[from_grid] = _grid_points(cells, grid)[from_grid]
    return Positions(points, geographic=True, vh=grid, vh_only=bool(from_grid[~cells.faults.bad].all()))


def _degrees(cells: Cells) -> Floats:
    points = _pair(cells, "lon", "lat")
    lon, lat = points.T
    too_far, swappable = np.abs(lat) > 90, (np.abs(lon) <= 90) & (np.abs(lat) <= 180)
    cells.refuse("lat", too_far & swappable, "is not between -90 and 90. Are latitude and longitude swapped?")
    cells.refuse("lat", too_far & ~swappable, "is not between -90 and 90. Give it in degrees.")
    cells.refuse("lon", (lon < -180) | (lon > 360), "is not between -180 and 180. Give it in degrees.")
    eastward = (lon > 180) & (lon <= 360)
    cells.doubt(eastward, "Longitudes above 180 were read as counting east from 0 to 360 ({rows}).")
    points[eastward, 0] = wrap_longitude(lon[eastward])
    return points


def _grid_points(cells: Cells, grid: Floats) -> Floats:
    """The longitude and latitude of each V and H that is given."""
    points = np.full_like(grid, np.nan)
    given = np.isfinite(grid[:, 0]) & np.isfinite(grid[:, 1])
    points[given] = vh.from_vh(grid[given])
    cells.faults.add(
        given & np.isnan(points[:, 0]),
        lambda index: f"V {grid[index, 0]:g}, H {grid[index, 1]:g} is not on the V&H grid. Correct it.",
    )
    abroad = given.copy()
    abroad[given] = ~vh.covers(points[given])
    cells.doubt(abroad, "V and H point outside North America in {rows}. Check them.")
    return points


def _pair(cells: Cells, first: str, second: str) -> Floats:
    for role, other in ((first, second), (second, first)):
        cells.refuse(
            role, cells.given(role) & ~cells.given(other), "is only half a position. Fill in the rest."
        )
    return np.column_stack([cells.numbers(first), cells.numbers(second)])
