"""States and countries, by their names and codes."""

import json
from functools import cache
from typing import NamedTuple

from geo.naming.spelling import key_of
from geo.places import TABLE

AREAS = TABLE.with_name("areas.json")

# GeoNames lists these as countries, and US addresses write them as states.
US_TERRITORIES = frozenset({"PR", "GU", "VI", "AS", "MP"})
_LISTED_APART = {"US": US_TERRITORIES, "CN": frozenset({"HK", "MO"})}


class Area(NamedTuple):
    country: str  # the ISO code
    state: str = ""  # GeoNames' code, or "" for the whole country

    def holds(self, other: "Area") -> bool:
        if not self.state and other.country in _LISTED_APART.get(self.country, ()):
            return True
        return self.country == other.country and self.state in ("", other.state)


def may_hold(area: Area, other: Area) -> bool:
    """Whether `other` is in `area`, as far as can be told when its state is not known."""
    return area.holds(other) or (not other.state and area.country == other.country)


def areas_called(text: str) -> tuple[Area, ...]:
    """Every meaning: "CA" is California and Canada."""
    return _by_key().get(key_of(text), ())


def title_of(area: Area) -> str:
    """The usual name, or "" for a state whose name is not on file."""
    return _names().get(area, [""])[0]


@cache
def _names() -> dict[Area, list[str]]:
    stored = json.loads(AREAS.read_text(encoding="utf-8"))
    return {Area(*code.split(".")): names for code, names in stored.items()}


@cache
def _by_key() -> dict[str, tuple[Area, ...]]:
    found: dict[str, tuple[Area, ...]] = {}
    for area, names in _names().items():
        for key in {key_of(name) for name in names} - {""}:
            found[key] = (*found.get(key, ()), area)
    return found
