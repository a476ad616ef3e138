"""A problem's space for the kernels, with its allowed area as a grid and a list of places along the edge."""

import math
from collections.abc import Callable

import numpy as np

from solver.constrained.search.space import Space, Surface
from solver.geometry import Globe
from solver.problem import Problem
from solver.runtime.arrays import Flags, Floats, Points

_EVEN_LINES, _CROWDED_LINES, _WORLD_LINES = 64, 40, 25  # along each axis
_BORDER = 0.1  # of the sites' extent
_MOST_SITES = 400  # that give a place of their own


def space_of(problem: Problem, allows: Callable[[Points], Flags] | None = None) -> Space:
    """The space of a problem on a plane or a globe. `allows` tests points, and is needed with an area.

    A cell is open if its four corners are allowed. A zone within one cell is left to the polish.
    """
    geometry, points = problem.geometry, np.array(problem.points, float, order="C")
    radius, flattening = (geometry.radius, geometry.flattening) if isinstance(geometry, Globe) else (0, 0)
    surface = Surface(float(radius), float(flattening), float(geometry.norm))
    places = np.array(points[:0] if problem.candidates is None else problem.candidates, float, order="C")
    space = Space(
        surface, points, points.T.copy(), places, np.empty(0), np.empty(0), np.empty((0, 0), np.bool_)
    )
    if problem.area is None:
        return space
    assert allows is not None
    sites = np.column_stack([np.arctan2(points[:, 1], points[:, 0]), points[:, 2]]) if radius else points
    border = _BORDER * np.ptp(sites, axis=0).max() + problem.separation / (radius or 1) or 0.1
    xs, ys = (
        _lines(sites[:, axis], border, end if radius else None) for axis, end in enumerate((math.pi, 1.0))
    )
    x, y = (each.ravel() for each in np.meshgrid(xs, ys, indexing="ij"))
    across = np.sqrt(np.maximum(1 - y**2, 0))
    nodes = np.column_stack([across * np.cos(x), across * np.sin(x), y] if radius else [x, y])
    allowed = allows(nodes).reshape(len(xs), len(ys))
    open_cells = np.asarray(_corners(allowed).all(axis=0))
    mixed = _corners(allowed).any(axis=0) & ~open_cells
    rim = _corners(np.pad(mixed, 1)).any(axis=0).ravel()
    column, row = (
        np.searchsorted(lines[1:-1], sites[:, axis], "right") for axis, lines in enumerate((xs, ys))
    )
    shut = np.flatnonzero(~open_cells[column, row])
    shut = shut[np.argsort(-problem.weights[shut], kind="stable")[:_MOST_SITES]]
    places = np.unique(problem.area.nearest(np.vstack([nodes[rim], points[shut], points[:1]])), axis=0)
    return space._replace(places=np.array(places, order="C"), xs=xs, ys=ys, open_cells=open_cells)


def _lines(values: Floats, border: float, end: float | None) -> Floats:
    """Grid lines along one axis, closest where the sites are. On a globe they run from `-end` to `end`."""
    even = np.linspace(values.min() - border, values.max() + border, _EVEN_LINES)
    lines = np.concatenate([even, np.quantile(values, np.linspace(0, 1, _CROWDED_LINES))])
    if end is not None:
        lines = np.concatenate([lines[np.abs(lines) < end], np.linspace(-end, end, _WORLD_LINES)])
    return np.unique(lines)


def _corners(nodes: Flags) -> Flags:
    """The four corners of each cell, as (4, columns, rows)."""
    return np.array([nodes[:-1, :-1], nodes[1:, :-1], nodes[:-1, 1:], nodes[1:, 1:]])
