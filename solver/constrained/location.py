"""The exact location step, in any geometry: with its links and the others as they are, move one switch."""

import numpy as np

from solver.constrained.majorant import cheapest_place, convex_cost, members_of
from solver.constrained.state import FREE, State
from solver.problem import Problem
from solver.runtime.arrays import Floats, Indices
from solver.weber.cutting_plane import ConvexCost, costs_at, minimize
from solver.weber.solve import EXACT

_MARGIN = 1.5e-8  # a switch aims this far inside a limit
_SOFTENING = 1e-12
_CANDIDATES = 400  # that are priced
_COMPASS = np.exp(2j * np.pi * np.arange(8) / 8).view(float).reshape(-1, 2)


def place(problem: Problem, state: State, switch: int) -> None:
    """Move one switch to the best allowed place for its links and trunks."""
    geometry, at, slot = problem.geometry, state.switches[switch], FREE
    members = members_of(state.allocation, switch)
    offsets, others = (
        np.array(geometry.offsets(at, points), order="C") if len(points) else np.empty((0, 2))
        for points in (problem.points[members], state.switches[: None if problem.costs.coupled else 0])
    )
    cost, sites = convex_cost(problem.costs, state, switch, members, offsets, others, _MARGIN, _SOFTENING)
    if not len(cost.weights) + len(cost.hinges):
        return
    found = minimize(cost, EXACT)
    best = problem.points[sites[found.site]] if found.site >= 0 else geometry.travel(at, np.array(found[:2]))
    if problem.candidates is not None:
        slots = np.append(state.slots[switch], _nearest_slots(problem, best, state.slots))
        places = problem.candidates[slots - len(problem.existing)]
        row = cheapest_place(problem.costs, cost, members, geometry.offsets(at, places), slots)
        best, slot = places[row], int(slots[row])
    elif problem.area is not None:
        best = _best_allowed(problem, at, cost, best)
    if (best != at).any() or slot != state.slots[switch]:
        state.move(problem, switch, best, slot)


def _nearest_slots(problem: Problem, at: Floats, taken: Indices) -> Indices:
    """The slots of the free candidates nearest a point."""
    tree = problem.candidate_tree
    _, rows = tree.query(problem.geometry.in_space(at), min(_CANDIDATES + len(taken), tree.n))
    slots = np.atleast_1d(rows) + len(problem.existing)
    return np.asarray(slots[~np.isin(slots, taken)][:_CANDIDATES])


def _best_allowed(problem: Problem, at: Floats, cost: ConvexCost, ideal: Floats) -> Floats:
    """The ideal place if it is allowed, or else the best that a compass search along the edges finds."""
    geometry, area = problem.geometry, problem.area
    assert area is not None
    nearest = area.nearest(ideal[None])[0]
    if (nearest == ideal).all():
        return ideal
    best, center, step = at, ideal, 1.5 * float(geometry.lengths(ideal, nearest[None])[0])
    for _ in range(60):
        probes = area.nearest(np.array([geometry.travel(center, step * direction) for direction in _COMPASS]))
        probes = np.vstack([best, nearest, probes])
        choice = costs_at(cost, geometry.offsets(at, probes)).argmin()
        best = center = probes[choice]
        step *= 1.0 if choice else 0.35
        if step < 1e-8 * problem.extent:
            break
    return best
