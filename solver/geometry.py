"""The geometries in which switches are placed: a plane with an lp norm, and an ellipsoid."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from solver.distances import length, offset_on_sphere, squared_chord, tangents, travel_on_sphere
from solver.runtime.arrays import Floats, Points
from solver.runtime.jit import kernel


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
        return _arcs(at, points, self.radius, self.flattening)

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
def _arcs(at: Floats, points: Points, radius: float, flattening: float) -> Floats:
    """The distance on the ellipsoid from `at` to each point by Lambert's formula, as (sites,).

    Shapes: `at` (3,); `points` (sites, 3).
    """
    lengths = np.empty(len(points))
    for i in range(len(points)):
        squared = squared_chord(points, i, at[0], at[1], at[2])
        arc, rest = length(math.sqrt(squared), True), max(4 - squared, 1e-3)
        sine = math.sqrt(squared * rest) / 2
        along = (arc - sine) * (points[i, 2] + at[2]) ** 2 / rest
        across = (arc + sine) * (points[i, 2] - at[2]) ** 2 / max(squared, 1e-300)
        lengths[i] = radius * (arc - flattening / 2 * (along + across))
    return lengths


@kernel
def _azimuthal_offsets(at: Floats, points: Points, arcs: Floats) -> Points:
    """The points in the azimuthal equidistant projection about `at`, as (sites, 2).

    Shapes: `at` (3,); `points` (sites, 3); `arcs` (sites,).
    """
    flat, axes = np.empty((len(points), 2)), tangents(at)
    for i in range(len(points)):
        flat[i, 0], flat[i, 1] = offset_on_sphere(points, i, at, axes, arcs[i])
    return flat
