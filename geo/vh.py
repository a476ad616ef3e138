"""The V&H grid by which North American carriers measure circuits.

J. K. Donald's grid is a two-point equidistant projection of a sphere. V grows roughly southwards and H
westwards. The constants come from public descendants of the Bell Labs routine.
"""

import math

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike, NDArray
from pyproj import Transformer

from geo.arrays import Floats, elementwise, join, split

MILES_PER_UNIT = math.sqrt(0.1)

# Latitude on Donald's sphere from latitude on the ellipsoid, in radians. The geocentric latitude is
# close to it, but puts points 5 units off.
_SPHERE_LATITUDE = Polynomial([0, 0.99435487, 0, 0.00336523, 0, -0.00065596, 0, 0.00005606, 0, -0.00000188])
_SPHERE_SLOPE = _SPHERE_LATITUDE.deriv()

# The polynomial is within 1% of the identity, so Newton's method reaches rounding error in three steps.
_NEWTON_STEPS = 3

_PROJECTION = Transformer.from_pipeline(
    "+proj=pipeline +step +proj=unitconvert +xy_in=deg +xy_out=rad"
    " +step +proj=tpeqd +R=12481.103"
    " +lat_1=37.54171418 +lon_1=-82.65424165 +lat_2=40.88114966 +lon_2=-112.06092980"
    " +step +proj=affine +xoff=6941.83497 +yoff=4678.93791"
    " +s11=0.2317903985 +s12=0.9727657535 +s21=0.9727657535 +s22=-0.2317903985"
)

# West, south, east and north, with longitudes counted eastwards from 0 to 360 to keep the Aleutians whole.
_COVERED = (
    (191.0, 14.0, 310.0, 59.0),  # Mexico to southern Canada, with Hawaii and Bermuda
    (191.0, 59.0, 299.0, 76.0),  # Alaska and northern Canada
    (235.0, 76.0, 299.0, 84.0),  # the Arctic islands
    (172.0, 50.0, 191.0, 58.0),  # the Aleutians and Pribilofs
    (187.9, 60.0, 191.0, 64.0),  # St. Lawrence Island
    (181.0, 22.0, 191.0, 29.0),  # the Hawaiian chain out to Midway
    (267.0, 7.0, 283.0, 14.0),  # Central America
    (283.0, 11.9, 301.0, 14.0),  # Aruba to Barbados
    (298.0, 10.0, 301.0, 11.9),  # Trinidad and Tobago
)


def to_vh(points: ArrayLike) -> Floats:
    """V and H, unrounded."""
    lon, lat = split(points)
    on_sphere = np.degrees(_SPHERE_LATITUDE(np.radians(lat)))
    return join(*elementwise(_PROJECTION.transform, lon, np.asarray(on_sphere)))


def from_vh(vh: ArrayLike) -> Floats:
    """Longitude and latitude; NaN where V and H name no place on the Earth."""
    v, h = split(vh)
    lon, on_sphere = elementwise(lambda v, h: _PROJECTION.transform(v, h, direction="INVERSE"), v, h)
    target = np.radians(np.where(np.isfinite(on_sphere), on_sphere, np.nan))
    lat = target
    for _ in range(_NEWTON_STEPS):
        lat = lat - (_SPHERE_LATITUDE(lat) - target) / _SPHERE_SLOPE(lat)
    points = join(lon, np.clip(np.degrees(lat), -90, 90))
    # Beyond the edge of the projected globe PROJ wraps around to an unrelated place instead of failing.
    returns = np.abs(to_vh(points) - join(v, h)).max(axis=-1, keepdims=True) < 1
    return np.where(returns, points, np.nan)


def covers(points: ArrayLike) -> NDArray[np.bool_]:
    """Whether each position is in North America, taken to include Hawaii and the Caribbean."""
    lon, lat = split(points)
    eastwards = lon % 360
    inside = [
        (west <= eastwards) & (eastwards <= east) & (south <= lat) & (lat <= north)
        for west, south, east, north in _COVERED
    ]
    return np.asarray(np.any(inside, axis=0))
