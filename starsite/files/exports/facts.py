"""A scenario's settings, as rows of a label, a value and a note."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass
from typing import Any, NamedTuple

import numpy as np

from starsite.model.checks import Texts, and_more
from starsite.model.costs.currency import PERIODS, currency_of
from starsite.model.costs.measure import BANDWIDTH_UNIT, LoadUnit, Measure
from starsite.model.costs.tariff import Tariff
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites

_LABELS = {
    "existing": "Existing switches",
    "dual_home": "Dual homing",
    "avoid": "No-build zones",
    "metros": "Only in data-center markets",
    "max_latency": "Longest round trip",
    "cover": "Share of the load within reach",
    "today": "Today's switches",
    "move_cost": "Cost of moving a link",
    "opening_cost": "Cost of opening a switch",
    "latency_fixed": "Round trip, fixed part",
    "latency_per_1000km": "Round trip per 1,000 km",
}
_MOST_NAMED = 20


class Fact(NamedTuple):
    label: str
    value: object
    note: str = ""
    kind: str = "plain"  # of number: plain, count, amount, tenths, cost, price, unsigned, gap or share


def settings(scenario: Scenario) -> Iterator[Fact]:
    """Every field of the scenario's groups, so that a new setting is listed without a change here."""
    yield Fact(scenario.reword("Switches"), "auto" if scenario.auto else scenario.switches)
    yield Fact("Facility", scenario.facility)
    in_effect = {
        "distance": scenario.metric.name,
        "units": scenario.units or "those of x and y",
        "currency": scenario.measure.currency.code,
    }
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
    label = scenario.reword(_LABELS.get(name, name.replace("_", " ").capitalize()))
    if isinstance(value, Tariff):
        if scenario.sites.tier_names:
            yield from _tariff(value, scenario)
    elif isinstance(value, Locations):
        yield Fact(label, len(value), _some(value.names), "count")
    elif isinstance(value, tuple) and value:
        yield Fact(label, len(value), _some([zone.name for zone in value]), "count")
    elif isinstance(value, bool | np.bool_):
        yield Fact(label, "yes" if value else "no")
    elif (
        value is None
        or isinstance(value, tuple)
        or (name == "backbone_shape" and scenario.rules.backbone is None)
    ):
        yield Fact(label, "not set")
    else:
        yield Fact(label, value, scenario.reword(_unit(name, scenario)))


def _tariff(tariff: Tariff, scenario: Scenario) -> Iterator[Fact]:
    """The prices as they were given, in the tariff's own currency and for its own period."""
    currency = currency_of(tariff.currency or scenario.measure.currency.code)
    prices = Measure.of_money(currency, PERIODS[tariff.period])
    per = tariff.units if scenario.sites.geographic else "unit"
    yield from (Fact(f"Tier {name}", "no price") for name in scenario.unpriced)
    for tier in tariff.tiers:
        label, note = f"Tier {tier.name}", prices.per(f"{per} and circuit")
        yield Fact(label, tier.price, f"{note}, at {tier.bandwidth:g} {BANDWIDTH_UNIT}")
        for band in tier.bands:
            yield Fact(f"{label} beyond {band.start:,g} {per}", band.price, note)
        if tier.fixed:
            yield Fact(f"{label} fixed charge", tier.fixed, prices.per("circuit"))


def _unit(name: str, scenario: Scenario) -> str:
    distance, load = scenario.units or "units", LoadUnit.of(scenario.sites).name
    prices = scenario.measure.prices
    return {
        "rate": f"{prices.currency.plural} per {scenario.units or 'unit'} and unit of weight",
        "period": "of the total, the weights and the costs",
        "move_cost": f"{prices.currency.plural}, paid once",
        "opening_cost": f"{prices.currency.plural}, paid once",
        **dict.fromkeys(("max_latency", "latency_fixed", "latency_per_1000km"), "ms, an estimate"),
        "min_separation": distance,
        "max_distance": distance,
        "capacity": load,
        "switch_cost": f"{scenario.measure.name}, for each switch",
        "load_cost": f"{scenario.measure.name}, for each unit of load ({load})",
        "backbone": f"{scenario.measure.name}, per {scenario.units or 'unit'} of trunk",
    }.get(name, "")


def _some(names: Sequence[str] | Texts) -> str:
    return "; ".join(names[:_MOST_NAMED]) + and_more(len(names), _MOST_NAMED)
