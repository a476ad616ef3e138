"""Proofs that no cover has so few places: by the linear relaxation, or exactly on a subset of the sites."""

import numpy as np
import scipy  # loads its parts on first use, which the command line may never need

from solver.discrete.cover import is_coverable
from solver.discrete.lagrangian import Ascent
from solver.discrete.table import Table
from solver.runtime.arrays import Flags, Floats, Indices
from solver.runtime.budget import WorkMeter

_ROUNDS = 25
_MOST_ROWS = 300  # sites in the subset
_MOST_SWITCHES = 60  # more need a larger subset than HiGHS can settle
_NODES = 200  # a count, unlike a clock, gives the same proof every time
_ENTRY_WORK = 15_000  # of the program, for each entry of its matrix
_INFEASIBLE = 2  # SciPy's status


def relaxation_refutes(cover: Table, work: float) -> tuple[bool, float]:
    """Whether even fractions of places need more than `cover.most`, and the work done."""
    if not is_coverable(cover):
        return True, 0.0
    size, sites = len(cover.opening), len(cover.cutoffs)
    counted = cover._replace(
        opening=np.ones(size), cutoffs=np.full(sites, float(size)), fewest=cover.fixed, most=size
    )
    # No place then gains more than it costs, which is a feasible start.
    reached = np.diff(cover.by_place.starts)[cover.by_site.others]
    ascent = Ascent(counted, 1 / np.maximum.reduceat(reached, cover.by_site.starts[:-1]))
    enough = cover.most * (1 + 1e-9)
    done = ascent.run(1.05 * cover.most, enough, work)
    return ascent.bound >= enough, done


def solve_exactly(cover: Table, weights: Floats, meter: WorkMeter, until: float) -> Indices | bool:
    """A cover, or False if there is none, or True if there may be one.

    The heaviest sites are covered first, and then some that this leaves out are added (Chen and Chen 2009).
    """
    if cover.most - cover.fixed > _MOST_SWITCHES:
        return True
    starts, places, _ = cover.by_site
    matrix = scipy.sparse.csr_array(
        (np.ones(len(places)), places, starts), (len(weights), len(cover.opening))
    )
    needs = cover.needs - matrix[:, : cover.fixed].sum(axis=1).astype(np.int64)
    matrix, count = matrix[:, cover.fixed :], cover.most - cover.fixed
    order = np.argsort(-weights, kind="stable")
    missed, subset = order[needs[order] > 0], np.empty(0, np.int64)
    for turn in range(_ROUNDS):
        subset = np.append(subset, missed[: 10 + (count // 2 if turn else 3 * count)])
        if len(subset) > _MOST_ROWS or meter.used >= until:
            break
        chosen = _cover_subset(matrix[subset].toarray() > 0, needs[subset], count, meter)
        if isinstance(chosen, bool):
            return chosen
        missed = order[(matrix[:, chosen].sum(axis=1) < needs)[order]]
        if not len(missed):
            spare = np.setdiff1d(np.arange(matrix.shape[1]), chosen)[: count - len(chosen)]
            return np.concatenate([np.arange(cover.fixed), cover.fixed + np.union1d(chosen, spare)])
    return True


def _cover_subset(reached: Flags, needs: Indices, count: int, meter: WorkMeter) -> Indices | bool:
    """At most `count` columns of `reached` (sites, places) that cover its rows, with results as above."""
    columns = np.arange(reached.shape[1]) if needs.max(initial=0) > 1 else undominated(reached)
    matrix = scipy.sparse.csr_array(reached[:, columns].astype(float))
    result = scipy.optimize.milp(
        np.zeros(len(columns)),
        constraints=[
            scipy.optimize.LinearConstraint(matrix, needs, np.inf),
            scipy.optimize.LinearConstraint(np.ones((1, len(columns))), 0, count),
        ],
        integrality=np.ones(len(columns), int),
        bounds=scipy.optimize.Bounds(0, 1),
        options={"node_limit": _NODES, "time_limit": meter.seconds_left},
    )
    meter.spend(_ENTRY_WORK * matrix.nnz)
    return result.status != _INFEASIBLE if result.x is None else columns[result.x > 0.5]


def undominated(reached: Flags) -> Indices:
    """The columns that no other contains, and the first of equal ones."""
    first = np.unique(np.packbits(reached, axis=0), axis=1, return_index=True)[1]
    sets = reached[:, first].astype(np.float32)
    sizes = sets.sum(axis=0)
    contained = [
        ((sets[:, at : at + 1000].T @ sets) == sizes[at : at + 1000, None]).sum(axis=1) > 1
        for at in range(0, len(first), 1000)
    ]
    return np.sort(first[~np.concatenate(contained)])
