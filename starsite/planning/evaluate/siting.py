"""Where a scenario lets new switches go."""

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from geo import places
from starsite.model.checks import Flags
from starsite.model.metrics.base import Metric
from starsite.model.rules.locations import Locations, Zone
from starsite.model.scenario import Scenario

if TYPE_CHECKING:
    from starsite.planning.evaluate.allowed_area import AllowedArea


def allowed_area(scenario: Scenario) -> "AllowedArea | None":
    """None when building is allowed anywhere."""
    rules, positions = scenario.rules, scenario.sites.positions
    # A town is on land, and so is a candidate on the shore, wherever a coarse coastline puts them.
    on_land = rules.on_land and rules.min_population is None and rules.candidates is None
    if not (on_land or rules.avoid):
        return None
    if scenario.sites.geographic:
        return _area(rules.avoid, on_land, None)
    known = np.vstack([positions, *(each.positions for each in (rules.existing, rules.candidates) if each)])
    return _area(rules.avoid, False, (*known.min(axis=0), *known.max(axis=0)))


def listed_places(scenario: Scenario) -> Locations | None:
    """The candidates or large towns where building is allowed. None when there is no such list."""
    rules = scenario.rules
    if rules.candidates is None and rules.min_population is None:
        return None
    area, metric = allowed_area(scenario), scenario.metric
    return _listed(rules.candidates, rules.min_population, area, metric, rules.on_land)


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


@lru_cache(maxsize=4)
def _area(zones: tuple[Zone, ...], on_land: bool, plane: tuple[float, ...] | None) -> "AllowedArea":
    # Imported here so that the command line starts without shapely.
    from starsite.planning.evaluate.allowed_area import AllowedArea

    return AllowedArea(zones, on_land, plane)


@lru_cache(maxsize=4)
def _listed(
    listed: Locations | None,
    min_population: float | None,
    area: "AllowedArea | None",
    metric: Metric,
    on_land: bool,
) -> Locations:
    if listed is None:
        towns = places.cities(min_population or 0)
        listed = Locations.at(towns.positions, geographic=True, names=towns.labels)
        listed = listed.select(metric.covers(listed.positions))
        on_land = False
    return listed.select(_open(listed, area, on_land))


def _open(listed: Locations, area: "AllowedArea | None", on_land: bool) -> Flags:
    allowed = np.ones(len(listed), np.bool_) if area is None else area.allows(listed.positions)
    if on_land and listed.geographic:
        from starsite.planning.evaluate.allowed_area import near_land

        allowed &= near_land(listed.positions)
    return allowed
