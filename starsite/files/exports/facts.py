"""A plan's summary and settings, as rows of a label, a value and a note."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass
from typing import Any, NamedTuple

import numpy as np

from starsite.files.exports.summary import rule_words
from starsite.model.checks import Texts, and_more
from starsite.model.costs.measure import BANDWIDTH_UNIT, LoadUnit, Measure
from starsite.model.costs.tariff import Tariff
from starsite.model.formatting import round_gap_up
from starsite.model.plan import Plan
from starsite.model.results.coverage import load_within
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.version import __version__

_LABELS = {"existing": "Existing switches", "dual_home": "Dual homing", "avoid": "No-build zones"}
_PARTS = {"access": "Access links", "backbone": "Backbone", "switches": "Switches' own cost"}
_MOST_NAMED = 20


class Fact(NamedTuple):
    label: str
    value: object
    note: str = ""
    kind: str = "plain"  # of number: plain, count, amount, cost, gap or share


def summary(plan: Plan) -> Iterator[Fact]:
    scenario, links = plan.scenario, plan.network.links
    label = "Dearest link" if scenario.cost_model.minimax else "Total cost"
    yield Fact(label, plan.cost, scenario.measure.name, "cost")
    if (parts := plan.breakdown)["backbone"] or parts["switches"]:
        yield from (Fact(_PARTS[part], cost, scenario.measure.name, "cost") for part, cost in parts.items())
    if plan.gap is None:
        yield Fact("Proven within", "no proof")
    else:
        yield Fact("No plan costs less than", plan.lower_bound, scenario.measure.name, "cost")
        yield Fact("Proven within", round_gap_up(plan.gap), "of the best possible with these settings", "gap")
    yield Fact("Sites", len(scenario.sites), kind="count")
    yield Fact("Switches", len(plan.network.names), kind="count")
    longest, units = int(links.distance.argmax()), scenario.units or "units"
    site = scenario.sites.names[links.site[longest]]
    yield Fact("Longest link", links.distance[longest], f"{units}, from {site}", "amount")
    yield Fact("Average link", links.distance.mean(), units, "amount")
    for distance, share in load_within(plan):
        yield Fact(f"Load within {scenario.distance_words(distance)}", share, "by primary link", "share")
    if rules := rule_words(scenario):
        yield Fact("Rules", None, rules)
    for warning in dict.fromkeys((*scenario.sites.reading.warnings, *plan.warnings)):
        yield Fact("Warning", None, warning)
    yield Fact("Made by", f"Starsite {__version__}")


def settings(scenario: Scenario) -> Iterator[Fact]:
    """Every field of the scenario's groups, so that a new setting is listed without a change here."""
    yield Fact("Switches", "auto" if scenario.auto else scenario.switches)
    in_effect = {"distance": scenario.metric.name, "units": scenario.units or "those of x and y"}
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
    label = _LABELS.get(name, name.replace("_", " ").capitalize())
    if isinstance(value, Tariff):
        yield from _tariff(
            value, scenario.measure.prices, value.units if scenario.sites.geographic else "unit"
        )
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
        yield Fact(label, value, _unit(name, scenario))


def _tariff(tariff: Tariff, prices: Measure, per: str) -> Iterator[Fact]:
    for tier in tariff.tiers:
        label, note = f"Tier {tier.name}", prices.per(f"{per} and circuit")
        yield Fact(label, tier.price, f"{note}, at {tier.bandwidth:g} {BANDWIDTH_UNIT}")
        for band in tier.bands:
            yield Fact(f"{label} beyond {band.start:,g} {per}", band.price, note)
        if tier.fixed:
            yield Fact(f"{label} fixed charge", tier.fixed, prices.per("circuit"))


def _unit(name: str, scenario: Scenario) -> str:
    distance, load = scenario.units or "units", LoadUnit.of(scenario.sites).name
    return {
        "min_separation": distance,
        "max_distance": distance,
        "capacity": load,
        "switch_cost": f"{scenario.measure.name}, for each switch",
        "load_cost": f"{scenario.measure.name}, for each unit of load ({load})",
        "backbone": f"{scenario.measure.name}, per {scenario.units or 'unit'} of trunk",
    }.get(name, "")


def _some(names: Sequence[str] | Texts) -> str:
    return "; ".join(names[:_MOST_NAMED]) + and_more(len(names), _MOST_NAMED)
