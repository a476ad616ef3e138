"""The tariff, settings and rules in a project.

The defaults here say what an absent key means, and so never change with the model's.
"""

from typing import Any

from starsite.files.project.section import Section
from starsite.files.project.sites import read_sites, write_sites
from starsite.model.rules import Rules
from starsite.model.scenario import Scenario
from starsite.model.tariff import Tariff, Tier

# Each key is an option of Scenario.with_options, with its kind and its default.
SETTINGS: dict[str, tuple[type, object]] = {
    "switches": (int, 1),
    "distance": (str, None),
    "units": (str, "mi"),
    "power": (float, 1.0),
    "norm": (float, 2.0),
    "minimax": (bool, False),
    "method": (str, None),
    "seed": (int, 0),
    "time_limit": (float, None),
    "gap": (float, 0.001),
    "proof": (bool, True),
}
_TARIFF = Tariff((Tier("ISDN", 1.5, 0.128), Tier("T1", 7.0, 1.544), Tier("T3", 30.0, 44.736)))


def write_settings(scenario: Scenario) -> dict[str, Any]:
    """Defaults are left out, so that an earlier release opens a project that uses nothing new."""
    groups = (scenario.cost_model, scenario.search, scenario)
    content = {}
    for key, (kind, default) in SETTINGS.items():
        value = next(getattr(group, key) for group in groups if hasattr(group, key))
        if value != default:
            content[key] = kind(value)
    return content


def read_settings(section: Section) -> dict[str, Any]:
    options = {}
    for key, (kind, default) in SETTINGS.items():
        value: object = section.optional(key, kind)
        options[key] = default if value is None else value
    section.finish()
    return options


def write_tariff(tariff: Tariff) -> dict[str, Any]:
    tiers = [
        {"name": tier.name, "price": float(tier.price), "bandwidth": float(tier.bandwidth)}
        for tier in tariff.tiers
    ]
    return {"units": tariff.units, "tiers": tiers}


def read_tariff(section: Section) -> Tariff:
    tiers = tuple(map(_read_tier, section.sections("tiers"))) if "tiers" in section else _TARIFF.tiers
    tariff = Tariff(tiers, section.value("units", str, "mi"))
    section.finish()
    return tariff


def _read_tier(section: Section) -> Tier:
    tier = Tier(section.value("name", str), section.value("price", float), section.value("bandwidth", float))
    section.finish()
    return tier


def write_rules(rules: Rules) -> dict[str, Any]:
    return {} if rules.existing is None else {"existing": write_sites(rules.existing)}


def read_rules(section: Section) -> dict[str, Any]:
    options = {"existing": read_sites(section.section("existing")) if "existing" in section else None}
    section.finish()
    return options
