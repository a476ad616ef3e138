"""The tariff and settings in a project.

The defaults here say what an absent key means, and so never change with the model's.
"""

from typing import Any

from starsite.files.project.section import Section
from starsite.model.costs.tariff import Band, Tariff, Tier
from starsite.model.scenario import Scenario

# Each key is a field of the scenario or of one of its groups, with its type and its default.
Defaults = dict[str, tuple[type, object]]

SETTINGS: Defaults = {
    "switches": (int, 1),
    "auto": (bool, False),
    "distance": (str, None),
    "units": (str, "mi"),
    "power": (float, 1.0),
    "norm": (float, 2.0),
    "minimax": (bool, False),
    "circuity": (float, 1.0),
    "billed_miles": (bool, False),
    "method": (str, None),
    "seed": (int, 0),
    "time_limit": (float, None),
    "gap": (float, 0.001),
    "proof": (bool, True),
    "rate": (float, None),
    "currency": (str, None),
    "period": (str, "month"),
    "facility": (str, "switch"),
    "move_cost": (float, 0.0),
    "opening_cost": (float, 0.0),
    "latency_fixed": (float, 13.0),
    "latency_per_1000km": (float, 18.0),
}
_TARIFF = Tariff((Tier("ISDN", 1.5, 0.128), Tier("T1", 7.0, 1.544), Tier("T3", 30.0, 44.736)))


def write_values(defaults: Defaults, *groups: object) -> dict[str, Any]:
    """Defaults are left out, so that an earlier release opens a project that uses nothing new."""
    content = {}
    for key, (value_type, default) in defaults.items():
        value = next(getattr(group, key) for group in groups if hasattr(group, key))
        if value != default:
            content[key] = value_type(value)
    return content


def read_values(defaults: Defaults, section: Section) -> dict[str, Any]:
    options = {}
    for key, (value_type, default) in defaults.items():
        value: object = section.optional(key, value_type)
        options[key] = default if value is None else value
    return options


def write_settings(scenario: Scenario) -> dict[str, Any]:
    groups = (scenario.cost_model, scenario.search, scenario.baseline, scenario.latency, scenario)
    return write_values(SETTINGS, *groups)


def read_settings(section: Section) -> dict[str, Any]:
    options = read_values(SETTINGS, section)
    section.finish()
    return options


def write_tariff(tariff: Tariff) -> dict[str, Any]:
    content = {"units": tariff.units, "tiers": [_write_tier(tier) for tier in tariff.tiers]}
    if (currency := tariff.currency or "") != _implied_currency(tariff.tiers, tariff.units):
        content["currency"] = currency
    if tariff.period != "month":
        content["period"] = tariff.period
    return content


def read_tariff(section: Section) -> Tariff:
    tiers = tuple(map(_read_tier, section.sections("tiers"))) if "tiers" in section else _TARIFF.tiers
    units = section.value("units", str, "mi")
    currency = section.value("currency", str, _implied_currency(tiers, units))
    tariff = Tariff(tiers, units, currency or None, section.value("period", str, "month"))
    section.finish()
    return tariff


def _implied_currency(tiers: tuple[Tier, ...], units: str) -> str:
    """The default prices are in dollars, and any others state no currency."""
    return "USD" if (tiers, units) == (_TARIFF.tiers, _TARIFF.units) else ""


def _write_tier(tier: Tier) -> dict[str, Any]:
    content = {"name": tier.name, "price": float(tier.price), "bandwidth": float(tier.bandwidth)}
    if tier.fixed:
        content["fixed"] = float(tier.fixed)
    if tier.bands:
        content["bands"] = [{"from": float(band.start), "price": float(band.price)} for band in tier.bands]
    return content


def _read_tier(section: Section) -> Tier:
    bands = []
    for band in section.sections("bands"):
        bands.append(Band(band.value("from", float), band.value("price", float)))
        band.finish()
    name, price = section.value("name", str), section.value("price", float)
    tier = Tier(
        name, price, section.value("bandwidth", float), section.value("fixed", float, 0.0), tuple(bands)
    )
    section.finish()
    return tier
