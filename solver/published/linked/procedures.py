"""The two procedures of Lee's paper, as published. They share one loop."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.published.linked.network import Network, lengths
from solver.runtime.arrays import Points

# Both are shares of the sites' extent. Lee gives no value for the root of epsilon.
_SMOOTHING = 1e-4
_COINCIDENT = 1e-12
_MOST_ITERATIONS = 2_000


@dataclass(frozen=True, slots=True)
class Procedure:
    """One of Lee's procedures: its step, and the smoothing of its cost."""

    step: Callable[[Network, Points], Points]  # from the links' offsets to each switch's move
    smoothing: float  # of the cost that it minimises


@dataclass(frozen=True, slots=True, eq=False)
class Descent:
    """Where a procedure stopped, at what cost, and after how many iterations."""

    switches: Points
    cost: float
    iterations: int


def gradient_step(network: Network, offsets: Points) -> Points:
    """The modified gradient procedure: along Kuhn's gradient (eq. 7) by the step of eq. 12."""
    distances = lengths(offsets)
    apart = distances > _COINCIDENT * network.extent
    stiffness = np.divide(network.weights, distances, out=np.zeros_like(distances), where=apart)
    pull = network.pull(stiffness, offsets)
    strength = lengths(pull)
    # What a switch stands on holds it back by its weight.
    left = np.maximum(strength - network.total(network.weights * ~apart), 0)
    if not left.any():
        return np.zeros_like(pull)
    left_share = left / left.max()
    step = (left_share @ left_share) / (network.total(stiffness) @ left_share**2)
    return np.asarray(step * pull * (left / np.where(left > 0, strength, 1))[:, None])


def hyperboloid_step(network: Network, offsets: Points) -> Points:
    """The hyperboloid approximation procedure: Weiszfeld's step with each d as sqrt(d² + epsilon)."""
    stiffness = network.weights / np.hypot(lengths(offsets), _SMOOTHING * network.extent)
    return network.pull(stiffness, offsets) / network.total(stiffness)[:, None]


PROCEDURES = {
    "hyperboloid": Procedure(hyperboloid_step, _SMOOTHING),
    "gradient": Procedure(gradient_step, 0.0),
}


def descend(network: Network, start: Points, procedure: Procedure, tolerance: float = 1e-6) -> Descent:
    """Step until what the procedure minimises falls by less than this share of itself (Lee's step 6)."""
    smoothing = procedure.smoothing * network.extent
    switches, offsets, iterations = start, network.offsets(start), 0
    value = network.smoothed_cost(offsets, smoothing)
    while network.extent and iterations < _MOST_ITERATIONS:
        iterations += 1
        moved = network.geometry.travel(switches, procedure.step(network, offsets))
        offsets = network.offsets(moved)
        before, value = value, network.smoothed_cost(offsets, smoothing)
        if value < before:
            switches = moved
        if before - value <= tolerance * before:
            break
    return Descent(switches, network.cost(switches), iterations)
