"""Where a scenario lets new switches go."""

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from geo import metros, places
from starsite.model.checks import Flags
from starsite.model.metrics.base import Metric
from starsite.model.rules.locations import Locations, Zone
from starsite.model.rules.settings import Rules
from starsite.model.scenario import Scenario

if TYPE_CHECKING:
    from starsite.planning.evaluate.allowed_area import AllowedArea


def allowed_area(scenario: Scenario) -> "AllowedArea | None":
    """None when building is allowed anywhere."""
    rules, positions = scenario.rules, scenario.sites.positions
    # A town is on land, and so is a candidate on the shore, wherever a coarse coastline puts them.
    on_land = rules.on_land and not _has_list(rules)
    if not (on_land or rules.avoid):
        return None
    if scenario.sites.geographic:
        return _area(rules.avoid, on_land, None)
    known = np.vstack([positions, *(each.positions for each in (rules.existing, rules.candidates) if each)])
    return _area(rules.avoid, False, (*known.min(axis=0), *known.max(axis=0)))


def listed_places(scenario: Scenario) -> Locations | None:
    """The candidates, large towns or markets where building is allowed. None when there is no such list."""
    rules = scenario.rules
    if not _has_list(rules):
        return None
    area, metric = allowed_area(scenario), scenario.metric
    if rules.candidates is not None:
        return _open_candidates(rules.candidates, area, rules.on_land)
    if rules.min_population is not None:
        return _open_towns(rules.min_population, area, metric)
    return _open_markets(metros.markets(), area, metric)


def population_for(scenario: Scenario, count: int) -> int | None:
    """The highest population at which there are this many towns to build in."""
    towns, area = places.cities(0), allowed_area(scenario)
    usable = np.ones(len(towns.positions), np.bool_) if area is None else area.allows(towns.positions)
    usable &= scenario.metric.covers(towns.positions)
    return int(towns.populations[usable][count - 1]) if usable.sum() >= count else None


def barred_candidates(scenario: Scenario) -> Flags:
    if (candidates := scenario.rules.candidates) is None:
        return np.zeros(0, np.bool_)
    return ~_open(candidates, allowed_area(scenario), scenario.rules.on_land)


def _has_list(rules: Rules) -> bool:
    return rules.candidates is not None or rules.min_population is not None or rules.metros


@lru_cache(maxsize=4)
def _area(zones: tuple[Zone, ...], on_land: bool, plane: tuple[float, ...] | None) -> "AllowedArea":
    # Imported here so that the command line starts without shapely.
    from starsite.planning.evaluate.allowed_area import AllowedArea

    return AllowedArea(zones, on_land, plane)


@lru_cache(maxsize=4)
def _open_candidates(candidates: Locations, area: "AllowedArea | None", on_land: bool) -> Locations:
    return candidates.select(_open(candidates, area, on_land))


@lru_cache(maxsize=4)
def _open_towns(min_population: float, area: "AllowedArea | None", metric: Metric) -> Locations:
    towns = places.cities(min_population)
    return _usable(Locations.at(towns.positions, geographic=True, names=towns.labels), area, metric)


@lru_cache(maxsize=4)
def _open_markets(markets: metros.Markets, area: "AllowedArea | None", metric: Metric) -> Locations:
    return _usable(Locations.at(markets.positions, geographic=True, names=markets.names), area, metric)


def _usable(towns: Locations, area: "AllowedArea | None", metric: Metric) -> Locations:
    return towns.select(metric.covers(towns.positions) & _open(towns, area, on_land=False))


def _open(listed: Locations, area: "AllowedArea | None", on_land: bool) -> Flags:
    allowed = np.ones(len(listed), np.bool_) if area is None else area.allows(listed.positions)
    if on_land and listed.geographic:
        from starsite.planning.evaluate.allowed_area import near_land

        allowed &= near_land(listed.positions)
    return allowed
