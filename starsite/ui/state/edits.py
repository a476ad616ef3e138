"""The changes that a user can make, each from one scenario to the next."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from typing import Any, TypeVar

import numpy as np

from geo import geodesic, places
from starsite.model.checks import Floats
from starsite.model.costs.tariff import Tariff
from starsite.model.errors import InputError
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario
from starsite.model.site_columns import SITE_COLUMNS, SiteColumn
from starsite.model.sites import Sites, join_sites, select_sites
from starsite.ui.state.preferences import Brush

Rows = TypeVar("Rows", Sites, Locations)


def add_site(scenario: Scenario, position: Floats, brush: Brush) -> Scenario:
    sites = scenario.sites
    position = on_one_world(position, sites.geographic)
    added = Sites.at(
        position,
        geographic=sites.geographic,
        names=[name_for(position, sites.geographic, set(sites.names))],
        tiers=[brush.tier],
        weights=[1.0 if brush.tier else brush.weight],
        redundant=[brush.redundant],
    )
    return scenario.with_options(sites=join_sites(sites, added))


def move_site(scenario: Scenario, site: int, position: Floats) -> Scenario:
    """A V&H that came with the site goes, since it would be billed in place of the new position."""
    position = on_one_world(position, scenario.sites.geographic)
    return change_site(scenario, site, positions=position, vh=np.nan)


def change_site(scenario: Scenario, site: int, **values: Any) -> Scenario:
    """Set this site's entry in each named column of Sites."""
    for column in SITE_COLUMNS:
        if column.value_type is int and column.field in values:
            check_counts(column, np.array([values[column.field]], dtype=float))
    return scenario.with_options(sites=with_row(scenario.sites, site, values))


def change_all_sites(scenario: Scenario, **values: Any) -> Scenario:
    """Give every site this entry in each named column of Sites."""
    sites = scenario.sites
    columns: dict[str, Any] = {name: [value] * len(sites) for name, value in values.items()}
    return scenario.with_options(sites=replace(sites, **columns))


def delete_site(scenario: Scenario, site: int) -> Scenario:
    return scenario.with_options(sites=_without_row(scenario.sites, site))


def change_tariff(scenario: Scenario, tariff: Tariff, renamed: Mapping[str, str]) -> Scenario:
    """Sites follow a tier that was renamed."""
    sites = scenario.sites
    if renamed:
        sites = replace(
            sites, tiers=np.array([renamed.get(tier, tier) for tier in sites.tiers], dtype=object)
        )
    return scenario.with_options(sites=sites, tariff=tariff)


def name_for(position: Floats, geographic: bool, taken: set[str]) -> str:
    """The nearest town, or a number on a plane; never a name that is taken."""
    stem = places.nearest_towns(position[None]).names[0] if geographic else "Site"
    if geographic and stem not in taken:
        return str(stem)
    first = 2 if geographic else len(taken) + 1
    return next(name for number in count(first) if (name := f"{stem} {number}") not in taken)


def check_counts(column: SiteColumn, numbers: Floats) -> None:
    """Refuse what an array of integers would silently round or overflow."""
    if not column.in_range(numbers).all():
        raise InputError(f"{column.label} must be {column.whole_range}.")


def on_one_world(position: Floats, geographic: bool) -> Floats:
    """The map repeats the world, and a click on a copy has a longitude beyond ±180."""
    return np.array([geodesic.wrap_longitude(position[0]), position[1]]) if geographic else position


def with_row(sites: Rows, row: int, values: Mapping[str, Any]) -> Rows:
    columns = {name: getattr(sites, name).copy() for name in values}
    for name, value in values.items():
        columns[name][row] = value
    return replace(sites, **columns)


def _without_row(sites: Sites, row: int) -> Sites:
    return select_sites(sites, np.arange(len(sites)) != row)
