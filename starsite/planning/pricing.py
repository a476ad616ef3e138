"""Distances and prices in the user's terms. The search shares none of this, so it checks the search."""

import numpy as np

from geo import geodesic, vh
from starsite.model.checks import Floats, Indices
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.model.tariff import METERS_PER_UNIT


def rates(scenario: Scenario) -> Floats:
    """What each site pays per unit of distance, redundancy included."""
    sites, tariff = scenario.sites, scenario.cost_model.tariff
    units = scenario.units or tariff.units
    conversion = METERS_PER_UNIT[units] / METERS_PER_UNIT[tariff.units]
    single = _per_site(sites, {tier.name: tier.price * conversion for tier in tariff.tiers})
    return single * (1 + sites.redundant)


def loads(scenario: Scenario) -> Floats:
    return _per_site(scenario.sites, {tier.name: tier.bandwidth for tier in scenario.cost_model.tariff.tiers})


def _per_site(sites: Sites, per_circuit: dict[str, float]) -> Floats:
    values = sites.weights.copy()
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
        return _straight(sites.positions[site] - positions)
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
    return rates(scenario)[site] * lengths


def _straight(offsets: Floats) -> Floats:
    return np.asarray(np.hypot(offsets[..., 0], offsets[..., 1]))
