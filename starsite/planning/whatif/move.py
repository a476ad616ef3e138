"""What a plan would cost with one switch somewhere else. Every what-if figure is priced here."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from geo import geodesic
from starsite.model.checks import Flags, Floats, Indices
from starsite.model.costs.tariff import METERS_PER_UNIT
from starsite.model.errors import InputError
from starsite.model.plan import Plan
from starsite.model.rules.catalog import Rule
from starsite.model.scenario import Scenario
from starsite.model.sites import select_sites
from starsite.planning.evaluate.pricing import (
    link_costs,
    link_lengths,
    total,
    trunk_lengths,
)
from starsite.planning.whatif.grouping import Node

# Links priced in one go: a few tens of megabytes.
_CHUNK = 250_000

# Below these sizes, leaving sites out takes longer than pricing them.
_FEW_LINKS = 3_000
_FEW_POSITIONS = 16
_FEW_SITES = 2_000

_BILLING_STEP = 1.61  # a mile, in any units

# A geodesic is as long as its angle on a sphere, times a radius between these: the Earth's least and greatest
# radius of curvature, rounded outward. Angles take a fiftieth of the time.
_LEAST_RADIUS, _GREATEST_RADIUS = 6_330_000.0, 6_405_000.0  # metres


def keeps_allocation(scenario: Scenario) -> bool:
    """Whether what-ifs keep every link and trunk as it is, since the rules let no site choose by itself."""
    rules = scenario.rules
    # A reach alone leaves the choice free: a site's cheapest switch is within it if any switch is.
    coupling = {*rules.in_force} - {Rule.REACH, Rule.LATENCY}
    return rules.load_costs_differ or any(rule.about.couples_links for rule in coupling)


def cost_of_layout(plan: Plan, switches: Floats) -> float:
    """The exact total cost with the plan's switches at these positions."""
    scenario, network = plan.scenario, plan.network
    if not keeps_allocation(scenario):
        cheapest = _cheapest_links(scenario, np.arange(len(scenario.sites)), switches)
        return float(total(scenario, cheapest, network.costs.sum()))
    links, (first, second) = network.links, switches[network.trunks.ends.T]
    costs = link_costs(scenario, links.site, link_lengths(scenario, links.site, switches[links.switch]))
    trunks = (scenario.rules.backbone or 0.0) * trunk_lengths(scenario, first, second).sum()
    return float(total(scenario, costs, network.costs.sum() + trunks))


def shortest_links(scenario: Scenario, site: Indices, switches: Floats) -> Floats:
    """The length from each site to the nearest of these switches; infinite when there is none."""
    if len(switches) > 1 and _worth_filtering(scenario, site):
        return _shortest_geodesics(scenario, site, switches)
    shortest = np.full(len(site), np.inf)
    for rows in _chunks(np.arange(len(switches)), len(site)):
        shortest = np.minimum(shortest, link_lengths(scenario, site, switches[rows, None, :]).min(axis=0))
    return shortest


