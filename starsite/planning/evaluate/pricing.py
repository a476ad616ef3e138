"""Distances and prices in the user's terms. The search shares none of this, so it checks the search."""

import numpy as np

from starsite.model.checks import Floats, Indices
from starsite.model.costs.tariff import METERS_PER_UNIT
from starsite.model.plan import Network
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites

# These leave room for the largest rates and for sums. Only a what-if far from the plan reaches the cap.
_MOST_DIGITS = 240
_DEAREST = 1e265


def tariff_units(scenario: Scenario) -> float:
    """How many of the tariff's units of distance are in one of the scenario's."""
    units = scenario.tariff.units
    return METERS_PER_UNIT[scenario.units or units] / METERS_PER_UNIT[units]


def rates(scenario: Scenario) -> Floats:
    """What each site's link costs per unit of distance, in the first mileage band."""
    sites, conversion = scenario.sites, tariff_units(scenario)
    prices = {tier.name: tier.price * conversion for tier in scenario.tariff.tiers}
    return _per_site(sites, sites.weights * scenario.rate, prices) * _doubling(scenario)


def circuits(scenario: Scenario) -> Floats:
    """How many circuits each site's link holds."""
    return scenario.sites.circuits * _doubling(scenario)


def fixed_total(scenario: Scenario) -> float:
    """The fixed charges of all the links, which no layout changes."""
    if not scenario.tariff_features:
        return 0.0
    charges = {tier.name: tier.fixed for tier in scenario.tariff.tiers}
    return float(
        _per_site(scenario.sites, np.zeros(len(scenario.sites)), charges)
        @ (_doubling(scenario) * (1 + scenario.dual))
    )


def _doubling(scenario: Scenario) -> Floats:
    """Without dual homing, both of a redundant site's circuits run in one link."""
    demand = 1.0 if scenario.demand is None else scenario.demand
    return np.where(scenario.sites.redundant & ~scenario.dual, 2.0, 1.0) * demand


def _per_site(sites: Sites, untiered: Floats, per_circuit: dict[str, float]) -> Floats:
    values = untiered.copy()
    for name, value in per_circuit.items():
        chosen = sites.tiers == name
        values[chosen] = value * sites.circuits[chosen]
    return values


def link_lengths(scenario: Scenario, site: Indices, positions: Floats) -> Floats:
    """As routed and billed. `site` broadcasts against all but the last axis of `positions`."""
    return _as_charged(scenario, scenario.metric.site_lengths(scenario.sites, site, positions))


def trunk_lengths(scenario: Scenario, first: Floats, second: Floats) -> Floats:
    return _as_charged(scenario, scenario.metric.lengths(first, second))


def separations(scenario: Scenario, network: Network) -> Floats:
    """The straight distance between the two switches of each site that has a backup link."""
    links = network.links
    first = network.positions[links.switch[links.site[links.backup]]]
    return scenario.metric.lengths(first, network.positions[links.switch[links.backup]])


def _as_charged(scenario: Scenario, straight: Floats) -> Floats:
    if scenario.cost_model.billed_miles:
        # Rounding the square up first, as carriers do, never changes the rounded root.
        straight = np.ceil(straight / scenario.metric.mile * (1 - 1e-11)) * scenario.metric.mile
    return straight * scenario.cost_model.circuity


def link_costs(scenario: Scenario, site: Indices, lengths: Floats) -> Floats:
    """What links of these lengths cost for these sites. The two arrays broadcast."""
    if (power := scenario.cost_model.power) != 1:
        with np.errstate(over="ignore"):
            lengths = np.minimum((lengths / scenario.yardstick) ** power, _DEAREST)
    costs = rates(scenario)[site] * lengths
    for tier in scenario.tariff.tiers:
        if tier.fixed or tier.bands:
            charged = circuits(scenario)[site] * (
                tier.fixed + tier.mileage_charge(lengths * tariff_units(scenario))
            )
            costs = np.where(scenario.sites.tiers[site] == tier.name, charged, costs)
    return costs


def total(scenario: Scenario, costs: Floats, beside: float = 0.0) -> Floats:
    """The cost of a plan with these links along the last axis, and others that come to `beside`."""
    if scenario.cost_model.minimax:
        return np.asarray(costs.max(axis=-1, initial=beside))
    return np.asarray(costs.sum(axis=-1) + beside)


def yardstick(scenario: Scenario, site: Indices, lengths: Floats) -> float:
    """1, or about the longest of these links if its cost would be too large or too small for a number."""
    longest = float(lengths[rates(scenario)[site] > 0].max(initial=0))
    if longest == 0 or abs(scenario.cost_model.power * np.log10(longest)) <= _MOST_DIGITS:
        return 1.0
    return float(f"{longest:.3g}")
