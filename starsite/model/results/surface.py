"""How the total cost changes as one switch moves. Longitudes here run on past ±180 to stay in one piece."""

from dataclasses import dataclass

from starsite.model.checks import Floats, Indices


@dataclass(frozen=True, slots=True, eq=False)
class PricedPosition:
    """A position for the switch, and the exact total cost with it there."""

    position: Floats
    cost: float


@dataclass(frozen=True, slots=True, eq=False)
class Surface:
    switch: int
    x: Floats  # longitudes or x, rising
    y: Floats
    costs: Floats  # [len(y), len(x)]
    exact: bool  # False when nearby sites were merged: `costs` may then be drawn but not quoted
    best: PricedPosition
    gravity: PricedPosition | None  # the center of gravity of its sites, for a switch that Starsite placed
    pinned: PricedPosition | None  # where it stands, for a switch that the user placed
    site: Indices  # the sites in view, dearest per unit of distance first
    site_positions: Floats
    site_rates: Floats
    neighbors: Indices  # the other switches in view
    neighbor_positions: Floats


@dataclass(frozen=True, slots=True, eq=False)
class Region:
    """Where a switch may stand with the total cost within `share` of the best."""

    switch: int
    share: float
    polygons: list[list[Floats]]  # each an outer ring and then its holes, as closed [m, 2] arrays
    # The other switches alone would do, so any place qualifies. `polygons` is then a box around the sites.
    anywhere: bool = False
