"""Lower bounds on the length of any tree, or any ring, that passes through given points in space."""

import math

import numpy as np
import scipy  # loads its parts on first use, which the command line may never need

from solver.constrained.backbone import tree_of
from solver.runtime.arrays import Floats, Indices, Points
from solver.runtime.jit import kernel

_STEINER_RATIO = 0.824  # proven for the plane (Chung and Graham 1985)
_MOST_TERMINALS = 12  # of the branch and bound
_MOST_TOPOLOGIES = 20_000
_STEPS = 150  # for one topology
_CLOSE = 0.995  # a topology whose bound is this share of the shortest tree found is pruned
_ASCENT_STEPS = 60
_ASCENT_PAIRS = 3_000_000


def tree_bound(points: Points) -> float:
    """No connected network through these points is shorter, wherever else it may branch."""
    if len(points) < 3:
        return float(np.linalg.norm(points[0] - points[-1]))
    points = points - points.mean(axis=0)
    # A projection stretches nothing.
    flat = points @ np.linalg.eigh(points.T @ points)[1][:, -2:]
    bound = _STEINER_RATIO * _spanning_length(spacings_of(flat))
    if not bound or len(points) > 2 * _MOST_TERMINALS:
        return bound
    # Far-flung terminals first, so that short topologies are already long enough to prune.
    spacings = spacings_of(points)
    order = [int(spacings.max(axis=1).argmax())]
    while len(order) < min(len(points), _MOST_TERMINALS) and (away := spacings[order].min(axis=0)).any():
        order.append(int(away.argmax()))
    spanning = _spanning_length(spacings[np.ix_(order, order)])
    return spanning if len(order) < 3 else max(bound, spanning * _steiner_bound(points[order] / spanning))


