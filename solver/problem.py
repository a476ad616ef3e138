"""The general location-allocation problem: any cost model and any rules.

A rule that is not set has a value that binds nothing.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol, Self

import numpy as np
import scipy  # loads its parts on first use, which the command line may never need

from solver.geometry import Geometry
from solver.runtime.arrays import Flags, Floats, Indices, Points
from solver.weber.cutting_plane import STEEP

# A broken rule is priced this many times above anything that it could save.
_PENALTY_FACTOR = 100.0


class Bands(NamedTuple):
    """A piecewise linear cost per unit of weight, for the sites of one tier."""

    sites: Indices
    lengths: Floats  # from 0 to beyond any link
    costs: Floats


class Terms(NamedTuple):
    """The capacity, fixed cost and cost per unit of load of each place for a switch.

    There is one entry, or slot, for each existing switch, then for each candidate, and last for a switch
    anywhere else.
    """

    capacities: Floats
    costs: Floats
    load_costs: Floats


class Area(Protocol):
    """The region in which a switch may be built."""

    def nearest(self, points: Points) -> Points:
        """Each point itself where building is allowed, otherwise about the nearest point where it is."""


class Backbone(NamedTuple):
    """The trunks that join the switches: their price per unit of length, and a ring or else a tree."""

    price: float
    ring: bool


@dataclass(frozen=True, eq=False)
class Problem:
    """The sites, the cost model and the rules, with the penalties that price a broken rule."""

    geometry: Geometry
    points: Points
    weights: Floats  # for one link
    loads: Floats  # that each link brings to its switch
    dual: Flags  # the sites that link to two different switches
    existing: Points  # these are the first switches of every layout
    terms: Terms
    power: float = 1.0  # infinite for the largest weight × distance
    bands: tuple[Bands, ...] = ()
    reach: float = math.inf
    separation: float = 0.0  # between the two switches of a dual-homed site
    candidates: Points | None = None
    area: Area | None = None
    backbone: Backbone | None = None

    @classmethod
    def without_rules(
        cls, geometry: Geometry, points: Points, weights: Floats, existing: Points, power: float
    ) -> Self:
        unlimited, nothing = np.full(len(existing) + 1, np.inf), np.zeros(len(existing) + 1)
        single = np.zeros(len(points), np.bool_)
        return cls(
            geometry, points, weights, weights, single, existing, Terms(unlimited, nothing, nothing), power
        )

    @property
    def steep(self) -> bool:
        """Whether layouts are compared by the root of their cost, which nothing can then be added to."""
        return self.power > STEEP

    @cached_property
    def limited(self) -> bool:
        """Whether any switch has a capacity."""
        return bool(np.isfinite(self.terms.capacities).any())

    @cached_property
    def by_length(self) -> bool:
        """Whether a site's nearest switch is always its cheapest."""
        return not self.separation and not np.ptp(self.terms.load_costs)

    @cached_property
    def places_freely(self) -> bool:
        """Whether a switch's best place depends on nothing but the weights of its sites."""
        confined = self.candidates is not None or self.area is not None or self.reach < math.inf
        return not (confined or self.bands or self.separation or self.backbone)

    @cached_property
    def root_weights(self) -> Floats:
        """The weights' roots: under a steep power a link costs (root weight × length) to that power."""
        return self.weights if self.power == math.inf else self.weights ** (1 / self.power)

    @cached_property
    def extent(self) -> float:
        """An upper bound on the length of any link of a sensible layout."""
        places = [self.points, self.existing, *([] if self.candidates is None else [self.candidates])]
        return (
            2 * float(self.geometry.lengths(self.points[0], np.vstack(places)).max()) + self.separation or 1.0
        )

    @cached_property
    def cost_range(self) -> float:
        """An upper bound on the difference in cost between any two layouts."""
        links = 2 * float(self.link_costs(np.full(len(self.points), self.extent)).sum())
        trunks = 0.0 if self.backbone is None else self.backbone.price * self.extent * len(self.points)
        own = (
            np.ptp(self.terms.costs) * len(self.terms.costs)
            + 2 * np.ptp(self.terms.load_costs) * self.loads.sum()
        )
        return links + trunks + float(own) or 1.0

    @cached_property
    def length_penalty(self) -> float:
        """The penalty for a unit of length beyond the reach, or short of the separation."""
        return _PENALTY_FACTOR * self.cost_range / self.extent

    @cached_property
    def load_penalty(self) -> float:
        """The penalty for a unit of load beyond a capacity."""
        carried = self.loads[self.loads > 0]
        return _PENALTY_FACTOR * self.cost_range / float(carried.sum()) if len(carried) else 0.0

    @cached_property
    def convex_prices(self) -> list[tuple[Flags, Floats]]:
        """For each tier, its sites, and from each band prices that only rise outward and fall inward."""
        found = []
        for sites, breaks, levels in self.bands:
            prices = np.diff(levels) / np.diff(breaks)
            outward = np.triu(np.ones((len(prices), len(prices)), np.bool_))
            rising = np.maximum.accumulate(np.where(outward, prices, 0.0), axis=1)
            falling = np.minimum.accumulate(np.where(outward.T, prices, np.inf)[:, ::-1], axis=1)[:, ::-1]
            found.append((np.isin(np.arange(len(self.points)), sites), np.where(outward, rising, falling)))
        return found

    @cached_property
    def candidate_tree(self) -> "scipy.spatial.KDTree":
        return scipy.spatial.KDTree(
            self.geometry.in_space(self.points if self.candidates is None else self.candidates)
        )

    def link_costs(self, lengths: Floats) -> Floats:
        """The cost of each site's link at these lengths. Under a steep power these are roots."""
        if self.steep:
            return self.root_weights * lengths
        costs = self.weights * (lengths if self.power == 1 else lengths**self.power)
        for sites, breaks, levels in self.bands:
            costs[sites] = self.weights[sites] * np.interp(lengths[sites], breaks, levels)
        return costs

    def charges(self, lengths: Floats, slot: int) -> Floats:
        """All that each site would add by linking to a switch with these terms, penalties included."""
        charges = self.link_costs(lengths)
        if load_cost := self.terms.load_costs[slot]:
            charges += load_cost * self.loads
        if self.reach < math.inf:
            charges += self.length_penalty * np.maximum(lengths - self.reach, 0)
        return charges
