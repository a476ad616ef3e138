"""The words on the map: tooltips and the legend. All of it is plain text."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from starsite.figures import style
from starsite.figures.map import layers
from starsite.model.checks import Floats
from starsite.model.formatting import format_number, format_share
from starsite.model.plan import Plan, round_trips
from starsite.model.rules.catalog import Rule
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites


@dataclass(frozen=True, slots=True)
class LegendEntry:
    symbol: Literal[
        "switch",
        "existing",
        "today",
        "gauge",
        "site",
        "line",
        "dotted",
        "gravity",
        "hatch",
        "pair",
        "backup",
        "area",
        "zone",
        "reach",
        "place",
        "used",
        "none",
    ]
    label: str
    size: float = 0.0  # a line's width, or an area's opacity


def describe_round_trip(milliseconds: float) -> str:
    return f"{milliseconds:,.1f} ms (estimate)"


def describe_extra(plan: Plan, extra: float) -> str:
    """What another place costs beside the plan, as in: $120 a month more."""
    if abs(extra) <= 1e-9 * plan.cost:
        return "no extra cost"
    return f"{plan.scenario.measure.describe(abs(extra))} {'more' if extra > 0 else 'less'}"


def describe_need(sites: Sites, site: int) -> str:
    """What a site asks for, as in: 2 × T1, redundant."""
    tier, circuits = sites.tiers[site], sites.circuits[site]
    need = f"Weight {format_number(sites.weights[site])}"
    if tier:
        need = tier if circuits == 1 else f"{circuits:,} × {tier}"
    return f"{need}, redundant" if sites.redundant[site] else need


def describe_link(plan: Plan, link: int) -> list[str]:
    links, scenario = plan.network.links, plan.scenario
    switch = links.switch[link]
    return [
        f"{style.format_distance(links.distance[link], scenario)} to {plan.network.names[switch]}",
        scenario.measure.describe(links.cost[link]),
    ]


def backup_links(plan: Plan) -> dict[int, int]:
    """The backup link of each site that has one."""
    links = plan.network.links
    return dict(zip(links.site[links.backup].tolist(), np.flatnonzero(links.backup).tolist(), strict=True))


def fullness(plan: Plan) -> Floats:
    """Each switch's load as a share of its capacity, or NaN where it has none."""
    loads, capacities = plan.network.loads, plan.network.capacities
    shares = np.divide(loads, capacities, out=np.ones(len(loads)), where=capacities > 0)
    return np.where(np.isfinite(capacities), shares, np.nan)


def describe_switch(plan: Plan, switch: int) -> list[tuple[str, str]]:
    """Labelled facts about its load and its own cost, where the rules make them matter."""
    network, scenario = plan.network, plan.scenario
    facts = []
    if np.isfinite(capacity := network.capacities[switch]):
        load = f"{format_number(network.loads[switch])} of {style.format_load(capacity, scenario)}"
        facts.append(("Load", f"{load}, {format_share(fullness(plan)[switch])} full"))
    if network.costs[switch]:
        facts.append(("Own cost", scenario.measure.describe(network.costs[switch])))
    return facts


def site_tips(sites: Sites, plan: Plan | None, latency: bool) -> list[list[str]]:
    tips = [
        [name, describe_need(sites, site), *(describe_link(plan, site) if plan else [])]
        for site, name in enumerate(sites.names)
    ]
    if plan is not None:
        if latency:
            for tip, trip in zip(tips, round_trips(plan.scenario, plan.network), strict=False):
                tip.append(f"Round trip {describe_round_trip(trip)}")
        for site, link in backup_links(plan).items():
            tips[site].append(f"Backup: {', '.join(describe_link(plan, link))}")
    return tips


def trunk_tips(plan: Plan) -> list[list[str]]:
    names, trunks, scenario = plan.network.names, plan.network.trunks, plan.scenario
    return [
        [
            f"Trunk from {names[first]} to {names[second]}",
            style.format_distance(distance, scenario),
            scenario.measure.describe(cost),
        ]
        for (first, second), distance, cost in zip(trunks.ends, trunks.distance, trunks.cost, strict=True)
    ]


def link_tips(plan: Plan) -> list[list[str]]:
    """One for each link that is drawn."""
    sites, links = plan.scenario.sites, plan.network.links
    return [
        [
            sites.names[links.site[link]] + (", backup link" if links.backup[link] else ""),
            describe_need(sites, links.site[link]),
            *describe_link(plan, link),
        ]
        for link in layers.drawn_links(plan)
    ]


def switch_tips(plan: Plan) -> list[list[str]]:
    network, scenario = plan.network, plan.scenario
    tips = []
    for switch, name in enumerate(network.names):
        served = network.links.switch == switch
        cost = scenario.measure.describe(network.links.cost[served].sum())
        tips.append(
            [
                f"{name} (existing or pinned)" if switch < scenario.existing_count else name,
                style.format_position(network.positions[switch], scenario.sites.geographic),
                f"{style.format_count(int(served.sum()), 'site')}, {cost}",
                *(f"{label}: {fact}" for label, fact in describe_switch(plan, switch)),
            ]
        )
    return tips


def legend(scenario: Scenario) -> list[LegendEntry]:
    """Entries only for what is on the map."""
    sites = scenario.sites
    if not len(sites):
        return []
    plain = "Plain weight" if sites.tier_names else "Link"
    size = "bandwidth" if scenario.unpriced else "price" if sites.tier_names else "weight"
    entries = [
        LegendEntry("switch", scenario.reword("Switch")),
        LegendEntry("site", f"Site, by {size}"),
    ]
    entries += [
        LegendEntry("dotted" if any(line.dash) else "line", tier or plain, line.width)
        for tier, line in layers.tier_lines(scenario).items()
    ]
    if sites.redundant.any():
        dual = scenario.rules.dual_home
        entries.append(LegendEntry("backup", "Backup link") if dual else LegendEntry("pair", "Redundant"))
    if scenario.rules.backbone is not None:
        entries.append(LegendEntry("line", "Trunk", layers.TRUNK_WIDTH))
    if scenario.existing_count:
        entries.append(LegendEntry("existing", "Existing"))
    if Rule.CAPACITY in scenario.rules.in_force:
        entries.append(LegendEntry("gauge", "How full"))
    if len(sites) + scenario.dual.sum() > (most := layers.most_links(sites)):
        entries.append(LegendEntry("none", f"{most:,} of the links are drawn"))
    return entries
