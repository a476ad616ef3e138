"""The rules in a project."""

from typing import Any

import numpy as np

from starsite.files.project.section import Section
from starsite.files.project.settings import Defaults, read_values, write_values
from starsite.files.project.sites import read_positions, write_positions
from starsite.model.costs.currency import currency_of
from starsite.model.rules.locations import Locations, Zone
from starsite.model.rules.settings import Rules

RULES: Defaults = {
    "dual_home": (bool, False),
    "min_separation": (float, 0.0),
    "min_population": (float, None),
    "on_land": (bool, False),
    "capacity": (float, None),
    "max_distance": (float, None),
    "switch_cost": (float, 0.0),
    "load_cost": (float, 0.0),
    "backbone": (float, None),
    "backbone_shape": (str, "tree"),
    "metros": (bool, False),
    "max_latency": (float, None),
    "cover": (float, 1.0),
}
_LISTS = ("existing", "candidates")
_TERMS = {"capacity": "capacities", "switch_cost": "switch_costs", "load_cost": "load_costs"}


def write_rules(rules: Rules, geographic: bool) -> dict[str, Any]:
    content = write_values(RULES, rules)
    for key in _LISTS:
        if (locations := getattr(rules, key)) is not None:
            content[key] = write_locations(locations)
    if rules.avoid:
        content["avoid"] = [
            {"name": zone.name, "rings": [write_positions(ring, geographic) for ring in zone.rings]}
            for zone in rules.avoid
        ]
    return content


def read_rules(section: Section, geographic: bool) -> dict[str, Any]:
    options = read_values(RULES, section)
    for key in _LISTS:
        options[key] = read_locations(section, key)
    options["avoid"] = tuple(_read_zone(zone, geographic) for zone in section.sections("avoid"))
    section.finish()
    return options


def write_locations(locations: Locations) -> dict[str, Any]:
    content = {"name": locations.names.tolist(), **write_positions(locations.positions, locations.geographic)}
    for key, name in _TERMS.items():
        if not np.isnan(column := getattr(locations, name)).all():
            content[key] = np.where(np.isnan(column), np.array(None), column).tolist()
    if locations.warnings:
        content["warnings"] = list(locations.warnings)
    if locations.currency is not None:
        content["currency"] = locations.currency
    return content


def read_locations(holder: Section, name: str) -> Locations | None:
    given, section = name in holder, holder.section(name)
    if not given:
        return None
    geographic = "x" not in section
    positions = read_positions(section, geographic)
    columns = {term: section.column(key, float, len(positions), np.nan) for key, term in _TERMS.items()}
    if "name" in section:
        columns["names"] = section.column("name", str, len(positions))
    warnings, code = section.texts("warnings"), section.optional("currency", str)
    currency = None if code is None else currency_of(code).code
    section.finish()
    return Locations.at(positions, geographic=geographic, warnings=warnings, currency=currency, **columns)


def _read_zone(section: Section, geographic: bool) -> Zone:
    rings = []
    for ring in section.sections("rings"):
        rings.append(read_positions(ring, geographic))
        ring.finish()
    zone = Zone(section.value("name", str, ""), tuple(rings))
    section.finish()
    return zone
