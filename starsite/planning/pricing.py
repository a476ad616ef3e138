"""Distances and prices in the user's terms. The search shares none of this, so it checks the search."""

import numpy as np

from geo import geodesic, vh
from starsite.model.checks import Floats, Indices
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.model.tariff import METERS_PER_UNIT

# These leave room for the largest rates and for sums. Only a what-if far from the plan reaches the cap.
_MOST_DIGITS = 240
_DEAREST = 1e265


def rates(scenario: Scenario) -> Floats:
    """What each site pays per unit of distance, redundancy included."""
    sites, tariff = scenario.sites, scenario.cost_model.tariff
    units = scenario.units or tariff.units
    conversion = METERS_PER_UNIT[units] / METERS_PER_UNIT[tariff.units]
    single = _per_site(sites, sites.weights, {tier.name: tier.price * conversion for tier in tariff.tiers})
    return single * (1 + sites.redundant)


def loads(scenario: Scenario) -> Floats:
    sites, tiers = scenario.sites, scenario.cost_model.tariff.tiers
    return _per_site(sites, sites.volumes, {tier.name: tier.bandwidth for tier in tiers})


def _per_site(sites: Sites, untiered: Floats, per_circuit: dict[str, float]) -> Floats:
    values = untiered.copy()
    for name, value in per_circuit.items():
        chosen = sites.tiers == name
        values[chosen] = value * sites.circuits[chosen]
    return values


def grid_positions(sites: Sites) -> Floats:
    """Each site's V and H: as given where the user gave them, since that is what a carrier bills by."""
    return np.where(np.isnan(sites.vh), vh.to_vh(sites.positions), sites.vh)


def link_lengths(scenario: Scenario, site: Indices, positions: Floats) -> Floats:
    """Distances from sites to positions. `site` broadcasts against all but the last axis of `positions`."""
    sites = scenario.sites
    if scenario.distance == "plane":
        return _straight(sites.positions[site] - positions, scenario.cost_model.norm)
    if scenario.distance == "vh":
        steps = _straight(grid_positions(sites)[site] - vh.to_vh(positions))
        # A switch on a site comes back from latitude and longitude a hair away from it.
        steps = np.where(steps < 1e-6, 0.0, steps)
        return steps * (
            vh.MILES_PER_UNIT * METERS_PER_UNIT["mi"] / METERS_PER_UNIT[scenario.cost_model.units]
        )
    return geodesic.distance(sites.positions[site], positions) / METERS_PER_UNIT[scenario.cost_model.units]


def link_costs(scenario: Scenario, site: Indices, lengths: Floats) -> Floats:
    """What links of these lengths cost for these sites. The two arrays broadcast."""
    if (power := scenario.cost_model.power) != 1:
        with np.errstate(over="ignore"):
            lengths = np.minimum((lengths / scenario.yardstick) ** power, _DEAREST)
    return rates(scenario)[site] * lengths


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


def _straight(offsets: Floats, norm: float = 2.0) -> Floats:
    if norm == 2:
        return np.asarray(np.hypot(offsets[..., 0], offsets[..., 1]))
    longer, shorter = np.abs(offsets).max(axis=-1), np.abs(offsets).min(axis=-1)
    return np.asarray(longer * (1 + (shorter / np.where(longer > 0, longer, 1)) ** norm) ** (1 / norm))
