"""Stand-ins for the ellipsoid's distance that are cheap to compute and never exceed it.

Each puts positions in space, and measures the chord between two of them bent to an arc of a fixed radius.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geo.arrays import Floats, as_pairs, join, split
from geo.geodesic import unit_vectors

_A = 6378137.0
_B = _A * (1 - 1 / 298.257223563)
_N = (_A - _B) / (_A + _B)

# From latitude to rectifying latitude, as factors of sin 2x, sin 4x and so on.
_RECTIFY = (
    -3 * _N / 2 + 9 * _N**3 / 16,
    15 * _N**2 / 16 - 15 * _N**4 / 32,
    -35 * _N**3 / 48,
    315 * _N**4 / 512,
)

# The series and the radii are good to 1e-13; this much is taken off each radius to stay on the safe side.
_SAFETY = 1 - 1e-10


@dataclass(frozen=True, slots=True, eq=False)
class Embedding:
    """Positions lie on the ellipsoid with these semi-axes, in units of `radius` metres."""

    radius: float
    axes: Floats
    rectified: bool

    def points(self, positions: ArrayLike) -> Floats:
        if self.rectified:
            lon, lat = split(as_pairs(positions))
            return unit_vectors(join(lon, lat + _rectifying_shift(lat)))
        stretched = unit_vectors(positions) * self.axes
        return np.asarray(stretched * self.axes / np.linalg.norm(stretched, axis=-1, keepdims=True))

    def positions(self, points: Floats) -> Floats:
        if self.rectified:
            return sphere_positions(points)
        x, y, z = np.moveaxis(points / self.axes**2, -1, 0)
        return np.degrees(join(np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))))

    def distance(self, a: ArrayLike, b: ArrayLike) -> Floats:
        chord = np.linalg.norm(self.points(a) - self.points(b), axis=-1)
        return np.asarray(2 * self.radius * np.arcsin(np.minimum(chord / 2, 1.0)))


# The sphere with the Earth's meridian length, each position keeping its distance from the equator.
# North-south distances are true and every parallel is shorter than the real one, by 0.17% at most, so no
# path grows.
SPHERE = Embedding((_A + _B) / 2 * (1 + _N**2 / 4 + _N**4 / 64) * _SAFETY, np.ones(3), rectified=True)

# True chords, bent by the Earth's flattest curvature, a²/b. The Earth fits inside every ball of that radius
# that touches it (Blaschke's rolling theorem), so it holds the spindle of such arcs between two positions,
# and no way round the spindle is shorter than its arc. At 1,000 km this is within 0.005% of the truth.
CHORDS = Embedding(_A**2 / _B * _SAFETY, np.array([_A, _A, _B]) * _B / _A**2, rectified=False)

# No distance is longer than this many times its distance on SPHERE.
MOST_STRETCH = _A / SPHERE.radius / _SAFETY


def sphere_positions(points: Floats) -> Floats:
    """The inverse of `SPHERE.points`."""
    x, y, z = np.moveaxis(points, -1, 0)
    lat = rectified = np.degrees(np.arctan2(z, np.hypot(x, y)))
    # Each pass gains more than two digits.
    for _ in range(7):
        lat = rectified - _rectifying_shift(lat)
    return join(np.degrees(np.arctan2(y, x)), np.clip(lat, -90, 90))


def _rectifying_shift(lat: Floats) -> Floats:
    double = 2 * np.radians(lat)
    terms = [factor * np.sin(order * double) for order, factor in enumerate(_RECTIFY, 1)]
    return np.asarray(np.degrees(sum(terms)))
