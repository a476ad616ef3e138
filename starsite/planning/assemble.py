"""Turn switch positions and an assignment into a priced, named Plan."""

from collections import Counter
from dataclasses import replace

import numpy as np

from geo import geodesic, places
from starsite.model.checks import Floats, Indices, name_some
from starsite.model.plan import Links, Network, Plan
from starsite.model.scenario import Scenario
from starsite.planning import pricing
from starsite.planning.found import Found


def assemble(scenario: Scenario, found: Found) -> Plan:
    positions, owner = found.positions, found.owner
    order = _reading_order(scenario, positions)
    positions, owner = positions[order], np.argsort(order)[owner]
    site = np.arange(len(owner))
    lengths = pricing.link_lengths(scenario, site, positions[owner])
    if scenario.cost_model.power != 1:
        scenario = replace(scenario, yardstick=pricing.yardstick(scenario, site, lengths))
    links = Links(
        site, owner, np.zeros(len(site), bool), lengths, pricing.link_costs(scenario, site, lengths)
    )
    loads = np.bincount(owner, pricing.loads(scenario), minlength=len(positions)).astype(float)
    network = Network(_names(scenario, positions), positions, loads, links)
    cost = float(pricing.total(scenario, links.cost))
    return Plan(scenario, network, cost, None, _warnings(scenario, network) + found.warnings)


def _reading_order(scenario: Scenario, positions: Floats) -> Indices:
    """Existing switches as given, then new ones from west to east, so that colours last through an edit."""
    fixed = scenario.existing_count
    across = positions[fixed:, 0]
    if scenario.sites.geographic:
        west, _, east, _ = geodesic.bounds(scenario.sites.positions)
        across = geodesic.wrap_longitude(across - (west + east) / 2)
    return np.concatenate([np.arange(fixed), fixed + np.lexsort((positions[fixed:, 1], across))])


def _names(scenario: Scenario, positions: Floats) -> tuple[str, ...]:
    fixed, existing = scenario.existing_count, scenario.rules.existing
    if scenario.sites.geographic:
        wanted = list(places.nearest_towns(positions[fixed:]).labels)
    else:
        wanted = [f"Switch {number + 1}" for number in range(fixed, len(positions))]
    names = [] if existing is None else list(existing.names)
    seen = Counter(names)
    for name in wanted:
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return tuple(names)


def _warnings(scenario: Scenario, network: Network) -> tuple[str, ...]:
    sites, tiered = scenario.sites, scenario.sites.tiered
    idle = np.bincount(network.links.switch, minlength=len(network.names)) == 0
    plain = ~tiered & scenario.in_money
    notes = [
        (tiered & (sites.weights != 1), "both a tier and a weight are given. The tier sets the price."),
        (
            plain,
            f"no tier, so the weight is taken as dollars a month per {scenario.units or 'unit of distance'}.",
        ),
        (~tiered & (sites.circuits != 1), "circuits count only with a tier. Multiply the weight instead."),
    ]
    warnings = [f"{name_some('Site', sites.names, chosen)}: {note}" for chosen, note in notes if chosen.any()]
    if idle.any():
        warnings.append(f"{name_some('Switch', np.array(network.names, object), idle)}: no site links there.")
    if scenario.yardstick != 1:
        warnings.append(f"At this power the cost is beyond any number, so it is given as {scenario.measure}.")
    if not pricing.rates(scenario).any():
        warnings.append("No site has a weight or a price above zero, so every plan costs nothing.")
    return (*sites.reading.warnings, *warnings)
