"""The links that the bound has not ruled out, as one mixed-integer program for HiGHS."""

from typing import Any, NamedTuple

import numpy as np
import scipy  # loads its parts on first use, which the command line may never need

from solver.discrete.capacitated.problem import Allocation, CapacitatedProblem
from solver.runtime.arrays import Flags, Floats

_INFEASIBLE = 2  # SciPy's status
_PRECISION = 1e-7  # of HiGHS's bound


class Exact(NamedTuple):
    allocation: Allocation | None
    lower_bound: float  # for layouts of the usable links; infinite if there is none


def solve_exactly(
    problem: CapacitatedProblem, costs: Floats, usable: Flags, nodes: int, time_limit: float
) -> Exact:
    """Shapes: `costs`, `usable` (sites, places). A count of nodes, unlike a clock, is repeatable."""
    usable = usable & (problem.loads[:, None] <= problem.capacities)
    if (usable.sum(axis=1) < problem.needs).any():
        return Exact(None, np.inf)
    (site, place), (sites, places) = np.nonzero(usable), usable.shape
    size, unit = len(site), problem.loads.max() or 1.0
    links, eye = np.arange(size), scipy.sparse.eye_array(size)
    of_site = scipy.sparse.coo_array((np.ones(size), (site, links)), (sites, size))
    of_place = scipy.sparse.coo_array((np.ones(size), (links, place)), (size, places))
    carried = scipy.sparse.coo_array((problem.loads[site] / unit, (place, links)), (places, size))
    room, counted = scipy.sparse.diags_array(problem.capacities / unit), np.ones((1, places))
    blocks: list[list[Any]] = [[of_site, None], [None, counted], [eye, -of_place], [carried, -room]]
    low = np.concatenate([problem.needs, [problem.fewest], np.full(size + places, -np.inf)])
    high = np.concatenate([problem.needs, [problem.most], np.zeros(size + places)])
    objective = np.concatenate([costs[site, place], problem.opening])
    scale = objective.mean() or 1.0
    result = scipy.optimize.milp(
        objective / scale,
        constraints=scipy.optimize.LinearConstraint(scipy.sparse.block_array(blocks).tocsr(), low, high),
        integrality=np.ones(size + places, int),
        bounds=scipy.optimize.Bounds(np.concatenate([np.zeros(size), np.arange(places) < problem.fixed]), 1),
        options={"node_limit": nodes, "mip_rel_gap": _PRECISION, "time_limit": time_limit},
    )
    if result.x is None:
        return Exact(None, np.inf if result.status == _INFEASIBLE else 0.0)
    used = result.x[:size] > 0.5
    chosen = np.full((sites, 2), -1)
    chosen[site[used], np.append(0, np.diff(site[used]) == 0)] = place[used]
    allocation = Allocation(np.flatnonzero(result.x[size:] > 0.5), chosen)
    bound = (result.mip_dual_bound * (1 - _PRECISION) - 10 * _PRECISION) * scale
    # HiGHS lets a capacity be passed by its own tolerance.
    return Exact(allocation if problem.fits(allocation) else None, bound)
