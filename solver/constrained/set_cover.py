"""Location set covering: the fewest switches, anywhere, that have the sites within reach."""

import math

import numpy as np
import scipy  # loads its parts on first use, which the command line may never need

from solver.bounds.circle_cover import cover_places, farthest_first, missing_links
from solver.discrete.cover_bound import undominated
from solver.problem import Problem
from solver.runtime.arrays import Points

_MOST_SITES = 70
_NODES = 300


def fewest_in_reach(problem: Problem) -> tuple[int, Points | None]:
    """A lower bound on the number of new switches, and their places if they reach every site.

    Only the reach, the existing switches and dual homing count. Circles need straight distance.
    """
    geometry, reach = problem.geometry, problem.reach
    needs = missing_links(problem, problem.existing, reach)
    if geometry.norm != 2 or reach >= geometry.convex_within / 2 or not needs.any():
        return 0, None
    rows = farthest_first(geometry, problem.points, np.flatnonzero(needs), _MOST_SITES)
    places, reached = cover_places(geometry, problem.points[rows], np.full(len(rows), reach))
    columns = undominated(reached)
    result = scipy.optimize.milp(
        np.ones(len(columns)),
        constraints=scipy.optimize.LinearConstraint(reached[:, columns].astype(float), needs[rows], np.inf),
        integrality=np.ones(len(columns), int),
        bounds=scipy.optimize.Bounds(0, 2),
        options={"node_limit": _NODES},
    )
    if result.x is None:
        return 0, None
    chosen = np.repeat(places[columns], np.rint(result.x).astype(int), axis=0)
    return math.ceil(result.mip_dual_bound - 1e-6), chosen if len(rows) == np.count_nonzero(needs) else None
