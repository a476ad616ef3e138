"""A plan's summary and settings, as rows of a label, a value and a note."""

import math
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any, NamedTuple

from starsite.model.plan import Plan
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.model.tariff import Tariff
from starsite.version import __version__


class Fact(NamedTuple):
    label: str
    value: object
    note: str = ""
    kind: str = "plain"  # of number: plain, count, amount, cost or share


def summary(plan: Plan) -> Iterator[Fact]:
    scenario, links = plan.scenario, plan.network.links
    label = "Dearest link" if scenario.cost_model.minimax else "Total cost"
    yield Fact(label, plan.cost, scenario.measure, "cost")
    if plan.gap is None:
        yield Fact("Proven within", "no proof")
    else:
        yield Fact("No plan costs less than", plan.lower_bound, scenario.measure, "cost")
        gap = math.ceil(plan.gap * 1e6) / 1e6  # up, so that the cell never shows more than was proven
        yield Fact("Proven within", gap, "of the best possible with these settings", "share")
    yield Fact("Sites", len(scenario.sites), kind="count")
    yield Fact("Switches", len(plan.network.names), kind="count")
    longest, units = int(links.distance.argmax()), scenario.units or "units"
    site = scenario.sites.names[links.site[longest]]
    yield Fact("Longest link", links.distance[longest], f"{units}, from {site}", "amount")
    yield Fact("Average link", links.distance.mean(), units, "amount")
    for warning in dict.fromkeys((*scenario.sites.reading.warnings, *plan.warnings)):
        yield Fact("Warning", None, warning)
    yield Fact("Made by", f"Starsite {__version__}")


def settings(scenario: Scenario) -> Iterator[Fact]:
    """Every field of the scenario's groups, so that a new setting is listed without a change here."""
    yield Fact("Switches", scenario.switches)
    in_effect = {"distance": scenario.distance, "units": scenario.units or "those of x and y"}
    for item in fields(scenario):
        group = getattr(scenario, item.name)
        if is_dataclass(group) and not isinstance(group, Sites):
            for field in fields(group):
                yield from _setting(
                    field.name, in_effect.get(field.name, getattr(group, field.name)), scenario
                )
    if scenario.sites.flow_exponent is not None:
        yield Fact(
            "Flow exponent", scenario.sites.flow_exponent, "each weight is the site's flow to this power"
        )


def _setting(name: str, value: Any, scenario: Scenario) -> Iterator[Fact]:
    label = name.replace("_", " ").capitalize()
    if isinstance(value, Tariff):
        per = value.units if scenario.sites.geographic else "unit"
        for tier in value.tiers:
            note = f"dollars a month per {per} and circuit, at {tier.bandwidth:g} Mbit/s"
            yield Fact(f"Tier {tier.name}", tier.price, note)
    elif isinstance(value, bool):
        yield Fact(label, "yes" if value else "no")
    elif value is None:
        yield Fact(label, "not set")
    elif isinstance(value, int | float | str):
        yield Fact(label, value)
    elif hasattr(value, "__len__"):
        yield Fact(
            label, len(value), ", ".join(value.names[:20]) if isinstance(value, Sites) else "", "count"
        )
    elif is_dataclass(value):
        for field in fields(value):
            yield from _setting(f"{name} {field.name}", getattr(value, field.name), scenario)
    else:
        yield Fact(label, "set")
