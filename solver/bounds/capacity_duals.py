"""Dual values of the capacity constraints, from the transportation problem of a given layout.

For any duals, no feasible plan costs less than the cheapest plan that pays them on its loads and ignores the
capacities, less each dual times its capacity. So they need only be good, not exact.
"""

import numpy as np
import scipy  # loads its parts on first use, which the command line may never need

from solver.constrained.state import FREE
from solver.problem import Problem
from solver.runtime.arrays import Floats, Points

_MOST_LINKS = 60_000


def capacity_duals(problem: Problem, switches: Points, capacities: Floats) -> Floats:
    """The shadow prices of the capacities, when links to these switches may be shared. Zeros if too many."""
    count, size, fixed = len(switches), len(problem.points), len(problem.existing)
    if count * size > _MOST_LINKS or not problem.loads.any():
        return np.zeros(count)
    lengths = np.array([problem.geometry.lengths(at, problem.points) for at in switches])
    allowed = lengths <= problem.reach * (1 + 1e-7)
    charges = allowed * [
        problem.charges(row, slot if slot < fixed else FREE) for slot, row in enumerate(lengths)
    ]
    cost, load = charges.mean() or 1.0, problem.loads.max()
    # SciPy's type hints lack the sparse matrices and the array of bounds that HiGHS takes.
    result = scipy.optimize.linprog(  # type: ignore[call-overload]
        charges.ravel() / cost,
        scipy.sparse.kron(scipy.sparse.eye(count), problem.loads[None] / load),
        np.minimum(capacities * (1 + 1e-7), 2 * problem.loads.sum()) / load,
        scipy.sparse.kron(np.ones((1, count)), scipy.sparse.eye(size)),
        1.0 + problem.dual,
        np.column_stack([np.zeros(allowed.size), allowed.ravel()]),
    )
    return np.maximum(-result.ineqlin.marginals, 0) * cost / load if result.success else np.zeros(count)
