"""The scenario's metric as the solver's geometry, with lengths in the scenario's units."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from geo import geodesic
from solver.geometry import Geometry, Globe, Plane
from starsite.model.checks import Floats
from starsite.model.costs.tariff import METERS_PER_UNIT
from starsite.model.scenario import Scenario

# Just under a quarter circle where the Earth curves most.
_CONVEX_METERS = 9_940_000.0


@dataclass(frozen=True, slots=True)
class Earth:
    """The true Earth. Points are longitude and latitude."""

    unit: float  # metres
    norm: float = 2.0
    work_per_link: float = 900.0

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
class Projection:
    """A geometry, the sites on it, and the way between positions and its points."""

    geometry: Geometry
    sites: Floats
    points: Callable[[Floats], Floats]  # from positions
    positions: Callable[[Floats], Floats]  # and back


def exact_projection(scenario: Scenario) -> Projection:
    """The geometry on which the plan is priced."""
    if scenario.metric.curved:
        earth = Earth(METERS_PER_UNIT[scenario.cost_model.units])
        return Projection(earth, scenario.sites.positions, np.array, np.array)
    metric = scenario.metric
    return Projection(
        Plane(scenario.cost_model.norm),
        metric.site_points(scenario.sites) * metric.scale,
        lambda positions: metric.points(positions) * metric.scale,
        lambda points: metric.positions(points / metric.scale),
    )


def fast_projection(scenario: Scenario) -> Projection:
    """The same, but with a compiled stand-in for the Earth."""
    if not scenario.metric.curved:
        return exact_projection(scenario)
    globe = Globe(
        geodesic.EQUATORIAL_RADIUS / METERS_PER_UNIT[scenario.cost_model.units], geodesic.FLATTENING
    )
    sites = geodesic.reduced_vectors(scenario.sites.positions)
    return Projection(globe, sites, geodesic.reduced_vectors, geodesic.reduced_positions)
