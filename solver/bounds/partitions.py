"""The bound for a few sites under capacities: the cheapest partition of the sites, by dynamic programming.

A set of sites is a number, with one bit for each. Every set gets a quick bound on what a switch for it costs,
and those of the cheapest partition get a tight one, until that partition has no other.
"""

from typing import NamedTuple

import numpy as np

from solver.bounds.lagrangian import lower_bounds
from solver.distances import in_space
from solver.runtime.arrays import Floats, Indices, Points, Watcher
from solver.runtime.jit import kernel

MOST_SPLIT = 12  # sites
_ROUNDS = 30
_WEISZFELD_STEPS = 40
_ENOUGH = 1e-6  # the gap of a tight bound


class Groups(NamedTuple):
    """The sites, as `lower_bounds` takes them, and what a new switch for each set costs beside its links."""

    points: Points
    weights: Floats
    axes: Floats | None
    own_costs: Floats  # (sets,); infinite where the load does not fit


def subsets(size: int) -> Floats:
    """As (sets, sites): 1 for a member, and otherwise 0."""
    return (np.arange(2**size)[:, None] >> np.arange(size) & 1).astype(float)


def partition_bound(
    groups: Groups, count: int, existing: list[Floats], reach: float, watch: Watcher
) -> float:
    """For `count` new switches, and existing ones that each have a cost for every set."""
    points, members = in_space(groups.points), subsets(len(groups.weights))
    too_far = np.linalg.norm(points[:, None] - points, axis=2) > 2 * reach
    possible = np.isfinite(groups.own_costs) & ~(members @ too_far * members).any(axis=1)
    links, centers = np.full(len(members), np.inf), np.zeros((len(members), 3))
    links[possible], centers[possible] = _straight_bounds(points, members[possible] * groups.weights)
    tight = np.count_nonzero(members * groups.weights, axis=1) < 2
    for turn in range(_ROUNDS):
        watch(turn / _ROUNDS)
        bound, parts = _cheapest_partition([links + groups.own_costs] * count + existing)
        if not (loose := [part for part in parts[:count] if not tight[part]]):
            break
        for part in loose:
            weights, at = members[part] * groups.weights, centers[part]
            if groups.axes is not None:
                at = at / np.linalg.norm(at / groups.axes) if at.any() else points[weights.argmax()]
            found = max(lower_bounds(points, weights, at[None], axes=groups.axes, enough=_ENOUGH))
            links[part], tight[part] = max(links[part], found.cost), True
    return bound


def _straight_bounds(points: Points, weights: Floats) -> tuple[Floats, Points]:
    """For each row of weights, a bound on its Weber problem in space, and a good position.

    The cost is convex, so it falls no faster than its slope, and its optimum is within the farthest site.
    """
    origin = points.mean(axis=0)
    points, rows = points - origin, np.arange(len(weights))
    nearby, pulls = 1e-9 * float(np.abs(points).max()) or 1.0, weights
    for _ in range(_WEISZFELD_STEPS):
        at = pulls @ points / np.maximum(pulls.sum(axis=1, keepdims=True), 1e-300)
        pulls = weights / np.maximum(np.linalg.norm(at[:, None] - points, axis=2), nearby)
    bounds, centers = np.zeros(len(weights)), at.copy()
    # Weiszfeld's steps come slowly to an optimum on a site, so the site that pulls hardest is tried too.
    for trial in (at, points[pulls.argmax(axis=1)]):
        offsets = trial[:, None] - points
        lengths = np.linalg.norm(offsets, axis=2)
        pull = np.einsum("rs,rsa->ra", weights / np.where(lengths > 0, lengths, 1.0), offsets)
        slope = np.maximum(np.linalg.norm(pull, axis=1) - (weights * (lengths == 0)).sum(axis=1), 0)
        farthest = (lengths * (weights > 0)).max(axis=1)
        found = (weights * lengths).sum(axis=1) - (slope + 1e-12 * weights.sum(axis=1)) * farthest
        better = rows[found > bounds]
        bounds[better], centers[better] = found[better], trial[better]
    return bounds, centers + origin


def _cheapest_partition(tables: list[Floats]) -> tuple[float, list[int]]:
    """Each table is one switch's cost for every set. Returns the least total, and each switch's set."""
    least, choices = np.where(np.arange(len(tables[0])) == 0, 0.0, np.inf), []
    for table in tables:
        least, chosen = _add_switch(least, table)
        choices.append(chosen)
    left, parts = len(least) - 1, []
    for chosen in reversed(choices):
        parts.append(int(chosen[left]))
        left -= parts[-1]
    return float(least[-1]), parts[::-1]


@kernel
def _add_switch(least: Floats, table: Floats) -> tuple[Floats, Indices]:
    """Each set's least cost with one more switch, and the part that this one takes. Shapes: all (sets,)."""
    result, chosen = np.empty(len(least)), np.zeros(len(least), np.int64)
    for whole in range(len(least)):
        best, part = least[whole] + table[0], whole
        while part:
            if least[whole - part] + table[part] < best:
                best, chosen[whole] = least[whole - part] + table[part], part
            part = (part - 1) & whole
        result[whole] = best
    return result, chosen