@dataclass(frozen=True, slots=True, eq=False)
class Move:
    """One switch set free, and the sites whose cost depends on where it goes."""

    scenario: Scenario
    site: Indices
    fallback: Floats  # each site's cheapest link to another switch; infinite when there is none
    settled: float = 0.0  # what everything else costs
    # Where its trunks lead. They are priced as further links, after those of the sites.
    trunk_ends: Floats = field(default_factory=lambda: np.empty((0, 2)))

    @classmethod
    def of(cls, plan: Plan, switch: int) -> "Move":
        scenario, network = plan.scenario, plan.network
        if not 0 <= switch < len(network.names):
            raise InputError(f"The switches are numbered 0 to {len(network.names) - 1}, not {switch}.")
        if keeps_allocation(scenario):
            return cls._holding(plan, switch)
        site = np.arange(len(scenario.sites))
        # The sites of the other switches already have their cheapest link.
        fallback = network.links.cost[site]
        own = site[network.links.switch[site] == switch]
        fallback[own] = _cheapest_links(scenario, own, np.delete(network.positions, switch, axis=0))
        return cls(scenario, site, fallback, float(network.costs.sum()))

    @classmethod
    def _holding(cls, plan: Plan, switch: int) -> "Move":
        scenario, network = plan.scenario, plan.network
        links, trunks = network.links, network.trunks
        moving = (links.switch == switch) & (
            link_costs(scenario, links.site, links.distance + 1) > links.cost
        )
        pulling = (trunks.ends == switch) & bool(scenario.rules.backbone)
        beside = network.costs.sum() + trunks.cost[~pulling.any(axis=1)].sum()
        ends = network.positions[trunks.ends[:, ::-1][pulling]]
        settled = float(total(scenario, links.cost[~moving], beside))
        return cls(scenario, links.site[moving], np.full(moving.sum() + len(ends), np.inf), settled, ends)

    @property
    def cost_without(self) -> float:
        """The total when no site uses the switch, which no position can exceed."""
        return float(self._total(self.fallback))

    def costs(self, positions: ArrayLike) -> Floats:
        """The total cost with the switch at each of `positions` [..., 2]."""
        flat = np.asarray(positions, dtype=float).reshape(-1, 2)
        costs = np.empty(len(flat))
        waiting = [(self, Node.covering(self.scenario.metric, flat))]
        while waiting:
            move, node = waiting.pop()
            if move._worth_narrowing(len(node.rows)):
                _, _, narrowed = move.bound_nodes(flat, node.children)
                waiting += zip(narrowed, node.children, strict=True)
                continue
            move = move._within_reach(flat[node.rows])
            for rows in _chunks(node.rows, len(move.site)):
                costs[rows] = move._total(move._prices(move._lengths(flat[rows])))
        return costs.reshape(np.shape(positions)[:-1])

    def bound_nodes(self, positions: Floats, nodes: Sequence[Node]) -> tuple[Floats, Floats, list["Move"]]:
        """For each node of `positions`: the cost at its center, a lower bound on the cost anywhere in it,
        and this move without the sites that the switch cannot win from there."""
        lengths = self._lengths(positions[[node.center for node in nodes]])
        least = self._least_prices(lengths, np.array([node.radius for node in nodes]))
        narrowed = [self._keeping(prices < self.fallback) for prices in least]
        return self._total(self._prices(lengths)), self._total(least), narrowed

    def bounds_beyond(self, position: Floats, distances: Floats) -> Floats:
        """A lower bound on the cost everywhere farther from `position` than each of `distances`."""
        shortest = np.maximum(
            self.scenario.cost_model.circuity * distances[:, None] - self._lengths(position[None]), 0
        )
        return self._total(self._prices(shortest))

    def _worth_narrowing(self, positions: int) -> bool:
        many = positions > _FEW_POSITIONS and positions * len(self.site) > _FEW_LINKS
        return many and bool(np.isfinite(self.fallback).any())

    def _within_reach(self, positions: Floats) -> "Move":
        """Without the sites that are plainly too far from all of a few positions."""
        scenario = self.scenario
        if not (
            len(positions) and _worth_filtering(scenario, self.site) and np.isfinite(self.fallback).any()
        ):
            return self
        meters = _LEAST_RADIUS * _angles(scenario, self.site, positions).min(axis=0)
        shortest = scenario.cost_model.circuity * meters / METERS_PER_UNIT[scenario.cost_model.units]
        return self._keeping(link_costs(scenario, self.site, shortest) < self.fallback)

    def _lengths(self, positions: Floats) -> Floats:
        lengths = link_lengths(self.scenario, self.site, positions[:, None, :])
        if not len(self.trunk_ends):
            return lengths
        return np.hstack([lengths, trunk_lengths(self.scenario, self.trunk_ends, positions[:, None, :])])

    def _prices(self, lengths: Floats) -> Floats:
        prices = link_costs(self.scenario, self.site, lengths[:, : len(self.site)])
        if not len(self.trunk_ends):
            return prices
        return np.hstack([prices, (self.scenario.rules.backbone or 0.0) * lengths[:, len(self.site) :]])

    def _least_prices(self, lengths: Floats, radii: Floats) -> Floats:
        # By the triangle inequality, moving the switch shortens no link by more than it moves.
        model = self.scenario.cost_model
        swings = model.circuity * (radii + _BILLING_STEP * model.billed_miles)
        return self._prices(np.maximum(lengths - swings[:, None], 0))

    def _total(self, prices: Floats) -> Floats:
        return total(self.scenario, np.minimum(prices, self.fallback), self.settled)

    def _keeping(self, kept: Flags) -> "Move":
        if kept.all():
            return self
        scenario, site = self.scenario, self.site[kept]
        # Pricing passes over all of a scenario's sites, however few are asked for.
        if len(scenario.sites) > max(_FEW_SITES, 4 * len(site)):
            scenario, site = replace(scenario, sites=select_sites(scenario.sites, site)), np.arange(len(site))
        settled = float(total(scenario, self.fallback[~kept], self.settled))
        return Move(scenario, site, self.fallback[kept], settled)


def _cheapest_links(scenario: Scenario, site: Indices, switches: Floats) -> Floats:
    if not len(switches):
        return np.full(len(site), np.inf)
    return link_costs(scenario, site, shortest_links(scenario, site, switches))


def _worth_filtering(scenario: Scenario, site: Indices) -> bool:
    return scenario.metric.curved and len(site) > _FEW_SITES


def _shortest_geodesics(scenario: Scenario, site: Indices, switches: Floats) -> Floats:
    """Only the switches that are nearest on a sphere, or almost, are measured."""
    shortest = np.full(len(site), np.inf)
    for rows in _chunks(np.arange(len(site)), len(switches)):
        angles = _angles(scenario, site[rows], switches)
        switch, row = np.nonzero(_LEAST_RADIUS * angles <= _GREATEST_RADIUS * angles.min(axis=0))
        np.minimum.at(shortest, rows[row], link_lengths(scenario, site[rows[row]], switches[switch]))
    return shortest


def _angles(scenario: Scenario, site: Indices, positions: Floats) -> Floats:
    """At the center of a sphere, from each position to each site."""
    chords = cdist(geodesic.unit_vectors(positions), geodesic.unit_vectors(scenario.sites.positions[site]))
    return np.asarray(2 * np.arcsin(np.minimum(chords / 2, 1)))


def _chunks(rows: Indices, sites: int) -> list[Indices]:
    size = max(1, _CHUNK // max(sites, 1))
    return [rows[start : start + size] for start in range(0, len(rows), size)]
