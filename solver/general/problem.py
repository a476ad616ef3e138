"""A problem of several switches under any cost model, and one layout for it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Floats, Indices, Points
from solver.general.ground import Ground


@dataclass(frozen=True, eq=False)
class Problem:
    ground: Ground
    points: Points
    weights: Floats
    power: float  # infinite for the largest weight × distance
    existing: int  # so many of the first switches cannot move

    @cached_property
    def stretch(self) -> Floats:
        """A link's cost is (stretch × length) to the power, which can be compared without raising it."""
        if self.power == math.inf:
            return self.weights
        return self.weights ** (1 / max(self.power, 1.0))


@dataclass(slots=True, eq=False)
class State:
    switches: Points
    lengths: Floats  # from each switch to each site
    owner: Indices

    @classmethod
    def of(cls, problem: Problem, switches: Points) -> "State":
        lengths = np.array([problem.ground.lengths(at, problem.points) for at in switches])
        return cls(switches.copy(), lengths, lengths.argmin(axis=0))

    def copy(self) -> "State":
        return State(self.switches.copy(), self.lengths.copy(), self.owner.copy())

    def move(self, problem: Problem, switch: int, at: Floats) -> None:
        self.switches[switch], self.lengths[switch] = at, problem.ground.lengths(at, problem.points)

    @property
    def links(self) -> Floats:
        return self.lengths[self.owner, np.arange(len(self.owner))]


def sizes(problem: Problem, state: State) -> Floats:
    """Each link's cost, or for a power above 1 the root of it."""
    return problem.stretch * (state.links if problem.power >= 1 else state.links**problem.power)


def score(problem: Problem, state: State, sharpness: float = math.inf) -> float:
    """The logarithm of the cost's root. A finite sharpness lets the switches other than the dearest count."""
    power, links = max(problem.power, 1.0), sizes(problem, state)
    if (largest := links.max()) == 0:
        return -math.inf
    each: Floats = np.zeros(len(state.switches))
    if power == math.inf:
        np.maximum.at(each, state.owner, links / largest)
    else:
        each = np.asarray(np.bincount(state.owner, (links / largest) ** power) ** (1 / power))
    return math.log(largest * np.linalg.norm(each / each.max(), min(power, sharpness)) * each.max())
