"""What the plan rests on, so that a reader can question it and a planner can make it again."""

import numpy as np

from geo.outlines import CREDIT
from starsite.figures import style
from starsite.files.exports.facts import settings
from starsite.files.exports.summary import latency_note, rule_words
from starsite.model.costs.latency import Latency
from starsite.model.costs.measure import BANDWIDTH_UNIT
from starsite.model.methods import METHODS
from starsite.model.plan import Plan
from starsite.model.scenario import Scenario
from starsite.report import parts
from starsite.report.latency import shows_latency
from starsite.report.parts import Column, Table
from starsite.version import __version__

_MARKETS = "The list of data-center markets is model-compiled. Check that space is to be had in each."
_UNITS = {"mi": "miles", "km": "kilometers", None: "the units of x and y"}


def terms(plan: Plan) -> dict[str, str]:
    scenario = plan.scenario
    rules, anywhere = rule_words(scenario), scenario.reword("None. A switch may stand anywhere.")
    found = {
        "Sites": _sites(scenario),
        "Distance": _distance(scenario),
        "Cost": _cost(scenario),
        "Money": _money(scenario),
        "Round trips": _latency(scenario) if shows_latency(scenario) else "",
        "Rules": f"{rules[0].upper()}{rules[1:]}." if rules else anywhere,
        **{fact.label: fact.note for fact in settings(scenario) if fact.kind == "count"},
        "Markets": _MARKETS if scenario.rules.metros else "",
        "Search": _search(scenario),
        "Made by": f"Starsite {__version__}.",
        "Data": CREDIT if scenario.sites.geographic else "",
    }
    return {term: words for term, words in found.items() if words}


def warnings(plan: Plan) -> list[str]:
    scenario, rules = plan.scenario, plan.scenario.rules
    sources = (scenario.sites.reading, rules.existing, rules.candidates, scenario.baseline.today, plan)
    return list(dict.fromkeys(warning for source in sources if source for warning in source.warnings))


def tariff_table(scenario: Scenario) -> Table | None:
    """None while a link type has no price, since no price is charged then."""
    if scenario.unpriced or not (tiers := scenario.tiers_in_use):
        return None
    per = scenario.cost_model.tariff.units if scenario.sites.geographic else "unit"
    measure = scenario.measure
    prices = [
        "; ".join(
            [
                measure.format_price(tier.price),
                *(f"{measure.format_price(price)} beyond {far:,g} {per}" for far, price in tier.bands),
            ]
        )
        for tier in tiers
    ]
    columns = [
        Column("Tier", "text", [tier.name for tier in tiers]),
        Column("Bandwidth", "number", [f"{tier.bandwidth:,g}" for tier in tiers], unit=BANDWIDTH_UNIT),
        Column(f"Price per {per}", "text" if any(tier.bands for tier in tiers) else "number", prices),
    ]
    if any(tier.fixed for tier in tiers):
        columns.append(Column("Fixed charge", "number", [measure.format_price(tier.fixed) for tier in tiers]))
    note = f"For one circuit, each {measure.period.noun}. Only the tiers in use are listed."
    return Table("tariff", "Tariff", columns, note)


def skipped_table(scenario: Scenario) -> Table | None:
    if not (skipped := scenario.sites.reading.skipped):
        return None
    shown = skipped[: parts.MOST_LISTED]
    columns = [
        Column("Row", "number", [str(each.row) for each in shown]),
        Column("Why it was skipped", "text", [each.reason for each in shown]),
    ]
    note = parts.cut_note(len(shown), len(skipped), "skipped row", "that come first")
    return Table("skipped", "Rows of the file that are not in the plan", columns, note)


def _sites(scenario: Scenario) -> str:
    sites = scenario.sites
    words = f"{style.format_count(len(sites), 'site')}."
    if redundant := np.count_nonzero(sites.redundant):
        twice = "links to two different switches" if scenario.rules.dual_home else "pays twice for one route"
        verb = "is" if redundant == 1 else "are"
        words += scenario.reword(f" A redundant site {twice}; there {verb} {redundant:,}.")
    for role in ("weight", "load"):
        if header := sites.reading.columns.get(role):
            words += f' Each {role} is from the column "{header}".'
    if sites.flow_exponent is not None:
        words += f" Each weight is the site's flow, to the power {sites.flow_exponent:g}."
    return words


def _distance(scenario: Scenario) -> str:
    model, kind = scenario.cost_model, scenario.metric.description
    if model.norm != 2:
        kind = "Along the x and y axes" if model.norm == 1 else f"The norm of order {model.norm:g} on a plane"
    words = f"{kind}, in {_UNITS[scenario.units]}."
    if model.billed_miles:
        words += " Each length is rounded up to a whole mile."
    if model.circuity != 1:
        return f"{words} Real routes are taken to be {model.circuity:g} times as long."
    return f"{words} Nothing is added for the detours of real routes."


def _cost(scenario: Scenario) -> str:
    model, tiered = scenario.cost_model, scenario.sites.tiered
    length = "its length" if model.power == 1 else f"its length to the power {model.power:g}"
    sentences = []
    if scenario.unpriced:
        sentences.append(
            f"The tariff has no price for {parts.in_prose(scenario.unpriced)}, so a link of any type "
            f"costs its bandwidth in {BANDWIDTH_UNIT} times {length}."
        )
    elif tiered.any():
        sentences.append(f"A link pays the tariff below for each circuit, by {length}.")
    if not tiered.all():
        which = "A link without a tier" if tiered.any() else "A link"
        rate = ", times the rate" if scenario.priced and model.rate else ""
        sentences.append(f"{which} costs its site's weight times {length}{rate}.")
    aim = "the dearest link" if model.minimax else "the total"
    sentences.append(f"The plan seeks to make {aim} as small as it can be.")
    if not scenario.measure.money:
        return " ".join([*sentences, f"Costs are in {scenario.measure.name}, not money."])
    return " ".join([*sentences, "One-time costs, such as building and installation, are not in that total."])


def _money(scenario: Scenario) -> str:
    measure, rate = scenario.measure, scenario.cost_model.rate
    if not measure.money:
        return ""
    words = f"Amounts are in {measure.currency.code}, and costs are for a {measure.period.noun}."
    if rate and not scenario.sites.tiered.all():
        words += (
            f" The rate is {measure.format_price(rate)} for one unit of weight over one "
            f"{scenario.units or 'unit'}, and each weight is that of a {measure.period.noun}."
        )
    return words


def _latency(scenario: Scenario) -> str:
    words = f"{latency_note(scenario)} The distance is the direct one, whatever the route."
    if scenario.latency != Latency():
        return words
    return (
        f"{words} The two numbers are a fit to published round trips between cities, with a median error "
        "of 19%, and of 52% within Asia. Ask the carrier before relying on one."
    )


def _search(scenario: Scenario) -> str:
    search = scenario.search
    words = f"Seed {search.seed}."
    if search.method is not None:
        words += f" Method: {METHODS[search.method].title}."
    if search.proof:
        words += f" The proof aims for a gap of {search.gap * 100:g}%."
    if search.time_limit is None:
        return f"{words} The same sites, settings and seed give the same plan."
    return f"{words} With its time limit of {search.time_limit:g} s, another run may give another plan."
