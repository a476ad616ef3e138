"""One layout of a problem, and what it costs."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from solver.problem import Problem
from solver.runtime.arrays import Floats, Indices, Points

FREE = -1  # the slot of a switch that is neither existing nor on a candidate


@dataclass(slots=True, eq=False)
class State:
    """A layout under search: its switches, allocation and trunks, with the lengths and costs cached."""

    switches: Points
    slots: Indices  # each switch's entry in the problem's terms
    lengths: Floats  # from each switch to each site
    charges: Floats  # for each of those links
    spacings: Floats  # the distances between switches
    allocation: Indices  # two rows: each site's switch, and its second one or -1
    trunks: Indices  # pairs of switches
    capacity_duals: Floats  # per unit of load at each switch; they steer the allocation under capacities

    @classmethod
    def of(cls, problem: Problem, switches: Points, slots: Indices) -> Self:
        """A state with these switches, and nothing linked yet."""
        count, size = len(switches), len(problem.points)
        tables = np.empty((count, size)), np.empty((count, size)), np.zeros((count, count))
        unlinked = np.full((2, size), -1), np.empty((0, 2), np.int64), np.zeros(count)
        state = cls(switches.copy(), slots.copy(), *tables, *unlinked)
        for switch in range(count):
            state.move(problem, switch, switches[switch], slots[switch])
        return state

    def copy(self) -> Self:
        """A copy that shares the allocation and the trunks, since a step replaces them whole."""
        changing = ("switches", "slots", "lengths", "charges", "spacings", "capacity_duals")
        return replace(self, **{name: getattr(self, name).copy() for name in changing})

    def move(self, problem: Problem, switch: int, at: Floats, slot: int) -> None:
        """Put a switch at a position and slot, and update its lengths and costs."""
        self.switches[switch], self.slots[switch] = at, slot
        self.lengths[switch] = problem.geometry.lengths(at, problem.points)
        self.charges[switch] = problem.charges(self.lengths[switch], slot)
        if problem.separation or problem.backbone:
            self.spacings[switch] = self.spacings[:, switch] = problem.geometry.lengths(at, self.switches)

    def links(self) -> tuple[Indices, Indices]:
        """The switch and the site of every link."""
        linked = np.flatnonzero(self.allocation.ravel() >= 0)
        return self.allocation.ravel()[linked], linked % self.allocation.shape[1]


class Score(NamedTuple):
    """A layout's cost, and its penalty for broken rules."""

    value: float  # the cost; under a steep power, its root
    distance_cost: float  # the part of the cost that depends on lengths
    penalty: float  # for broken rules

    @property
    def rank(self) -> tuple[float, float]:
        """The order of layouts: any feasible one comes before any infeasible one."""
        return self.penalty, self.value


def score(problem: Problem, state: State, sharpness: float = math.inf) -> Score:
    """A layout's cost and penalty.

    Under a steep power, a finite sharpness lets the switches other than the costliest count.
    """
    switch, site = state.links()
    charges, terms = state.charges[switch, site], problem.terms
    if problem.steep:
        root = _root(charges, switch, problem.power, sharpness)
        return Score(root, root, 0.0)
    loads = np.bincount(switch, problem.loads[site], len(state.slots))
    too_long = too_full = too_close = trunks = 0.0
    if problem.reach < math.inf:
        too_long = float(np.maximum(state.lengths[switch, site] - problem.reach, 0).sum())
    if problem.limited:
        too_full = float(np.maximum(loads - terms.capacities[state.slots], 0).sum())
    if problem.separation:
        first, second = state.allocation[:, problem.dual]
        too_close = float(np.maximum(problem.separation - state.spacings[first, second], 0).sum())
    if problem.backbone:
        trunks = problem.backbone.price * float(state.spacings[tuple(state.trunks.T)].sum())
    paid = float(charges.sum()) + trunks - problem.length_penalty * too_long
    distance_cost = max(paid - float(terms.load_costs[state.slots] @ loads), 0.0)
    penalties = problem.load_penalty * too_full + problem.length_penalty * (too_long + too_close)
    return Score(paid + float(terms.costs[state.slots].sum()), distance_cost, penalties)


def _root(roots: Floats, switch: Indices, power: float, sharpness: float) -> float:
    """The root of a steep cost from its links' roots, as a norm over the switches."""
    if (largest := roots.max()) == 0:
        return 0.0
    each: Floats = np.zeros(switch.max() + 1)
    if power == math.inf:
        np.maximum.at(each, switch, roots / largest)
    else:
        each = np.asarray(np.bincount(switch, (roots / largest) ** power) ** (1 / power))
    return float(largest * each.max() * np.linalg.norm(each / each.max(), min(power, sharpness)))
