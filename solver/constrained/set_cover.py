"""Location set covering: the fewest switches, anywhere, that have the sites within reach.

Any set of sites that one switch can reach is also reached from a site, or from a point where two sites'
circles cross (Church 1984). So a set cover over those points is exact for the sites given, and a lower bound
for more.
"""

import itertools
import math

import numpy as np
import scipy  # loads its parts on first use, which the command line may never need

from solver.geometry import Geometry
from solver.problem import Problem
from solver.runtime.arrays import Floats, Indices, Points

_MOST_SITES = 70
_TOLERANCE = 1 + 1e-6  # the crossings are not exact, and a bound has to err low
_NODES = 300


def fewest_in_reach(problem: Problem) -> tuple[int, Points | None]:
    """A lower bound on the number of new switches, and their places if they reach every site.

    Only the reach, the existing switches and dual homing count. Circles need straight distance.
    """
    geometry, reach = problem.geometry, problem.reach
    needs = 1 + problem.dual.astype(int)
    for at in problem.existing:
        needs -= geometry.lengths(at, problem.points) <= reach
    if geometry.norm != 2 or reach >= geometry.convex_within / 2 or not (needs > 0).any():
        return 0, None
    rows = _farthest_first(geometry, problem.points, np.flatnonzero(needs > 0))
    points = problem.points[rows]
    pairs = itertools.combinations(range(len(rows)), 2)
    places = np.vstack([points, *(_crossings(geometry, points[[a, b]], reach) for a, b in pairs)])
    reached, first = np.unique(
        [geometry.lengths(at, points) <= reach * _TOLERANCE for at in places], axis=0, return_index=True
    )
    result = scipy.optimize.milp(
        np.ones(len(first)),
        constraints=scipy.optimize.LinearConstraint(reached.T.astype(float), needs[rows], np.inf),
        integrality=np.ones(len(first), int),
        bounds=scipy.optimize.Bounds(0, 2),
        options={"node_limit": _NODES},
    )
    if result.x is None:
        return 0, None
    chosen = np.repeat(places[first], np.rint(result.x).astype(int), axis=0)
    return math.ceil(result.mip_dual_bound - 1e-6), chosen if len(rows) == (needs > 0).sum() else None


def _farthest_first(geometry: Geometry, points: Points, rows: Indices) -> Indices:
    """A sample of the rows by farthest-first traversal."""
    if len(rows) <= _MOST_SITES:
        return rows
    chosen, spacings = [], geometry.lengths(points[rows[0]], points[rows])
    for step in range(_MOST_SITES):
        chosen.append(rows[spacings.argmax()])
        lengths = geometry.lengths(points[chosen[-1]], points[rows])
        spacings = np.minimum(spacings, lengths) if step else lengths
    return np.unique(chosen)


def _crossings(geometry: Geometry, pair: Points, radius: float) -> Points:
    """Where two circles cross. On a globe, the plane about each guess gives a much better one."""
    if not 0 < geometry.lengths(pair[0], pair[1:])[0] <= 2 * radius * _TOLERANCE:
        return pair[:0]
    found = []
    for side in (1, -1):
        at: Floats = geometry.travel(pair[0], geometry.offsets(pair[0], pair[1:])[0] / 2)
        for _ in range(12):
            a, b = geometry.offsets(at, pair) @ [1, 1j]
            height = math.sqrt(max(radius**2 - abs(b - a) ** 2 / 4, 0))
            step = (a + b) / 2 + side * 1j * height * (b - a) / abs(b - a)
            at = geometry.travel(at, np.array([step.real, step.imag]))
            if abs(step) < 1e-8 * radius:
                break
        found.append(at)
    return np.array(found)
