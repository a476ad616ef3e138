"""The geometry, the sites and the places where a switch may go, in a form that the kernels can use."""

import math
from typing import NamedTuple

import numpy as np

from solver.distances import tangents, travel_on_sphere
from solver.geometry import fill_arcs, lp_join
from solver.runtime.arrays import Flags, Floats, Indices, Points
from solver.runtime.jit import kernel


class Surface(NamedTuple):
    """A globe, or with a radius of 0 a plane."""

    radius: float
    flattening: float
    norm: float


class Space(NamedTuple):
    """Where the sites are, and where a switch may go.

    With no places it may go anywhere. With places and a grid, it may go to a place or into an open cell. With
    places alone, they are the candidates. The grid's lines are at x and y, or on a globe at longitude and z.

    Shapes: `points` (sites, axes); `columns` (axes, sites); `places` (places, axes); `open_cells`
    (len(xs) - 1, len(ys) - 1), or empty.
    """

    surface: Surface
    points: Points
    columns: Floats  # the same points, laid out so that a loop over them vectorises
    places: Points
    xs: Floats
    ys: Floats
    open_cells: Flags


@kernel
def fill_lengths(surface: Surface, at: Floats, columns: Floats, lengths: Floats) -> None:
    """Write the distance from `at` to each point.

    Shapes: `at` (axes,); `columns` (axes, points); `lengths` (points,).
    """
    x, y, xs, ys = at[0], at[1], columns[0], columns[1]
    if surface.radius:
        fill_arcs(at, columns, surface.radius, surface.flattening, lengths)
    elif surface.norm == 2:
        for i in range(len(lengths)):
            lengths[i] = math.sqrt((xs[i] - x) ** 2 + (ys[i] - y) ** 2)
    else:
        for i in range(len(lengths)):
            lengths[i] = lp_join(abs(xs[i] - x), abs(ys[i] - y), surface.norm)


@kernel
def columns_of(points: Points, rows: Indices) -> Floats:
    """These rows of the points, as (axes, rows).

    Shapes: `points` (points, axes); `rows` (rows,).
    """
    columns = np.empty((points.shape[1], len(rows)))
    for axis in range(points.shape[1]):
        for i in range(len(rows)):
            columns[axis, i] = points[rows[i], axis]
    return columns


@kernel
def project(surface: Surface, at: Floats, points: Points, rows: Indices) -> Points:
    """These rows of the points on the plane that keeps distances and directions from `at`, as (rows, 2).

    Shapes: `at` (axes,); `points` (points, axes); `rows` (rows,).
    """
    offsets = np.empty((len(rows), 2))
    if not surface.radius:
        for i in range(len(rows)):
            offsets[i, 0], offsets[i, 1] = points[rows[i], 0] - at[0], points[rows[i], 1] - at[1]
        return offsets
    columns, lengths = columns_of(points, rows), np.empty(len(rows))
    fill_arcs(at, columns, surface.radius, surface.flattening, lengths)
    ux, uy, uz, vx, vy, vz = tangents(at)
    for i in range(len(rows)):
        dx, dy, dz = columns[0, i] - at[0], columns[1, i] - at[1], columns[2, i] - at[2]
        u, v = dx * ux + dy * uy + dz * uz, dx * vx + dy * vy + dz * vz
        scale = lengths[i] / max(math.sqrt(u * u + v * v), 1e-300)
        offsets[i, 0], offsets[i, 1] = u * scale, v * scale
    return offsets


@kernel
def travel(surface: Surface, at: Floats, u: float, v: float) -> Floats:
    """The place at the offset (u, v) on that plane.

    Shapes: `at` (axes,).
    """
    moved = at.copy()
    if surface.radius:
        travel_on_sphere(moved, u / surface.radius, v / surface.radius)
    else:
        moved[0], moved[1] = at[0] + u, at[1] + v
    return moved


@kernel
def _cell(lines: Floats, value: float) -> int:
    """The interval that holds a value, or else the one at that end.

    Shapes: `lines` (lines,), rising.
    """
    low, high = 0, len(lines) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if lines[middle] <= value else (low, middle)
    return low


@kernel
def is_open(space: Space, at: Floats) -> bool:
    """Whether a switch may stand here without being on one of the places.

    Shapes: `at` (axes,).
    """
    if not len(space.open_cells):
        return len(space.places) == 0
    x, y = (math.atan2(at[1], at[0]), at[2]) if space.surface.radius else (at[0], at[1])
    return bool(space.open_cells[_cell(space.xs, x), _cell(space.ys, y)])


@kernel
def nearest_places(places: Points, at: Floats, slots: Indices, fixed: int, rows: Indices) -> int:
    """Write the rows of the nearest places that no switch has, nearest first, and return how many there are.

    Shapes: `places` (places, axes); `at` (axes,); `slots` (switches,); `rows` (wanted,).
    """
    gaps, found, most = np.empty(len(rows)), 0, len(rows)
    for place in range(len(places)):
        gap = (places[place, 0] - at[0]) ** 2 + (places[place, 1] - at[1]) ** 2
        gap += (places[place, 2] - at[2]) ** 2 if len(at) > 2 else 0.0
        if found == most and gap >= gaps[most - 1]:
            continue
        taken = False
        for switch in range(fixed, len(slots)):
            taken |= slots[switch] == fixed + place
        if not taken:
            found = min(found + 1, most)
            row = found - 1
            while row and gaps[row - 1] > gap:
                rows[row], gaps[row] = rows[row - 1], gaps[row - 1]
                row -= 1
            rows[row], gaps[row] = place, gap
    return found