def ring_bound(points: Points) -> float:
    """No closed route through these points is shorter: Held and Karp's bound, by subgradient steps."""
    spacings, count = spacings_of(points), len(points)
    if count <= 3:
        return float(spacings[np.arange(count), np.arange(count) - 1].sum())
    multipliers, best, step = np.zeros(count), 0.0, 0.3 * _spanning_length(spacings) / count
    steps = min(_ASCENT_STEPS, 5 + _ASCENT_PAIRS // count**2)
    for _ in range(steps):
        costs = spacings + multipliers + multipliers[:, None]
        # A 1-tree: a spanning tree of all points but the first, and the first one's two cheapest edges.
        first = np.column_stack([[0, 0], 1 + np.argpartition(costs[0, 1:], 1)[:2]])
        edges = np.vstack([first, 1 + tree_of(costs[1:, 1:].copy())])
        best = max(best, float(costs[edges[:, 0], edges[:, 1]].sum() - 2 * multipliers.sum()))
        if not (excess := np.bincount(edges.ravel()) - 2).any():
            break
        multipliers, step = multipliers + step * excess, step * 0.03 ** (1 / steps)
    return best


def spacings_of(points: Points) -> Floats:
    return np.asarray(scipy.spatial.distance.cdist(points, points))


def _spanning_length(spacings: Floats) -> float:
    edges = tree_of(spacings)
    return float(spacings[edges[:, 0], edges[:, 1]].sum())


@kernel
def _steiner_bound(terminals: Points) -> float:
    """A bound on the Steiner minimal tree, by branch and bound over full topologies (Smith 1992).

    The terminals' spanning tree must have length 1. Each next terminal is joined to the middle of every edge
    in turn, which never shortens a tree. Terminal 0 is the root, node `count + t` is the Steiner point that
    came with terminal t, and `parents` holds the edges.

    Shapes: `terminals` (count, 3), with 3 or more.
    """
    count = len(terminals)
    parents, nodes = np.full((count, 2 * count), -1), np.zeros((count, 2 * count, 3))
    for t in range(count):
        for axis in range(3):
            nodes[1, t, axis] = terminals[t, axis]
    parents[1, 1] = 0
    tried, scratch, order = np.zeros(count, np.int64), np.zeros((2 * count, 6)), np.zeros(2 * count, np.int64)
    shortest, bound, work, t = 1.0, 1.0, 0, 2
    while t >= 2:
        below = tried[t]
        if below == 2 * count:
            t -= 1
            continue
        tried[t] += 1
        above = parents[t - 1, below]
        if above < 0:
            continue
        for node in range(2 * count):
            parents[t, node] = parents[t - 1, node]
            for axis in range(3):
                nodes[t, node, axis] = nodes[t - 1, node, axis]
        parents[t, count + t], parents[t, below], parents[t, t] = above, count + t, count + t
        for axis in range(3):
            nodes[t, count + t, axis] = (
                nodes[t, above, axis] + nodes[t, below, axis] + nodes[t, t, axis]
            ) / 3
        last, work = t == count - 1, work + 1
        final = last or work > _MOST_TOPOLOGIES
        low, high = _shorten(parents[t], nodes[t], _CLOSE * shortest, final, order, scratch)
        if last:
            shortest = min(shortest, high)
        if final or low >= _CLOSE * shortest:
            bound = min(bound, low)
        else:
            t += 1
            tried[t] = 0
    return bound


@kernel
def _shorten(
    parents: Indices, nodes: Points, enough: float, final: bool, order: Indices, scratch: Floats
) -> tuple[float, float]:
    """Move a topology's Steiner points in place. Returns a bound on its least length, and its length.

    Each step makes every edge a spring as stiff as it is short, and solves for the equilibrium. The forces
    then balance at each Steiner point, so scaled to at most 1 they are a solution of the dual. It ends once
    the bound is `enough`, or unless `final`, once the length is less.

    Shapes: `parents`, `order` (2 × terminals,); `nodes` (2 × terminals, 3); `scratch` (2 × terminals, 6).
    """
    count, size = len(parents) // 2, _from_the_root(parents, order)
    # For each node: its children's pull (three axes) and stiffness, then its own edge's stiffness and length.
    low, high = 0.0, np.inf
    for node in order[1:size]:
        scratch[node, 5] = _edge_length(nodes, node, parents[node])
    for _ in range(_STEPS):
        for node in order[:size]:
            scratch[node, 0] = scratch[node, 1] = scratch[node, 2] = scratch[node, 3] = 0.0
        for row in range(size - 1, 0, -1):
            node = order[row]
            scratch[node, 4] = stiffness = 1 / (scratch[node, 5] + 1e-6)
            share = stiffness if node < count else stiffness / (stiffness + scratch[node, 3])
            for axis in range(3):
                scratch[parents[node], axis] += share * (
                    nodes[node, axis] if node < count else scratch[node, axis]
                )
            scratch[parents[node], 3] += share * (1.0 if node < count else scratch[node, 3])
        high, energy, strongest = 0.0, 0.0, 1e-300
        for node in order[1:size]:
            stiffness = scratch[node, 4]
            for axis in range(3 if node >= count else 0):
                pull = scratch[node, axis] + stiffness * nodes[parents[node], axis]
                nodes[node, axis] = pull / (stiffness + scratch[node, 3])
            scratch[node, 5] = length = _edge_length(nodes, node, parents[node])
            high, energy = high + length, energy + stiffness * length * length
            strongest = max(strongest, stiffness * length)
        low = max(low, energy / strongest - 1e-7)
        if low >= enough or (high < enough and not final):
            break
    return low, high


@kernel
def _from_the_root(parents: Indices, order: Indices) -> int:
    """Write the tree's nodes to `order`, each after its parent. Returns how many there are.

    Shapes: `parents`, `order` (2 × terminals,).
    """
    order[0], size, done = 0, 1, 0
    while done < size:
        if done == 0 or order[done] >= len(parents) // 2:
            for node in range(len(parents)):
                if parents[node] == order[done]:
                    order[size] = node
                    size += 1
        done += 1
    return size


@kernel
def _edge_length(nodes: Points, a: int, b: int) -> float:
    """The distance between two nodes.

    Shapes: `nodes` (nodes, 3).
    """
    x, y, z = nodes[a, 0] - nodes[b, 0], nodes[a, 1] - nodes[b, 1], nodes[a, 2] - nodes[b, 2]
    return math.sqrt(x * x + y * y + z * z)
