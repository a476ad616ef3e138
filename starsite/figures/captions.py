"""The words on the map: tooltips and the legend. All of it is plain text."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from starsite.figures import layers, style
from starsite.model.plan import Plan
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites


@dataclass(frozen=True, slots=True)
class LegendEntry:
    symbol: Literal["switch", "site", "line", "pair", "area", "none"]
    label: str
    size: float = 0.0  # a line's width, or an area's opacity


def describe_need(sites: Sites, site: int) -> str:
    """What a site asks for, as in: 2 × T1, redundant."""
    tier, circuits = sites.tiers[site], sites.circuits[site]
    need = f"Weight {style.format_number(sites.weights[site])}"
    if tier:
        need = tier if circuits == 1 else f"{circuits:,} × {tier}"
    return f"{need}, redundant" if sites.redundant[site] else need


def describe_link(plan: Plan, link: int) -> list[str]:
    links, scenario = plan.network.links, plan.scenario
    switch = links.switch[link]
    return [
        f"{style.format_distance(links.distance[link], scenario)} to {plan.network.names[switch]}",
        style.describe_cost(links.cost[link], scenario),
    ]


def site_tips(sites: Sites, plan: Plan | None) -> list[list[str]]:
    return [
        [name, describe_need(sites, site), *(describe_link(plan, site) if plan else [])]
        for site, name in enumerate(sites.names)
    ]


def link_tips(plan: Plan) -> list[list[str]]:
    """One for each link that is drawn."""
    sites, links = plan.scenario.sites, plan.network.links
    return [
        [sites.names[links.site[link]], describe_need(sites, links.site[link]), *describe_link(plan, link)]
        for link in layers.drawn_links(plan)
    ]


def switch_tips(plan: Plan) -> list[list[str]]:
    network, scenario = plan.network, plan.scenario
    tips = []
    for switch, name in enumerate(network.names):
        served = network.links.switch == switch
        cost = style.describe_cost(network.links.cost[served].sum(), scenario)
        tips.append(
            [
                f"{name} (pinned)" if switch < scenario.existing_count else name,
                style.format_position(network.positions[switch], scenario.sites.geographic),
                f"{style.format_count(int(served.sum()), 'site')}, {cost}",
            ]
        )
    return tips


def legend(scenario: Scenario, regions: Sequence[layers.Area]) -> list[LegendEntry]:
    """Entries only for what is on the map."""
    sites = scenario.sites
    if not len(sites):
        return []
    used = set(sites.tiers)
    plain = "Plain weight" if scenario.in_money else "Link"
    entries = [
        LegendEntry("switch", "Switch"),
        LegendEntry("site", f"Site, by {'price' if scenario.in_money else 'weight'}"),
    ]
    widths = layers.tier_widths(scenario)
    entries += [LegendEntry("line", tier or plain, width) for tier, width in widths.items() if tier in used]
    if sites.redundant.any():
        entries.append(LegendEntry("pair", "Redundant"))
    shares = sorted({region.share for region in regions})
    for depth, share in enumerate(shares):
        opacity = 1 - (1 - layers.REGION_OPACITY) ** (len(shares) - depth)
        entries.append(LegendEntry("area", f"{share:.0%}" if depth else f"Within {share:.0%}", opacity))
    if len(sites) > layers.MOST_LINKS:
        entries.append(LegendEntry("none", f"{layers.MOST_LINKS:,} of the links are drawn"))
    return entries
