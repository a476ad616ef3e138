"""A plan's rules and headline figures, for the terminal, the JSON and the exports alike."""

from dataclasses import fields

from starsite.model.costs.measure import LoadUnit
from starsite.model.formatting import format_gap, format_share
from starsite.model.plan import Plan
from starsite.model.results.coverage import load_within
from starsite.model.results.today import today_summary
from starsite.model.rules.catalog import Rule
from starsite.model.rules.locations import Locations
from starsite.model.rules.settings import Rules
from starsite.model.scenario import Scenario


def rules_in_force(scenario: Scenario) -> dict[str, bool | int | float | str]:
    """The rules that are set, by keyword. A list of places or zones is given as its length."""
    rules, model, unset = scenario.rules, scenario.cost_model, Rules()
    found: dict[str, bool | int | float | str] = {}
    for item in fields(rules):
        value, usual = getattr(rules, item.name), getattr(unset, item.name)
        if isinstance(value, Locations | tuple):
            found |= {item.name: len(value)} if value else {}
        elif isinstance(value, str):
            found |= {item.name: value} if rules.backbone is not None else {}
        elif value != usual:
            found[item.name] = True if usual is False else float(value)
    if model.circuity != 1:
        found["circuity"] = float(model.circuity)
    return found | {
        key: True for key, on in (("billed_miles", model.billed_miles), ("auto", scenario.auto)) if on
    }


def rule_words(scenario: Scenario) -> str:
    """The rules that are set, in one line. It is empty when there are none."""
    units = {
        "distance": scenario.units or "units",
        "per": scenario.units or "unit",
        "load": f" {LoadUnit.of(scenario.sites).common_symbol}".rstrip(),
        "sign": scenario.measure.sign,
    }
    stated = {rule.value: rule.about.stated for rule in Rule} | {"backbone_shape": "trunks in a {}"}
    listed = [stated[key].format(value, **units) for key, value in rules_in_force(scenario).items()]
    return scenario.reword("; ".join([*listed, *(rule.label for rule in scenario.tariff_features)]))


def overview(plan: Plan) -> list[str]:
    """A line each for the cost, its parts, the longest link, the load by distance, and the rules."""
    scenario, links, parts = plan.scenario, plan.network.links, plan.breakdown
    measure, longest = scenario.measure, int(links.distance.argmax())
    amounts = [
        f"{scenario.reword(part)} {measure.format_exact(amount)}"
        for part, amount in parts.items()
        if amount or part == "access"
    ]
    length = f"{_length(links.distance[longest])} {scenario.units or 'units'}"
    bands = [
        f"{format_share(share)} within {scenario.distance_words(distance)}"
        for distance, share in load_within(plan)
    ]
    lines = {
        "Cost": f"{measure.describe_exact(plan.cost)}, {_proof(plan)}",
        "Of which": ", ".join(amounts) if len(amounts) > 1 else "",
        "Longest link": f"{length}, from {scenario.sites.names[links.site[longest]]}",
        "Load": ", ".join(bands),
        "Rules": rule_words(scenario),
    }
    return [f"{label}: {text}" for label, text in lines.items() if text]


def description(plan: Plan) -> list[str]:
    """What an export says of the plan as a whole: the overview, and the comparison with today."""
    today = today_summary(plan)
    return [*overview(plan), *([f"Against today: {' '.join(today.sentences)}"] if today else [])]


def latency_note(scenario: Scenario) -> str:
    fixed, slope = scenario.latency.latency_fixed, scenario.latency.latency_per_1000km
    return f"An estimate, not a measurement: {fixed:g} ms, and {slope:g} ms for each 1,000 km."


def _proof(plan: Plan) -> str:
    if (gap := plan.gap) is None:
        return "with no proof of how good that is"
    if gap < 1e-8:  # rounding error
        return "proven the best possible"
    return f"proven within {format_gap(gap)} of the best possible{plan.gap_caveat and '; '}{plan.gap_caveat}"


def _length(value: float) -> str:
    return f"{value:,.2f}" if value >= 1 else f"{value:.3g}"
