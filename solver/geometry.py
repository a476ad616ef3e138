"""The geometries in which switches are placed: a plane with an lp norm, and an ellipsoid."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from solver.distances import offset_on_sphere, tangents, travel_on_sphere
from solver.runtime.arrays import Floats, Points
from solver.runtime.jit import kernel

# An arc over its chord, up to a quarter circle, as a polynomial in the squared chord with the highest power
# first. It is good to 1e-10, and unlike the arcsine it can be worked out for several points at once.
_ARC_TERMS = 12
_ARC_OVER_CHORD = (
    np.polynomial.Chebyshev.interpolate(lambda s: 2 * np.arcsin(s**0.5 / 2) / s**0.5, _ARC_TERMS - 1, (0, 2))
    .convert(kind=np.polynomial.Polynomial)
    .coef[::-1]
    .copy()
)


class Geometry(Protocol):
    """Distances, and a local projection about any point: all that locating a switch needs of a surface."""

    @property
    def norm(self) -> float:
        """The p of the lp distance."""

    @property
    def convex_within(self) -> float:
        """Up to this length, a link's length is a convex function of either end."""

    @property
    def work_per_link(self) -> float:
        """The work of measuring one link, in nanoseconds or so."""

    def lengths(self, at: Floats, points: Points) -> Floats: ...

    def offsets(self, at: Floats, points: Points) -> Points:
        """The points on a plane that keeps distances and directions from `at`, and shortens no other."""

    def travel(self, at: Floats, offset: Floats) -> Floats:
        """The place at this offset on that plane."""

    def in_space(self, points: Points) -> Points:
        """Coordinates in which near points are near, for a k-d tree."""


@dataclass(frozen=True, slots=True)
class Plane:
    """Flat space with an lp norm, in any number of dimensions."""

    norm: float = 2.0
    convex_within: float = math.inf

    @property
    def work_per_link(self) -> float:
        return 3.0 if self.norm in (1, 2) else 40.0

    def lengths(self, at: Floats, points: Points) -> Floats:
        return _flat_lengths(at, points, float(self.norm))

    def offsets(self, at: Floats, points: Points) -> Points:
        return points - at

    def travel(self, at: Floats, offset: Floats) -> Floats:
        return at + offset

    def in_space(self, points: Points) -> Points:
        return points


@dataclass(frozen=True, slots=True)
class Globe:
    """A slightly flattened sphere. Points are unit vectors, at their reduced latitudes.

    Lengths are by Lambert's formula: on the Earth, good to 2 in a million up to a quarter circle. Directions
    are the sphere's, which placing a switch again and again makes up for.
    """

    radius: float
    flattening: float
    norm: float = 2.0
    work_per_link: float = 20.0

    @property
    def convex_within(self) -> float:
        return self.radius * math.pi / 2

    def lengths(self, at: Floats, points: Points) -> Floats:
        lengths = np.empty(len(points))
        fill_arcs(np.array(at), np.array(points.T, order="C"), self.radius, self.flattening, lengths)
        return lengths

    def offsets(self, at: Floats, points: Points) -> Points:
        return _azimuthal_offsets(at, points, self.lengths(at, points))

    def travel(self, at: Floats, offset: Floats) -> Floats:
        moved = at.copy()
        travel_on_sphere(moved, offset[0] / self.radius, offset[1] / self.radius)
        return moved

    def in_space(self, points: Points) -> Points:
        return points


@kernel
def lp_join(a: float, b: float, norm: float) -> float:
    """The lp length of two steps at right angles, neither negative."""
    if norm == 2:
        return math.sqrt(a * a + b * b)
    longer = max(a, b)
    if norm == 1 or longer == 0:
        return a + b
    # Dividing by the longer step keeps a high norm from overflowing.
    return float(longer * (1 + (min(a, b) / longer) ** norm) ** (1 / norm))


@kernel
def _flat_lengths(at: Floats, points: Points, norm: float) -> Floats:
    """The lp distance from `at` to each point, as (sites,).

    Shapes: `at` (axes,); `points` (sites, axes).
    """
    lengths = np.empty(len(points))
    for i in range(len(points)):
        lengths[i] = abs(points[i, 0] - at[0])
        for axis in range(1, len(at)):
            lengths[i] = lp_join(lengths[i], abs(points[i, axis] - at[axis]), norm)
    return lengths


@kernel
def fill_arcs(at: Floats, columns: Floats, radius: float, flattening: float, lengths: Floats) -> None:
    """Write the distance on the ellipsoid from `at` to each point, by Lambert's formula.

    Shapes: `at` (3,); `columns` (3, sites); `lengths` (sites,).
    """
    x, y, z, xs, ys, zs = at[0], at[1], at[2], columns[0], columns[1], columns[2]
    for i in range(len(lengths)):
        squared = (xs[i] - x) ** 2 + (ys[i] - y) ** 2 + (zs[i] - z) ** 2
        # Beyond a quarter circle, measure from the antipode.
        nearer, ratio = max(min(squared, 4 - squared), 0.0), 0.0
        for term in range(_ARC_TERMS):
            ratio = ratio * nearer + _ARC_OVER_CHORD[term]
        arc, sine = math.sqrt(nearer) * ratio, math.sqrt(nearer * (4 - nearer)) / 2
        arc = arc if squared <= 2 else math.pi - arc
        squared, rest = max(squared, 1e-300), max(4 - squared, 1e-3)
        along, across = (arc - sine) * (zs[i] + z) ** 2, (arc + sine) * (zs[i] - z) ** 2
        lengths[i] = radius * (arc - flattening / 2 * (along * squared + across * rest) / (squared * rest))


@kernel
def _azimuthal_offsets(at: Floats, points: Points, arcs: Floats) -> Points:
    """The points in the azimuthal equidistant projection about `at`, as (sites, 2).

    Shapes: `at` (3,); `points` (sites, 3); `arcs` (sites,).
    """
    flat, axes = np.empty((len(points), 2)), tangents(at)
    for i in range(len(points)):
        flat[i, 0], flat[i, 1] = offset_on_sphere(points, i, at, axes, arcs[i])
    return flat
