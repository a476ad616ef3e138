"""Which rules a switch would break at another position, while the other switches stay."""

import numpy as np

from starsite.model.checks import Flags, Floats, Indices
from starsite.model.plan import Plan
from starsite.model.results.surface import Objection
from starsite.model.rules.settings import LENIENCE
from starsite.planning.evaluate.pricing import link_lengths
from starsite.planning.evaluate.siting import allowed_area, listed_places
from starsite.planning.whatif.move import keeps_allocation, shortest_links


def captive_sites(plan: Plan, switch: int) -> Indices:
    """The sites that must keep this switch: all of its own, or those that no other switch reaches."""
    scenario, network = plan.scenario, plan.network
    own: Indices = network.links.site[network.links.switch == switch]
    if keeps_allocation(scenario) or scenario.strict_reach is None:
        return own
    others = np.delete(network.positions, switch, axis=0)
    return own[shortest_links(scenario, own, others) > scenario.strict_reach * (1 + LENIENCE)]


def partners(plan: Plan, switch: int) -> Indices:
    """The other switches of this one's dual-homed sites, from which it must keep the separation."""
    links = plan.network.links
    return np.setdiff1d(links.switch[np.isin(links.site, links.site[links.switch == switch])], [switch])


def objections(plan: Plan, switch: int, positions: Floats, *, towns: bool = False) -> dict[Objection, Flags]:
    """For each rule in force that limits a position, which of `positions` [m, 2] break it.

    `towns` are on land, wherever a coarse coastline puts them.
    """
    scenario, network, rules = plan.scenario, plan.network, plan.scenario.rules
    found: dict[Objection, Flags] = {}
    if rules.avoid and (area := allowed_area(scenario.with_options(on_land=False))):
        found[Objection.ZONE] = ~area.allows(positions)
    if (listed := listed_places(scenario)) is not None:
        offered = _matches(positions, listed.positions)
        new = np.setdiff1d(np.arange(scenario.existing_count, len(network.names)), [switch])
        found[Objection.UNLISTED] = (offered == 0) & ~found.get(Objection.ZONE, np.False_)
        found[Objection.TAKEN] = (offered > 0) & (_matches(positions, network.positions[new]) >= offered)
    elif rules.on_land and not towns and (land := allowed_area(scenario.with_options(avoid=()))):
        found[Objection.WATER] = ~land.allows(positions)
    if scenario.strict_reach is not None:
        out = _out_of_reach(plan, switch, positions, scenario.strict_reach * (1 + LENIENCE))
        found[Objection.of_reach(scenario)] = out
    if rules.min_separation:
        apart = scenario.metric.lengths(network.positions[partners(plan, switch)], positions[:, None])
        found[Objection.SEPARATION] = np.asarray((apart < rules.min_separation * (1 - LENIENCE)).any(axis=1))
    return found


def allowed_at(plan: Plan, switch: int, positions: Floats, *, towns: bool = False) -> Flags:
    broken = objections(plan, switch, positions, towns=towns).values()
    return np.asarray(~np.any([np.zeros(len(positions), np.bool_), *broken], axis=0))


def _out_of_reach(plan: Plan, switch: int, positions: Floats, reach: float) -> Flags:
    """A few sites rule out most positions, which spares measuring the rest of their links."""
    captive, out = captive_sites(plan, switch), np.zeros(len(positions), np.bool_)
    for sites in np.split(captive, [1, 16, *range(256, len(captive), 256)]):
        if len(sites):
            out[~out] = (link_lengths(plan.scenario, sites, positions[~out, None]) > reach).any(axis=1)
    return out


def _matches(positions: Floats, others: Floats) -> Indices:
    """How many of `others` stand at exactly each position."""
    keys, wanted = np.sort(others @ [1, 1j]), positions @ [1, 1j]
    return np.asarray(keys.searchsorted(wanted, "right") - keys.searchsorted(wanted, "left"))
