"""Turn switch positions and an assignment into a priced, named Plan."""

from collections import Counter
from dataclasses import replace

import numpy as np

from geo import geodesic, places
from starsite.model.checks import Floats, Indices
from starsite.model.plan import Links, Network, Plan, Trunks
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario
from starsite.planning.evaluate import pricing
from starsite.planning.evaluate.siting import listed_places
from starsite.planning.evaluate.solution import Solution
from starsite.planning.evaluate.warnings import plan_warnings

_ON_A_SITE = 0.05  # miles or kilometres


def assemble(scenario: Scenario, found: Solution) -> Plan:
    if scenario.switches != len(found.positions):
        scenario = replace(scenario, switches=len(found.positions))
    rules, fixed, order = scenario.rules, scenario.existing_count, _reading_order(scenario, found.positions)
    positions, numbers = found.positions[order], np.argsort(order)
    site, switch = np.arange(len(found.allocation)), numbers[found.allocation]
    if found.backup is not None:
        site = np.concatenate([site, np.flatnonzero(found.backup >= 0)])
        switch = np.concatenate([switch, numbers[found.backup[found.backup >= 0]]])
    lengths = pricing.link_lengths(scenario, site, positions[switch])
    if scenario.cost_model.power != 1:
        scenario = replace(scenario, yardstick=pricing.yardstick(scenario, site, lengths))
    backup = np.arange(len(site)) >= len(found.allocation)
    links = Links(site, switch, backup, lengths, pricing.link_costs(scenario, site, lengths))
    loads = np.bincount(switch, scenario.loads[site], minlength=len(positions)).astype(float)
    chosen = listed_places(scenario)
    if chosen is not None and found.listed is not None:
        chosen = chosen.select(found.listed[order[fixed:] - fixed])
    new = np.broadcast_to(rules.terms_of(chosen), (len(positions) - fixed, 3))
    capacities, costs, load_costs = np.vstack([rules.terms_of(rules.existing)[:fixed], new]).T
    ends = np.empty((0, 2), np.int64) if found.trunks is None else numbers[found.trunks]
    spans = pricing.trunk_lengths(scenario, positions[ends[:, 0]], positions[ends[:, 1]])
    trunks = Trunks(ends, spans, spans * (rules.backbone or 0.0))
    names = _names(scenario, positions, chosen, links)
    network = Network(
        names, positions, loads, links, capacities, costs + load_costs * loads, trunks, load_costs
    )
    cost = float(pricing.total(scenario, links.cost, network.costs.sum() + trunks.cost.sum()))
    return Plan(scenario, network, cost, None, (*plan_warnings(scenario, network), *found.warnings))


def _reading_order(scenario: Scenario, positions: Floats) -> Indices:
    """Existing switches as given, then new ones from west to east, so that colours last through an edit."""
    fixed = scenario.existing_count
    across = positions[fixed:, 0]
    if scenario.sites.geographic:
        west, _, east, _ = geodesic.bounds(scenario.sites.positions)
        across = geodesic.wrap_longitude(across - (west + east) / 2)
    return np.concatenate([np.arange(fixed), fixed + np.lexsort((positions[fixed:, 1], across))])


def _names(scenario: Scenario, positions: Floats, chosen: Locations | None, links: Links) -> tuple[str, ...]:
    fixed, existing = scenario.existing_count, scenario.rules.existing
    if chosen is not None:
        wanted = list(chosen.names)
    elif scenario.sites.geographic:
        on_a_site = np.isin(np.arange(fixed, len(positions)), links.switch[links.distance < _ON_A_SITE])
        wanted = places.position_names(positions[fixed:], exact=on_a_site)
    else:
        wanted = [scenario.reword(f"Switch {number + 1}") for number in range(fixed, len(positions))]
    names = [] if existing is None else list(existing.names)
    seen = Counter(names)
    for name in wanted:
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return tuple(names)
