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
    switches: Points
    slots: Indices  # each switch's entry in the problem's terms
    lengths: Floats  # from each switch to each site
    charges: Floats  # for each of those links
    gaps: Floats  # between switches
    allocation: Indices  # two rows: each site's switch, and its second one or -1
    trunks: Indices  # pairs of switches
    tolls: Floats  # per unit of load at each switch, which steer the assignment under capacities

    @classmethod
    def of(cls, problem: Problem, switches: Points, slots: Indices) -> Self:
        """With nothing linked yet."""
        count, size = len(switches), len(problem.points)
        tables = np.empty((count, size)), np.empty((count, size)), np.zeros((count, count))
        unlinked = np.full((2, size), -1), np.empty((0, 2), np.int64), np.zeros(count)
        state = cls(switches.copy(), slots.copy(), *tables, *unlinked)
        for switch in range(count):
            state.move(problem, switch, switches[switch], slots[switch])
        return state

    def copy(self) -> Self:
        """Homes and trunks are shared, since a step replaces them whole."""
        changing = ("switches", "slots", "lengths", "charges", "gaps", "tolls")
        return replace(self, **{name: getattr(self, name).copy() for name in changing})

    def move(self, problem: Problem, switch: int, at: Floats, slot: int) -> None:
        self.switches[switch], self.slots[switch] = at, slot
        self.lengths[switch] = problem.geometry.lengths(at, problem.points)
        self.charges[switch] = problem.charges(self.lengths[switch], slot)
        if problem.separation or problem.backbone:
            self.gaps[switch] = self.gaps[:, switch] = problem.geometry.lengths(at, self.switches)

    def links(self) -> tuple[Indices, Indices]:
        """The switch and the site of every link."""
        linked = np.flatnonzero(self.allocation.ravel() >= 0)
        return self.allocation.ravel()[linked], linked % self.allocation.shape[1]


class Score(NamedTuple):
    value: float  # the cost; under a steep power, its root
    moving: float  # the part of the cost that depends on lengths
    penalty: float  # for broken rules

    @property
    def rank(self) -> tuple[float, float]:
        """Any layout that meets the rules comes before any that does not."""
        return self.penalty, self.value


def score(problem: Problem, state: State, sharpness: float = math.inf) -> Score:
    """Under a steep power, a finite sharpness lets the switches other than the dearest count."""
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
        too_close = float(np.maximum(problem.separation - state.gaps[first, second], 0).sum())
    if problem.backbone:
        trunks = problem.backbone.price * float(state.gaps[tuple(state.trunks.T)].sum())
    paid = float(charges.sum()) + trunks - problem.length_fine * too_long
    moving = max(paid - float(terms.load_costs[state.slots] @ loads), 0.0)
    fines = problem.load_fine * too_full + problem.length_fine * (too_long + too_close)
    return Score(paid + float(terms.costs[state.slots].sum()), moving, fines)


def _root(roots: Floats, switch: Indices, power: float, sharpness: float) -> float:
    if (largest := roots.max()) == 0:
        return 0.0
    each: Floats = np.zeros(switch.max() + 1)
    if power == math.inf:
        np.maximum.at(each, switch, roots / largest)
    else:
        each = np.asarray(np.bincount(switch, (roots / largest) ** power) ** (1 / power))
    return float(largest * each.max() * np.linalg.norm(each / each.max(), min(power, sharpness)))
