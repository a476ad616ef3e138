"""True distances and directions on the WGS84 ellipsoid, in metres."""

import numpy as np
from numpy.typing import ArrayLike
from pyproj import Geod

from geo.arrays import Floats, as_pairs, elementwise, join, split

_EARTH = Geod(ellps="WGS84")
EQUATORIAL_RADIUS, FLATTENING = _EARTH.a, _EARTH.f

# A mean of unit vectors that is shorter than this points wherever rounding sends it.
_CANCELLED = 1e-9


def distance(a: ArrayLike, b: ArrayLike) -> Floats:
    _, _, length = elementwise(_EARTH.inv, *split(a), *split(b))
    return length


def offsets(centers: ArrayLike, points: ArrayLike) -> Floats:
    """Metres east and north on the azimuthal equidistant plane about each center.

    That plane keeps every distance and direction from its center true.
    """
    azimuth, _, length = elementwise(_EARTH.inv, *split(centers), *split(points))
    angle = np.radians(azimuth)
    return join(length * np.sin(angle), length * np.cos(angle))


def travel(centers: ArrayLike, offsets: ArrayLike) -> Floats:
    """The positions that lie at these offsets from the centers: the inverse of `offsets`."""
    east, north = split(offsets)
    azimuth = np.degrees(np.arctan2(east, north))
    lon, lat, _ = elementwise(_EARTH.fwd, *split(centers), azimuth, np.hypot(east, north))
    return join(lon, lat)


def paths(a: ArrayLike, b: ArrayLike, steps: int) -> Floats:
    """The shortest lines from `a` to `b` in equal steps, of shape [..., steps + 1, 2].

    Longitudes run on from those of `a`, beyond ±180 if need be, so that a map draws each line in one piece.
    """
    if steps < 1:
        raise ValueError(f"A path needs at least one step, not {steps}.")
    starts = as_pairs(a)[..., None, :]
    shares = np.linspace(0, 1, steps + 1)[:, None]
    lines = travel(starts, shares * offsets(a, b)[..., None, :])
    lines[..., :1, :] = starts
    lines[..., 0] = np.unwrap(lines[..., 0], period=360)
    return lines


def wrap_longitude(lon: ArrayLike) -> Floats:
    """The same meridians between -180 and 180. Longitudes already there come back exactly as given."""
    degrees = np.asarray(lon, dtype=np.float64)
    return np.where(np.abs(degrees) <= 180, degrees, (degrees + 180) % 360 - 180)


def unit_vectors(points: ArrayLike) -> Floats:
    """The upward direction at each position, of shape [..., 3]."""
    lon, lat = split(np.radians(as_pairs(points)))
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def reduced_vectors(points: ArrayLike) -> Floats:
    """Each position on the unit sphere that the ellipsoid becomes when its polar axis is stretched."""
    squashed = unit_vectors(points) * [1, 1, 1 - FLATTENING]
    return np.asarray(squashed / np.linalg.norm(squashed, axis=-1, keepdims=True))


def reduced_positions(vectors: Floats) -> Floats:
    """The inverse of `reduced_vectors`."""
    x, y, z = vectors[..., 0], vectors[..., 1], vectors[..., 2]
    return np.degrees(join(np.arctan2(y, x), np.arctan2(z, np.hypot(x, y) * (1 - FLATTENING))))


def mean_position(points: ArrayLike, weights: ArrayLike | None = None) -> Floats:
    """The center of gravity of all the points, raised to the surface.

    Weights that are all zero count as equal. Points that balance about the Earth's center give the heaviest
    of them, and no points give (0, 0).
    """
    positions = as_pairs(points).reshape(-1, 2)
    if len(positions) == 0:
        return np.zeros(2)
    shares = np.asarray(1.0 if weights is None else weights, dtype=np.float64).ravel()
    shares = np.broadcast_to(shares if shares.any() else 1.0, len(positions))
    x, y, z = np.average(unit_vectors(positions), axis=0, weights=shares)
    if np.linalg.norm([x, y, z]) < _CANCELLED:
        lon, lat = positions[shares.argmax()]
        return join(wrap_longitude(lon), lat)
    return np.degrees(join(np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))))


def bounds(points: ArrayLike) -> tuple[float, float, float, float]:
    """West, south, east and north of the narrowest box about the points; the whole world for no points.

    East exceeds 180 when the box crosses the antimeridian.
    """
    lon, lat = split(as_pairs(points).reshape(-1, 2))
    if len(lon) == 0:
        return -180.0, -90.0, 180.0, 90.0
    meridians = np.sort(wrap_longitude(lon))
    # The box leaves out the widest gap. The gap over the antimeridian comes first, so it wins a tie.
    first = int(np.diff(meridians, prepend=meridians[-1] - 360).argmax())
    east = meridians[first - 1] + 360 if first else meridians[-1]
    return float(meridians[first]), float(lat.min()), float(east), float(lat.max())
