"""What the workbook opens on: the totals, the comparisons, and the rows that its charts draw."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from starsite.files.exports.facts import Fact
from starsite.files.exports.summary import latency_note, rule_words
from starsite.model.costs.currency import MONTH, YEAR
from starsite.model.formatting import round_gap_up
from starsite.model.plan import Plan, round_trips
from starsite.model.results.coverage import MEAN_DISTANCE_LABEL, load_within, mean_distance
from starsite.model.results.studies import ComparedPlans
from starsite.model.results.today import per_period, today_summary
from starsite.version import __version__

_PARTS = {"access": "Access links", "backbone": "Backbone", "switches": "Switches' own cost"}
_TODAY_KINDS = {
    **dict.fromkeys(("cost", "month", "year", "saving"), "cost"),
    **dict.fromkeys(("moved", "opened", "closed"), "count"),
    **{"share": "share", "once": "price"},
}
_MOST_BARS = 12


class Block(NamedTuple):
    """Rows under a heading. Its `bars` come first, and are also drawn under the title `chart`."""

    heading: str
    facts: list[Fact]
    chart: str = ""
    bars: int = 0


def summary_blocks(plan: Plan, compared: ComparedPlans | None) -> list[Block]:
    blocks = [
        Block("Plan", [*_totals(plan), *_proof(plan)]),
        _against_today(plan),
        _against_other(compared) if compared else None,
        Block("Links", list(_links(plan))),
        _by_switch(plan),
        Block("Notes", list(_notes(plan))),
    ]
    return [block for block in blocks if block]


def _total_label(plan: Plan) -> str:
    return "Dearest link" if plan.scenario.cost_model.minimax else "Total cost"


def _totals(plan: Plan) -> Iterator[Fact]:
    scenario, measure, label = plan.scenario, plan.scenario.measure, _total_label(plan)
    yield Fact(label, plan.cost, measure.name, "cost")
    for period in (MONTH, YEAR) if measure.money else ():
        amount = per_period(plan.cost, measure, period)
        yield Fact(f"{label} a {period.noun}", amount, measure.currency.plural, "cost")
    if (parts := plan.breakdown)["backbone"] or parts["switches"]:
        for part, cost in parts.items():
            yield Fact(scenario.reword(_PARTS[part]), cost, measure.name, "cost")
    yield Fact("Sites", len(scenario.sites), kind="count")
    yield Fact(scenario.reword("Switches"), len(plan.network.names), kind="count")


def _proof(plan: Plan) -> Iterator[Fact]:
    if plan.gap is None:
        yield Fact("Proven within", "no proof")
    else:
        yield Fact("No plan costs less than", plan.lower_bound, plan.scenario.measure.name, "cost")
        note = "; ".join(filter(None, ["of the best possible with these settings", plan.gap_caveat]))
        yield Fact("Proven within", round_gap_up(plan.gap), note, "gap")


def _against_today(plan: Plan) -> Block | None:
    if plan.migration is None or (today := today_summary(plan)) is None:
        return None
    unit = plan.scenario.measure.name
    notes = {"cost": unit, "saving": unit, "moved": f"of {len(plan.migration.moved):,}"}
    facts = []
    for key, label, text, value in today.figures:
        if value is None:
            facts.append(Fact(label, text))
        elif key == "payback":
            facts.append(Fact(label, value, "months" if "months" in text else f"months: {text}", "tenths"))
        else:
            facts.append(Fact(label, value, notes.get(key, ""), _TODAY_KINDS[key]))
    facts.insert(1, Fact("This plan", plan.cost, unit, "cost"))
    facts.append(Fact("In words", None, " ".join(today.sentences)))
    facts += [Fact("Today breaks a rule", None, breach) for breach in plan.migration.breaches]
    return Block("Against today", facts, f"Today and this plan ({unit})", 2)


def _against_other(compared: ComparedPlans) -> Block:
    sides = ((compared.first_name, compared.first), (compared.second_name, compared.second))
    facts = [Fact(name, plan.cost, plan.scenario.measure.name, "unsigned") for name, plan in sides]
    links = compared.comparison.moved
    moved = Fact("Links that differ", int(links.sum()), f"of the second plan's {len(links):,}", "count")
    if (saving := compared.comparison.saving) is None:
        unlike = Fact("Difference", None, "None is given, since the two costs are in different measures.")
        return Block("Two plans compared", [*facts, unlike, moved])
    measure, word = compared.second.scenario.measure, "costs more" if saving < 0 else "saves"
    facts.append(Fact(f"The second {word}", abs(saving), measure.name, "unsigned"))
    return Block("Two plans compared", [*facts, moved], f"Two plans compared ({measure.name})", 2)


def side_by_side(compared: ComparedPlans) -> list[tuple[Fact, Fact]]:
    """The same figures of each plan."""

    def figures(plan: Plan) -> list[Fact]:
        scenario, names = plan.scenario, plan.network.names
        return [
            Fact("Cost", plan.cost, scenario.measure.name, "unsigned"),
            Fact("Sites", len(scenario.sites), kind="count"),
            Fact(scenario.reword("Switches"), len(names), "; ".join(names), "count"),
            *_lengths(plan),
            Fact("Rules", None, rule_words(scenario) or "none"),
        ]

    return list(zip(figures(compared.first), figures(compared.second), strict=True))


def _lengths(plan: Plan) -> Iterator[Fact]:
    scenario, links = plan.scenario, plan.network.links
    longest, units, mean = int(links.distance.argmax()), scenario.units or "units", mean_distance(plan)
    site = scenario.sites.names[links.site[longest]]
    yield Fact("Longest link", links.distance[longest], f"{units}, from {site}", "amount")
    yield Fact(MEAN_DISTANCE_LABEL, "no load" if np.isnan(mean) else mean, units, "amount")


def _links(plan: Plan) -> Iterator[Fact]:
    scenario = plan.scenario
    yield from _lengths(plan)
    for distance, share in load_within(plan):
        yield Fact(f"Load within {scenario.distance_words(distance)}", share, "by primary link", "share")
    if scenario.sites.geographic:
        slowest = round_trips(scenario, plan.network).max()
        yield Fact("Longest round trip, estimated", slowest, f"ms. {latency_note(scenario)}", "tenths")


def _by_switch(plan: Plan) -> Block:
    """The dearest first. Beyond the most bars, the rest are one."""
    scenario, network, links = plan.scenario, plan.network, plan.network.links
    costs, unit = np.zeros(len(network.names)), scenario.measure.name
    if minimax := scenario.cost_model.minimax:
        np.maximum.at(costs, links.switch, links.cost)
    else:
        costs = network.costs + np.bincount(links.switch, links.cost, minlength=len(costs))
    order = np.argsort(-costs, kind="stable")
    named = order if len(order) <= _MOST_BARS else order[: _MOST_BARS - 1]
    facts = [Fact(f"{row + 1}. {network.names[row]}", costs[row], unit, "cost") for row in named]
    if len(rest := costs[order[len(named) :]]):
        facts.append(Fact(f"The other {len(rest):,}", rest.max() if minimax else rest.sum(), unit, "cost"))
    if trunks := plan.breakdown["backbone"]:
        facts.append(Fact("Trunks", trunks, unit, "cost"))
    heading = scenario.reword("Dearest link by switch" if minimax else "Cost by switch")
    return Block(heading, facts, f"{heading} ({unit})", len(facts))


def _notes(plan: Plan) -> Iterator[Fact]:
    if rules := rule_words(plan.scenario):
        yield Fact("Rules", None, rules)
    for warning in dict.fromkeys((*plan.scenario.sites.reading.warnings, *plan.warnings)):
        yield Fact("Warning", None, warning)
    yield Fact("Made by", f"Starsite {__version__}")
