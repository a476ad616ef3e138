"""Choices that do not bear on the plan, and so stay out of the undo history."""

import os
from collections import Counter
from dataclasses import dataclass, field

from geo.naming.index import Match
from starsite.model.scenario import Scenario

OPEN_STREET_MAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


@dataclass(slots=True)
class Brush:
    """The kind of site that a click on the map adds."""

    tier: str = ""  # "" for a plain weight
    weight: float = 1.0
    redundant: bool = False


@dataclass(slots=True)
class Display:
    regions: bool = False  # the bands of extra cost about a switch
    bands_of: int = 0  # that switch, which is the last one selected or pinned
    adding: bool = False  # a click on the map adds a site
    adding_for: str = ""  # the opening of the sites for which that was settled
    street_map: bool = False
    tile_address: str = field(default_factory=lambda: os.environ.get("STARSITE_TILES", OPEN_STREET_MAP))
    min_population: int = 500_000
    cities_of: int = 0  # the switch whose cities are listed, when there are too many to list them all
    # These are on screen while any site uses them, and otherwise only when asked for.
    tiers: bool = False
    load: bool = False
    served_by: bool = False


@dataclass(frozen=True, slots=True)
class CityEntry:
    """What is in the box that adds a city, and the towns that it may mean."""

    text: str = ""
    match: Match | None = None
    just_added: bool = False


def brush_for(scenario: Scenario) -> Brush:
    """Add what most of the sites are, so that a click does not mix prices with plain weights."""
    if len(scenario.sites):
        return Brush(tier=Counter(scenario.sites.tiers).most_common(1)[0][0])
    tiers = scenario.tariff.names
    return Brush(tier=tiers[len(tiers) // 2] if tiers else "")


def is_tile_address(address: str) -> bool:
    return address.startswith(("http://", "https://")) and all(
        part in address for part in ("{z}", "{x}", "{y}")
    )
