"""Where the cost comes from: by part, by switch and by tier; and how near the load is."""

import numpy as np

from starsite.model.checks import Floats, Indices
from starsite.model.formatting import format_share
from starsite.model.plan import Plan
from starsite.model.results.coverage import load_within
from starsite.report import parts
from starsite.report.parts import Column, Section, Share, Table

_PARTS = {"access": "Links from sites", "backbone": "Trunks between switches", "switches": "The switches"}


def cost_section(plan: Plan) -> Section:
    scenario = plan.scenario
    if scenario.cost_model.minimax:
        words = (
            "The plan is judged by its dearest link alone. All its links together come to "
            f"{scenario.measure.describe(plan.network.links.cost.sum())}; that total was not minimized."
        )
    else:
        priced = {
            "the switches themselves": plan.breakdown["switches"],
            "trunks between switches": plan.breakdown["backbone"] or scenario.switches == 1,
        }
        missing = [part for part, cost in priced.items() if not cost]
        words = f"The total is {scenario.measure.describe(plan.cost)}."
        if missing:
            words += f" It includes nothing for {scenario.reword(' or for '.join(missing))}."
        words += " Figures are rounded, so a column may not add up to the last digit."
    tables = (_by_part(plan), _by_switch(plan), _by_tier(plan), _by_distance(plan))
    return Section([words], [table for table in tables if table])


def _by_part(plan: Plan) -> Table | None:
    scenario = plan.scenario
    used = {part: cost for part, cost in plan.breakdown.items() if cost or part == "access"}
    if len(used) == 1:
        return None
    costs = np.array([*used.values()])
    columns = [
        Column("Part", "text", [scenario.reword(_PARTS[part]) for part in used], "Total"),
        parts.cost_column("Cost", costs, scenario.measure, plan.cost),
    ]
    if annual := scenario.measure.annual:
        periods = scenario.measure.period.per_year
        columns.append(parts.cost_column("Cost", periods * costs, annual, periods * plan.cost))
    return Table("by-part", "By part", [*columns, parts.share_column(costs, plan.cost)])


def _by_switch(plan: Plan) -> Table:
    scenario, network, links = plan.scenario, plan.network, plan.network.links
    count = len(network.names)
    costs = _link_costs(plan, links.switch, count)
    shown = parts.largest(costs + network.costs, parts.MOST_DISCUSSED)
    columns = [
        parts.switch_column(plan, shown, total="All switches"),
        parts.count_column("Links", np.bincount(links.switch, minlength=count)[shown], len(links.site)),
        _cost_of_links(plan, costs[shown]),
    ]
    if network.costs.any():
        columns.append(
            parts.cost_column("Own cost", network.costs[shown], scenario.measure, network.costs.sum())
        )
    if not scenario.cost_model.minimax:
        both = costs + network.costs
        columns.append(parts.share_column(both[shown], both.sum()))
    note = parts.cut_note(len(shown), count, "switch", "dearest")
    if plan.breakdown["backbone"]:
        note = f"{note} Trunks belong to no one switch, and are not counted here.".strip()
    return Table("by-switch", scenario.reword("By switch"), columns, scenario.reword(note))


def _by_tier(plan: Plan) -> Table | None:
    sites, links = plan.scenario.sites, plan.network.links
    if not sites.tiered.any():
        return None
    names, tier = np.unique(sites.tiers.astype(str), return_inverse=True)
    costs = _link_costs(plan, tier[links.site], len(names))
    shown = np.argsort(-costs, kind="stable")[: parts.MOST_DISCUSSED]
    columns = [
        Column("Tier", "text", [str(name) or "No tier" for name in names[shown]], "All tiers"),
        parts.count_column("Sites", np.bincount(tier)[shown], len(sites)),
        _cost_of_links(plan, costs[shown]),
    ]
    if not plan.scenario.cost_model.minimax:
        columns.append(parts.share_column(costs[shown], costs.sum()))
    return Table("by-tier", "By tier", columns, parts.cut_note(len(shown), len(names), "tier", "dearest"))


def _link_costs(plan: Plan, groups: Indices, count: int) -> Floats:
    """The sum in each group of links, or under minimax the dearest."""
    costs = np.zeros(count)
    (np.maximum if plan.scenario.cost_model.minimax else np.add).at(costs, groups, plan.network.links.cost)
    return costs


def _cost_of_links(plan: Plan, costs: Floats) -> Column:
    head = "Dearest link" if plan.scenario.cost_model.minimax else "Cost of links"
    return parts.cost_column(head, costs, plan.scenario.measure, plan.breakdown["access"])


def _by_distance(plan: Plan) -> Table | None:
    if not (bands := load_within(plan)):
        return None
    shares = [Share(share, format_share(share)) for _, share in bands]
    columns = [
        Column("Distance", "text", [f"Within {plan.scenario.distance_words(far)}" for far, _ in bands]),
        Column("Share of the load", "share", shares),
    ]
    note = "By each site's primary link." if plan.network.links.backup.any() else ""
    return Table("by-distance", plan.scenario.reword("How near the load is to its switch"), columns, note)
