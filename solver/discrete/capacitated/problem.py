"""A discrete location problem with capacities, and a layout for it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.discrete.table import DiscreteProblem
from solver.runtime.arrays import Floats, Indices


class Allocation(NamedTuple):
    places: Indices  # the open ones, rising
    links: Indices  # (sites, 2): each site's places, or -1 where it needs no second


@dataclass(frozen=True, slots=True, eq=False)
class CapacitatedProblem(DiscreteProblem):
    """Each link brings its site's whole load to its place. A link that is not allowed costs infinity.

    The number of places to open is either given, or free up to all of them.
    """

    loads: Floats  # (sites,)
    capacities: Floats  # (places,), finite

    def fits(self, allocation: Allocation) -> bool:
        sites, which = np.nonzero(allocation.links >= 0)
        carried = np.bincount(allocation.links[sites, which], self.loads[sites], len(self.capacities))
        return bool((carried <= self.capacities).all())
