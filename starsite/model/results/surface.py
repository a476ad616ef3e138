"""How the total cost changes as one switch moves. Longitudes here run on past ±180 to stay in one piece."""

from dataclasses import dataclass
from enum import Enum

from starsite.model.checks import Floats, Indices
from starsite.model.scenario import Scenario

Polygons = list[list[Floats]]  # each an outer ring and then its holes, as closed [m, 2] arrays


class Objection(Enum):
    """Why the rules do not let a switch stand at a position."""

    ZONE = "in a no-build zone"
    WATER = "not on land"
    UNLISTED = "not one of the places where a switch may go"
    TAKEN = "taken by another switch"
    CAPACITY = "too small for the switch's load"
    REACH = "beyond the reach of a site that needs this switch"
    LATENCY = "beyond the latency limit of a site that needs this switch"
    SEPARATION = "too near the other switch of a redundant site"

    @classmethod
    def of_reach(cls, scenario: Scenario) -> "Objection":
        return cls.REACH if scenario.reach == scenario.rules.max_distance else cls.LATENCY


@dataclass(frozen=True, slots=True, eq=False)
class PricedPosition:
    """A position for the switch, and the exact total cost with it there."""

    position: Floats
    cost: float
    objections: tuple[Objection, ...] = ()
    name: str = ""  # of a listed place


@dataclass(frozen=True, slots=True, eq=False)
class Surface:
    switch: int
    x: Floats  # longitudes or x, rising
    y: Floats
    costs: Floats  # [len(y), len(x)]
    exact: bool  # False when nearby sites were merged: `costs` may then be drawn but not quoted
    best: PricedPosition  # within the rules
    gravity: PricedPosition | None  # the center of gravity of its sites, for a switch that Starsite placed
    pinned: PricedPosition | None  # where it stands, for a switch that the user placed
    site: Indices  # the sites in view, dearest per unit of distance first
    site_positions: Floats
    site_rates: Floats
    neighbors: Indices  # the other switches in view
    neighbor_positions: Floats
    barred: dict[Objection, Polygons]  # the ground in view that each rule bars
    places: list[PricedPosition]  # the listed places in view


@dataclass(frozen=True, slots=True, eq=False)
class Region:
    """Where the rules let a switch stand with the total cost within `share` of the best."""

    switch: int
    share: float
    extra: float  # that share, as a cost
    polygons: Polygons
    # The other switches alone would do, so any allowed place qualifies. `polygons` then ends at a box.
    anywhere: bool = False
