"""A plane that fits a set of positions anywhere on the Earth."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

from numpy.typing import ArrayLike
from pyproj import Proj

from geo.arrays import Floats, elementwise, join, split
from geo.geodesic import mean_position


@dataclass(frozen=True, slots=True)
class LocalGrid:
    """The azimuthal equidistant plane about a center, in metres east and north.

    Distances from the center are true. Across that direction the plane stretches: by 0.1% at 500 km from
    the center, and by 1.7% at 2,000 km. It has no seam but the point opposite the center.
    """

    lon: float
    lat: float

    @classmethod
    def fit(cls, points: ArrayLike) -> Self:
        lon, lat = mean_position(points)
        return cls(float(lon), float(lat))

    def to_plane(self, points: ArrayLike) -> Floats:
        return join(*elementwise(_projection(self).transform, *split(points)))

    def to_earth(self, xy: ArrayLike) -> Floats:
        projection = _projection(self)
        return join(*elementwise(lambda x, y: projection.transform(x, y, direction="INVERSE"), *split(xy)))


@lru_cache(maxsize=64)
def _projection(grid: LocalGrid) -> Proj:
    return Proj(proj="aeqd", lon_0=grid.lon, lat_0=grid.lat, ellps="WGS84")
