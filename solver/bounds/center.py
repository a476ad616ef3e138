"""A bound for the p-center problem with switches anywhere, from exact covers of a growing subset of sites.

If no switches give the subset links under some cost, none give that to all the sites. If some do, the sites
that they leave out join the subset (Chen and Chen 2009).
"""

from collections.abc import Iterator

import numpy as np
import scipy  # loads its parts on first use, which the command line may never need

from solver.bounds.circle_cover import cover_places, farthest_first, missing_links, tolerance
from solver.discrete.cover_bound import undominated
from solver.problem import Problem
from solver.runtime.arrays import Floats, Indices, Points, Watcher
from solver.runtime.budget import WorkMeter

MOST_SWITCHES = 300  # new ones; the subset needs a few sites for each

_WORK = 1.2e9
_PROGRAM_WORK = 1e7, 10_000  # for an integer program, and for each entry of its matrix
_NODES = 100  # a count, unlike a clock, gives the same proof every time
_WIDEST = 0.9  # of a quarter circle: a site with a wider circle is left out
_RISE = 1.1  # from one limit to the next, at most
_LEAST = 1e-3  # of the layout's cost: a lower bound says nothing
_INFEASIBLE = 2  # SciPy's status


def center_bounds(
    problem: Problem, switches: Points, gap: float, time_limit: float | None, watch: Watcher | None
) -> Iterator[float]:
    """Ever higher bounds on the largest weight × length, for as many switches as in this good layout.

    Only the existing switches and dual homing count. Circles need straight distance.
    """
    costs, meter = _dearest_links(problem, switches), WorkMeter(_WORK, time_limit, watch)
    covers = _Covers(problem, len(switches) - len(problem.existing), costs, meter)
    low, high = 0.0, float(costs.max())
    gap = max(0.9 * gap, 2 * (tolerance(problem.geometry) - 1))
    # Refuting a low limit takes far less work than covering at a high one, so the limits rise from below.
    while low < high * (1 - gap * 1.001) and (meter.used < 1 or not low) and high > costs.max() * _LEAST:
        limit = min((low + high) / 2, _RISE * low, high * (1 - gap)) if low else high / 2
        if covers.refutes(limit):
            yield (low := limit)
        else:
            high = limit
    if not low:
        yield 0.0


def _dearest_links(problem: Problem, switches: Points) -> Floats:
    """What each site's dearest link costs, if it takes its nearest switches."""
    first, second = np.full((2, len(problem.points)), np.inf)
    for at in switches:
        lengths = problem.geometry.lengths(at, problem.points)
        first, second = np.minimum(first, lengths), np.minimum(second, np.maximum(first, lengths))
    return problem.weights * np.where(problem.weights > 0, np.where(problem.dual, second, first), 0.0)


class _Covers:
    """The subset of the sites, which is kept from one limit to the next."""

    def __init__(self, problem: Problem, count: int, costs: Floats, meter: WorkMeter) -> None:
        """It starts with far-flung ones among the sites whose `costs` are highest."""
        self.problem, self.count, self.meter = problem, count, meter
        dear = np.argsort(-costs, kind="stable")[: max(6 * self.count, len(costs) // 10)]
        self.subset = farthest_first(problem.geometry, problem.points, dear, 3 * self.count + 5)

    def refutes(self, limit: float) -> bool:
        """Whether it is proven that every layout has a link that costs more."""
        problem, geometry = self.problem, self.problem.geometry
        with np.errstate(divide="ignore", over="ignore"):
            radii = limit / problem.weights
        needs = missing_links(problem, problem.existing, radii)
        # A wider circle is not convex, or holds all the sites and so binds nothing.
        needs[radii >= min(_WIDEST * geometry.convex_within, 2 * problem.extent)] = 0
        while True:
            rows = self.subset[needs[self.subset] > 0]
            found = self._cover(rows, radii[rows], needs[rows]) if len(rows) else problem.points[:0]
            if isinstance(found, bool):
                return not found
            costs = _dearest_links(problem, np.vstack([problem.existing, found]))
            missed = np.setdiff1d(np.flatnonzero((costs > limit) & (needs > 0)), rows)
            self.meter.spend(geometry.work_per_link * len(costs) * (len(problem.existing) + len(found)))
            if not len(missed) or self.meter.used >= 1:
                return False
            self.subset = np.append(self.subset, self._worst(missed, costs, radii))

    def _worst(self, missed: Indices, costs: Floats, radii: Floats) -> Indices:
        """The dearest of the missed sites, but none within the circle of a dearer one."""
        points = self.problem.points
        chosen: list[int] = []
        missed = missed[np.argsort(-costs[missed], kind="stable")]
        while len(missed) and len(chosen) < 3 + self.count // 2:
            chosen.append(missed[0])
            missed = missed[self.problem.geometry.lengths(points[missed[0]], points[missed]) > radii[missed]]
        return np.array(chosen)

    def _cover(self, rows: Indices, radii: Floats, needs: Indices) -> Points | bool:
        """Switches that cover these sites, or False if there are none, or True if there may be some."""
        places, reached = cover_places(self.problem.geometry, self.problem.points[rows], radii)
        columns = undominated(reached)
        matrix = scipy.sparse.csr_array(reached[:, columns].astype(float))
        result = scipy.optimize.milp(
            np.zeros(len(columns)),
            constraints=[
                scipy.optimize.LinearConstraint(matrix, needs, np.inf),
                scipy.optimize.LinearConstraint(np.ones((1, len(columns))), 0, self.count),
            ],
            integrality=np.ones(len(columns), int),
            bounds=scipy.optimize.Bounds(0, 2),
            options={"node_limit": _NODES, "time_limit": self.meter.seconds_left},
        )
        self.meter.spend(_PROGRAM_WORK[0] + _PROGRAM_WORK[1] * matrix.nnz + 30 * reached.size)
        if result.x is None:
            return bool(result.status != _INFEASIBLE)
        return places[np.repeat(columns, np.rint(result.x).astype(int))]
