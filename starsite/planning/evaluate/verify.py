"""Verify a network against every rule, and a bound against its cost. The search shares none of this."""

import logging
from dataclasses import replace

import numpy as np

from starsite.model.checks import Flags, Floats, name_some
from starsite.model.formatting import format_share
from starsite.model.plan import Network, Plan, covered_share, round_trips
from starsite.model.rules.settings import LENIENCE
from starsite.model.scenario import Scenario
from starsite.planning.evaluate.pricing import separations
from starsite.planning.evaluate.siting import allowed_area, listed_places

FALSE_BOUND = (
    "The proof failed its own check, so there is none. The plan and its cost are right, but it is not known "
    "how close to the best possible they are."
)
_ROUNDING = 1e-9  # the share of a cost by which a bound may pass it

log = logging.getLogger(__name__)


def valid_bound(bound: float, cost: float) -> float | None:
    """The bound, less any rounding above the cost. None if a plan of this cost refutes it."""
    if bound <= cost * (1 + _ROUNDING):
        return min(bound, cost)
    log.error("A lower bound of %r was claimed for a plan that costs %r.", bound, cost)
    return None


def with_bound(plan: Plan, bound: float | None) -> Plan:
    """The plan with this proof, or with none and a warning if the bound is false."""
    if bound is not None and (bound := valid_bound(bound, plan.cost)) is None:
        return replace(plan, lower_bound=None, warnings=(*plan.warnings, FALSE_BOUND))
    return replace(plan, lower_bound=bound)


def checked(plan: Plan) -> Plan:
    """A breach here is a fault in the search, and must never reach the user as a plan."""
    if broken := breaches(plan.scenario, plan.network):
        raise RuntimeError(f"The search broke a rule. {' '.join(broken)}")
    return plan


def breaches(scenario: Scenario, network: Network) -> list[str]:
    rules, links, sites = scenario.rules, network.links, scenario.sites
    names, fixed, found = np.array(network.names, object), scenario.existing_count, []

    def of_sites(rows: Floats | Flags, words: str) -> None:
        if (chosen := np.bincount(links.site, rows, len(sites)) > 0).any():
            found.append(f"{name_some('Site', sites.names, chosen)}: {scenario.reword(words)}")

    def of_switches(chosen: Flags, words: str) -> None:
        if chosen.any():
            found.append(f"{name_some(scenario.reword('Switch'), names, chosen)}: {scenario.reword(words)}")

    if rules.cover < 1 and (share := covered_share(scenario, network)) < rules.cover - LENIENCE:
        wanted = format_share(rules.cover)
        found.append(
            f"Only {format_share(share)} of the load is within {scenario.reach_words}, not {wanted}."
        )
    if rules.max_distance is not None and rules.cover == 1:
        longest = scenario.distance_words(links.distance.max())
        words = (
            f"links of up to {longest}, beyond the reach of {scenario.distance_words(rules.max_distance)}."
        )
        of_sites(links.distance > rules.max_distance * (1 + LENIENCE), words)
    if rules.max_latency is not None and rules.cover == 1:
        trips = round_trips(scenario, network)
        words = f"round trips of up to {trips.max():.4g} ms, beyond the limit of {rules.max_latency:g} ms."
        of_sites(trips > rules.max_latency * (1 + LENIENCE), words)
    if (over := network.loads > network.capacities * (1 + LENIENCE)).any():
        worst = int(np.where(over, network.loads - network.capacities, 0).argmax())
        words = (
            f"over capacity, at worst a load of {network.loads[worst]:,g} on {network.capacities[worst]:,g}."
        )
        of_switches(over, words)
    apart = links.backup & (links.switch != links.switch[links.site])
    lacking = np.bincount(links.site, apart, len(sites)) != scenario.dual
    of_sites(lacking[links.site], "the links do not match dual homing.")
    close = links.backup.copy()
    close[links.backup] = separations(scenario, network) < rules.min_separation * (1 - LENIENCE)
    words = f"the two switches are less than {scenario.distance_words(rules.min_separation)} apart."
    of_sites(close, words)
    new = np.arange(len(names)) >= fixed
    if rules.existing is not None:
        moved = np.append((network.positions[:fixed] != rules.existing.positions).any(axis=1), ~new[fixed:])
        of_switches(moved, "not where the existing switch is.")
    if (listed := listed_places(scenario)) is not None:
        at = network.positions
        offered = np.array([(listed.positions == position).all(axis=1).sum() for position in at])
        taken = np.array([(at[fixed:] == position).all(axis=1).sum() for position in at])
        of_switches(new & (offered == 0), "not at a listed place.")
        of_switches(
            new & (offered > 0) & (taken > offered), "more switches than there are listed places there."
        )
    elif (area := allowed_area(scenario)) is not None:
        of_switches(new & ~area.allows(network.positions), "where building is not allowed.")
    of_switches(_off_the_backbone(scenario, network), "not joined to the backbone as its shape needs.")
    return found


def _off_the_backbone(scenario: Scenario, network: Network) -> Flags:
    count, ends = len(network.names), network.trunks.ends
    if scenario.rules.backbone is None or count == 1:
        return np.bincount(ends.ravel(), minlength=count) > 0
    group = np.arange(count)
    for first, second in ends:
        group[group == group[first]] = group[second]
    if scenario.rules.backbone_shape == "ring":
        return np.asarray((group != group[0]) | (np.bincount(ends.ravel(), minlength=count) != 2))
    return np.asarray((group != group[0]) | (len(ends) != count - 1))
