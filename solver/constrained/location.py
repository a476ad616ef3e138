"""The location step: with its links and the other switches as they are, move one switch."""

import math

import numpy as np

from solver.constrained.state import FREE, State
from solver.problem import Problem
from solver.runtime.arrays import Floats, Indices
from solver.weber.cutting_plane import ConvexCost, costs_at, minimize
from solver.weber.solve import EXACT

_ROUGH = 1e-4  # the share of the cost that placement may leave during a search
_MARGINS = 2e-5, 1.5e-8  # a switch aims this far inside a limit, in a search and at its end
_SOFTENING = 0.02  # under a power below 1, links count as at least this share of their mean length
_NEAR, _WIDE = 8, 400  # candidates that are priced in a search, and at its end
_LOOKUP_WORK = 110_000
_COMPASS = np.exp(2j * np.pi * np.arange(8) / 8).view(float).reshape(-1, 2)


def place(problem: Problem, state: State, switch: int, exact: bool = False) -> float:
    """Move one switch to the best allowed place for its links and trunks. Returns the work done."""
    members = np.flatnonzero((state.allocation[0] == switch) | (state.allocation[1] == switch))
    convex_cost, weighted_sites = _convex_cost(problem, state, switch, members, exact)
    if not len(convex_cost.weights) + len(convex_cost.hinges):
        return 0.0
    geometry, at, slot = problem.geometry, state.switches[switch], FREE
    found = minimize(convex_cost, EXACT if exact or len(members) <= 3 else _ROUGH)
    best = (
        problem.points[weighted_sites[found.site]]
        if found.site >= 0
        else geometry.travel(at, np.array(found[:2]))
    )
    work = 0.0
    if problem.candidates is not None:
        work = _LOOKUP_WORK
        slot = _best_candidate(problem, state, switch, members, convex_cost, best, _WIDE if exact else _NEAR)
        best = problem.candidates[slot - len(problem.existing)]
    elif problem.area is not None:
        ideal, best = best, _best_allowed(problem, at, convex_cost, best, exact)
        work = _LOOKUP_WORK * (0.6 if best is ideal else 10)
    if (best != at).any() or slot != state.slots[switch]:
        state.move(problem, switch, best, slot)
    each = 4 if problem.power in (1, math.inf) and geometry.norm == 2 else 25
    return (
        work
        + each * found.cuts * (len(members) + len(convex_cost.hinges))
        + (geometry.work_per_link + 5) * len(problem.points)
    )


def _convex_cost(
    problem: Problem, state: State, switch: int, members: Indices, exact: bool
) -> tuple[ConvexCost, Indices]:
    """A convex majorant of the switch's cost on the plane about it, and the sites of its weights."""
    geometry, at = problem.geometry, state.switches[switch]
    offsets, weights = geometry.offsets(at, problem.points[members]), problem.weights[members]
    hinges, repulsions = [np.empty((0, 4))], np.empty((0, 4))
    # A cost that bends down lies under its tangent, so lowering the tangent lowers it too.
    if problem.power < 1 and len(members):
        lengths = state.lengths[switch, members]
        shortest = (1e-12 if exact else _SOFTENING) * (lengths.mean() or problem.extent)
        weights = weights * problem.power * np.maximum(lengths, shortest) ** (problem.power - 1)
    elif problem.bands:
        weights, bends = _convex_bands(problem, members, state.lengths[switch, members], offsets)
        hinges += bends
    inside = 1 - _MARGINS[exact]
    if problem.reach < math.inf:
        hinges.append(_rows(offsets, problem.reach * inside, problem.length_penalty))
    if problem.backbone:
        ends = state.trunks[:, ::-1][state.trunks == switch]
        hinges.append(_rows(geometry.offsets(at, state.switches[ends]), 0.0, problem.backbone.price))
    if problem.separation:
        others = state.allocation[:, members[problem.dual[members]]].sum(axis=0) - switch
        sites = np.bincount(others, minlength=1)
        away = geometry.offsets(at, state.switches[np.flatnonzero(sites)])
        repulsions = _rows(
            away, problem.separation / inside, problem.length_penalty * sites[sites > 0].astype(float)
        )
    live, power = weights > 0, max(problem.power, 1.0)
    return ConvexCost(
        offsets[live], weights[live], power, float(geometry.norm), np.concatenate(hinges), repulsions
    ), members[live]


def _rows(offsets: Floats, radius: float | Floats, price: float | Floats) -> Floats:
    """Hinges or repulsions, as rows of x, y, radius and price."""
    rows = np.empty((len(offsets), 4))
    rows[:, :2], rows[:, 2], rows[:, 3] = offsets, radius, price
    return rows


def _convex_bands(
    problem: Problem, members: Indices, lengths: Floats, offsets: Floats
) -> tuple[Floats, list[Floats]]:
    """A convex majorant of the members' banded costs: their weights, and a hinge wherever a price rises.

    It meets the true cost at the present lengths.
    """
    weights, hinges = problem.weights[members], []
    for bands, (within, convex) in zip(problem.bands, problem.convex_prices, strict=True):
        rows = np.flatnonzero(within[members])
        prices = convex[np.searchsorted(bands.lengths[1:-1], lengths[rows], side="right")]
        prices *= weights[rows, None]
        row, band = np.nonzero(rises := np.diff(prices))
        hinges.append(_rows(offsets[rows[row]], bands.lengths[band + 1], rises[row, band]))
        weights[rows] = prices[:, 0]
    return weights, hinges


def nearest_slots(problem: Problem, at: Floats, count: int, taken: Indices) -> Indices:
    """The slots of the free candidates nearest a point: at least `count` of them, if there are so many."""
    tree = problem.candidate_tree
    _, rows = tree.query(problem.geometry.in_space(at), min(count + len(taken), tree.n))
    slots = np.atleast_1d(rows) + len(problem.existing)
    return np.asarray(slots[(slots[:, None] != taken).all(axis=1)])


def _best_candidate(
    problem: Problem,
    state: State,
    switch: int,
    members: Indices,
    convex_cost: ConvexCost,
    ideal: Floats,
    count: int,
) -> int:
    """The slot of the cheapest among the switch's own candidate and the free ones nearest `ideal`."""
    assert problem.candidates is not None
    slots = np.append(state.slots[switch], nearest_slots(problem, ideal, count, state.slots)[:count])
    places = problem.candidates[slots - len(problem.existing)]
    costs = costs_at(convex_cost, problem.geometry.offsets(state.switches[switch], places))
    terms, load = problem.terms, problem.loads[members].sum()
    costs += terms.costs[slots] + load * terms.load_costs[slots]
    costs += problem.load_penalty * np.maximum(load - terms.capacities[slots], 0)
    return int(slots[costs.argmin()])


def _best_allowed(
    problem: Problem, at: Floats, convex_cost: ConvexCost, ideal: Floats, exact: bool
) -> Floats:
    """The ideal place if it is allowed, or else the best that a compass search along the edges finds."""
    geometry, area = problem.geometry, problem.area
    assert area is not None
    nearest = area.nearest(ideal[None])[0]
    if (nearest == ideal).all():
        return ideal
    best, center, step = at, ideal, 1.5 * float(geometry.lengths(ideal, nearest[None])[0])
    for _ in range(60 if exact else 2):
        probes = area.nearest(np.array([geometry.travel(center, step * direction) for direction in _COMPASS]))
        probes = np.vstack([best, nearest, probes])
        choice = costs_at(convex_cost, geometry.offsets(at, probes)).argmin()
        best = center = probes[choice]
        step *= 1.0 if choice and exact else 0.35
        if step < 1e-8 * problem.extent:
            break
    return best
