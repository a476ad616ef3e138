"""The scenario's ground for the general solver, with lengths in the scenario's units."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from geo import geodesic
from solver.geometry import Globe, Ground, Plane
from starsite.model.checks import Floats
from starsite.model.scenario import Scenario
from starsite.model.tariff import METERS_PER_UNIT
from starsite.planning.solve.projection import Chart

# Just under a quarter circle where the Earth curves most.
_CONVEX_METERS = 9_940_000.0


@dataclass(frozen=True, slots=True)
class Earth:
    """The true Earth. Points are longitude and latitude."""

    unit: float  # metres
    norm: float = 2.0
    pace: float = 900.0

    @property
    def convex_within(self) -> float:
        return _CONVEX_METERS / self.unit

    def lengths(self, at: Floats, points: Floats) -> Floats:
        return geodesic.distance(at, points) / self.unit

    def offsets(self, at: Floats, points: Floats) -> Floats:
        return geodesic.offsets(at, points) / self.unit

    def travel(self, at: Floats, offset: Floats) -> Floats:
        return geodesic.travel(at, offset * self.unit)

    def in_space(self, points: Floats) -> Floats:
        return geodesic.unit_vectors(points)


@dataclass(frozen=True, slots=True, eq=False)
class Terrain:
    ground: Ground
    sites: Floats
    points: Callable[[Floats], Floats]  # from positions
    positions: Callable[[Floats], Floats]  # and back


def true_terrain(scenario: Scenario) -> Terrain:
    """The ground on which the plan is priced."""
    if scenario.distance == "geodesic":
        earth = Earth(METERS_PER_UNIT[scenario.cost_model.units])
        return Terrain(earth, scenario.sites.positions, np.array, np.array)
    chart = Chart.of(scenario)
    return Terrain(
        Plane(scenario.cost_model.norm),
        chart.sites * chart.scale,
        lambda positions: chart.points(positions) * chart.scale,
        lambda points: chart.positions(points / chart.scale),
    )


def fast_terrain(scenario: Scenario) -> Terrain:
    """The same, but with a compiled stand-in for the Earth."""
    if scenario.distance != "geodesic":
        return true_terrain(scenario)
    globe = Globe(
        geodesic.EQUATORIAL_RADIUS / METERS_PER_UNIT[scenario.cost_model.units], geodesic.FLATTENING
    )
    sites = geodesic.reduced_vectors(scenario.sites.positions)
    return Terrain(globe, sites, geodesic.reduced_vectors, geodesic.reduced_positions)
