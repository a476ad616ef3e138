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


class Costs(NamedTuple):
    """A problem's costs and rules, without its geometry, as flat arrays for the kernels.

    Shapes: `weights`, `rates`, `loads`, `dual`, `reaches`, `tiers` (sites,); `bands` (tiers, bands, 2);
    `terms` (slots, 3).
    """

    weights: Floats
    rates: Floats  # the weights, or under a steep power their roots
    loads: Floats
    dual: Flags
    reaches: Floats
    tiers: Indices  # each site's row of `bands`, or -1
    bands: Floats  # where each band starts, and its price; a short tariff repeats its last band
    terms: Floats  # the capacity, fixed cost and cost per unit of load
    fixed: int  # the number of existing switches
    most_links: int  # of any one site
    power: float
    norm: float
    extent: float
    separation: float
    trunk_price: float
    length_penalty: float
    load_penalty: float
    ring: bool
    limited: bool
    coupled: bool  # switches pull or push each other
    by_charge: bool  # the allocation needs each link's charge, and not just its length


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
    exempt: Flags | None = None  # the sites to which the reach does not apply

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
    def reaches(self) -> Floats:
        """The longest link that each site may have."""
        reaches = np.full(len(self.points), float(self.reach))
        return reaches if self.exempt is None else np.where(self.exempt, np.inf, reaches)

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
    def costs(self) -> Costs:
        """Copies in the same types for every problem, so that a kernel is compiled only once."""
        tiers = np.full(len(self.points), -1, np.int64)
        bands = np.empty((len(self.bands), max((len(each.lengths) - 1 for each in self.bands), default=1), 2))
        for tier, (sites, breaks, levels) in enumerate(self.bands):
            own = np.column_stack([breaks[:-1], np.diff(levels) / np.diff(breaks)])
            tiers[sites], bands[tier], bands[tier, : len(own)] = tier, own[-1], own
        return Costs(
            weights=np.array(self.weights, float),
            rates=np.array(self.root_weights if self.steep else self.weights, float),
            loads=np.array(self.loads, float),
            dual=np.array(self.dual),
            reaches=self.reaches,
            tiers=tiers,
            bands=bands,
            terms=np.array(np.column_stack(self.terms), float, order="C"),
            fixed=len(self.existing),
            most_links=1 + bool(self.dual.any()),
            power=float(self.power),
            norm=float(self.geometry.norm),
            extent=float(self.extent),
            separation=float(self.separation),
            trunk_price=float(self.backbone.price if self.backbone else 0),
            length_penalty=float(self.length_penalty),
            load_penalty=float(self.load_penalty),
            ring=bool(self.backbone and self.backbone.ring),
            limited=self.limited,
            coupled=bool(self.separation or self.backbone),
            by_charge=self.limited or not self.by_length,
        )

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
            charges += self.length_penalty * np.maximum(lengths - self.reaches, 0)
        return charges
