"""Branch and bound on the number of switches in a district.

The relaxation gives a district that needs 1.3 switches just that, and most of its gap comes from there. One
branch allows the district at most one switch, and the other gives it at least two.
"""

import heapq
import itertools

import numpy as np
import scipy  # loads its parts on first use, which the command line may never need

from solver.discrete.capacitated.bound import KnapsackAscent, Limit
from solver.runtime.arrays import Floats, Indices
from solver.runtime.budget import WorkMeter

_STEPS = 80  # of the ascent, before a branch is split
_USED = 0.02  # a place with a smaller share is no center of a district
_WHOLE = 0.03  # a number of switches this close to a whole one is not split
_SAMPLE = 200  # sites by which places are compared
_MOST_LINKS = 50_000_000  # in all the branches, each of which may hold lists of its own


class Branches:
    """The branches that may hold a better layout. The one with the lowest bound is split first."""

    def __init__(self, root: KnapsackAscent, costs: Floats) -> None:
        """Shapes: `costs` (places, sites)."""
        self._numbers = itertools.count()
        self._open = [(root.bound, next(self._numbers), root)]
        self._districts = _districts(costs, root.shares, root.problem.fixed)
        self.exhausted = not self._districts

    @property
    def bound(self) -> float:
        return self._open[0][0]

    @property
    def lowest(self) -> KnapsackAscent:
        return self._open[0][2]

    def split(self, cost: float, goal: float, meter: WorkMeter) -> None:
        """Split the lowest branch, or work on it if its districts have whole numbers of switches."""
        bound, _, ascent = heapq.heappop(self._open)
        counts = np.array([ascent.shares[places].sum() for places, _ in self._districts])
        fractions = np.abs(counts - counts.round())
        chosen = int(
            np.argmax(np.where(fractions > _WHOLE, fractions, 0) * [apart for _, apart in self._districts])
        )
        places, count = self._districts[chosen][0], int(counts[chosen])
        if fractions[chosen] > _WHOLE and len(self._open) * len(ascent.table.by_place.costs) < _MOST_LINKS:
            # The shares average layouts that keep the limits so far, so some of them keep each new one.
            parts = [
                ascent.limited(Limit(places, 0, count)),
                ascent.limited(Limit(places, count + 1, len(places))),
            ]
        else:
            parts, self.exhausted = [ascent], ascent.converged
        for part in parts:
            part.raise_bound(cost, goal, meter, 1.0, _STEPS)
            heapq.heappush(self._open, (max(bound, part.bound), next(self._numbers), part))


def _districts(costs: Floats, shares: Floats, fixed: int) -> list[tuple[Indices, float]]:
    """Nested sets of places, each with how far it lies from the rest.

    Places are alike when they cost the sites alike. Each joins the likest that the relaxation uses, and those
    are clustered by single linkage, which parts them at the widest gaps.
    """
    used = np.flatnonzero(shares[fixed:] > _USED)
    if len(used) < 2:
        return []
    sample = costs[fixed:, :: len(costs.T) // _SAMPLE + 1]
    sample = np.minimum(sample, 1.5 * sample.max(axis=0, where=np.isfinite(sample), initial=0.0))
    profiles = sample / np.maximum(sample.mean(axis=0), 1e-300)
    likest = scipy.spatial.distance.cdist(profiles, profiles[used]).argmin(axis=1)
    sets, found = [fixed + np.flatnonzero(likest == at) for at in range(len(used))], []
    for first, second, apart, _ in scipy.cluster.hierarchy.single(
        scipy.spatial.distance.pdist(profiles[used])
    ):
        found += [(sets[int(first)], apart), (sets[int(second)], apart)]
        sets.append(np.concatenate([sets[int(first)], sets[int(second)]]))
    return [
        (places, apart) for places, apart in [*found, (sets[-1], 2 * found[-1][1])] if len(places) and apart
    ]
