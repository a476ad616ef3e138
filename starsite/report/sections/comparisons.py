"""The plan against today's network, and two plans against each other."""

import numpy as np

from starsite.figures.studies.findings import links_finding, saving_finding
from starsite.model.costs.currency import MONTH, YEAR
from starsite.model.costs.measure import Measure
from starsite.model.plan import Migration, Plan
from starsite.model.results.studies import ComparedPlans
from starsite.model.results.today import per_period, today_summary
from starsite.report import parts
from starsite.report.parts import Column, Section, Table
from starsite.report.sections.listings import cut_listing_note


def today_section(plan: Plan) -> Section | None:
    if not (migration := plan.migration) or not (summary := today_summary(plan)):
        return None
    today = migration.today
    paragraphs = [
        f"{_todays_links(plan, today)} {summary.change}",
        _one_time(plan, migration, summary.payback),
    ]
    if migration.breaches:
        paragraphs.append(
            "Today's network breaks rules that this plan keeps, so the two do not give the same service. "
            + " ".join(migration.breaches)
        )
    costs = _costs(plan, plan.cost + migration.saving)
    return Section([words for words in paragraphs if words], [costs, _switches_today(migration)])


def moved_links(plan: Plan) -> Table | None:
    """A moved link is set beside the site's link of today in the same role."""
    if not (migration := plan.migration) or not migration.moved.any():
        return None
    scenario, links, before = plan.scenario, plan.network.links, migration.today.network
    moved = np.flatnonzero(migration.moved)
    shown = moved[parts.largest(links.cost[moved], parts.MOST_LISTED)]
    rows = np.full((2, len(scenario.sites)), -1)
    rows[before.links.backup.astype(np.int64), before.links.site] = np.arange(len(before.links.site))
    was = rows[links.backup.astype(np.int64), links.site]
    names = [before.names[before.links.switch[row]] if row >= 0 else "–" for row in was[shown]]
    columns = [
        *parts.site_columns(scenario.sites, links.site[shown], "All that move"),
        Column("From", "text", names),
        parts.switch_column(plan, links.switch[shown], "To"),
    ]
    if links.backup.any():
        columns.append(Column("Role", "text", np.where(links.backup[shown], "Backup", "Primary").tolist()))
    if (measure := scenario.measure) == migration.today.scenario.measure:
        old = np.where(was >= 0, before.links.cost[was], np.nan)
        columns.append(parts.cost_column("Cost today", old[shown], measure, float(np.nansum(old[moved]))))
    columns.append(parts.cost_column("Cost after", links.cost[shown], measure, links.cost[moved].sum()))
    note = cut_listing_note(len(shown), len(moved), "moving link", "dearest")
    return Table("moved", "Links that move", columns, note)


def compared_section(plan: Plan, compared: ComparedPlans) -> Section | None:
    """None if the two are today's network and this plan, which have a section of their own."""
    first, second, comparison = compared.first, compared.second, compared.comparison
    if plan.migration and (first.network, second.network) == (plan.migration.today.network, plan.network):
        return None
    names = [compared.first_name, compared.second_name]
    sentences = [
        saving_finding(f"“{names[0]}”", f"“{names[1]}”", first, second, comparison.saving),
        links_finding(first, second, comparison),
    ]
    both = (first, second)
    columns = [
        Column("Plan", "text", names),
        parts.count_column(plan.scenario.reword("Switches"), [len(each.network.names) for each in both]),
        Column("Where", "text", [_some_switches(each) for each in both]),
        Column("Cost", "number", [each.scenario.measure.describe(each.cost) for each in both]),
    ]
    return Section([" ".join(sentences)], [Table("compared-plans", "", columns)])


def _some_switches(plan: Plan) -> str:
    names = plan.network.names
    more = len(names) - parts.MOST_NAMED
    return parts.in_prose([*names[: parts.MOST_NAMED], *[f"{more:,} more"] * (more > 0)])


def _todays_links(plan: Plan, today: Plan) -> str:
    stated = np.count_nonzero(plan.scenario.sites.served_by != "")
    how = "Each is linked as its file says."
    if not stated:
        how = "The file does not say which serves each site, so each is linked at the least cost."
    elif stated < len(plan.scenario.sites):
        how = f"The file says which serves {stated:,} of the sites; the others are linked at the least cost."
    return f"Today's network is the same sites at the same prices, served from {_some_switches(today)}. {how}"


def _one_time(plan: Plan, migration: Migration, payback: str) -> str:
    if not migration.one_time_cost:
        return payback
    baseline, price = plan.scenario.baseline, plan.scenario.measure.prices.format
    charges = {"link that moves": baseline.move_cost, "switch that opens": baseline.opening_cost}
    each = parts.in_prose([f"{price(cost)} for each {what}" for what, cost in charges.items() if cost])
    return f"{payback} It is {plan.scenario.reword(each)}, and had no part in choosing the plan."


def _costs(plan: Plan, before: float) -> Table:
    measure, costs = plan.scenario.measure, np.array([before, plan.cost])
    measures = [Measure.of_money(measure.currency, period) for period in (MONTH, YEAR)]
    columns = [Column("", "text", ["Today's network", "This plan"], "Saving")]
    for each in measures if measure.money else [measure]:
        amounts = costs * per_period(1, measure, each.period)
        columns.append(parts.cost_column(parts.cost_head(plan), amounts, each, amounts[0] - amounts[1]))
    return Table("saving", "", columns)


def _switches_today(migration: Migration) -> Table:
    scenario, network = migration.today.scenario, migration.today.network
    served = np.bincount(network.links.switch[: len(scenario.sites)], minlength=len(network.names))
    shown = parts.largest(served.astype(float), parts.MOST_DISCUSSED)
    columns = [
        Column(scenario.reword("Switch today"), "text", [network.names[switch] for switch in shown]),
        parts.count_column("Sites", served[shown]),
        Column("In this plan", "text", np.where(migration.closed[shown], "Closes", "Stays").tolist()),
    ]
    note = parts.cut_note(len(shown), len(served), "switch", "that serve the most sites")
    return Table("switches-today", "", columns, scenario.reword(note))
