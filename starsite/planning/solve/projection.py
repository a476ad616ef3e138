"""The scenario's positions as the solver's points, and back."""

from dataclasses import dataclass
from typing import Self

from geo import vh
from geo.embedding import SPHERE, sphere_positions
from starsite.model.checks import Floats
from starsite.model.scenario import Scenario
from starsite.model.tariff import METERS_PER_UNIT
from starsite.planning.evaluate.pricing import grid_positions


@dataclass(frozen=True, slots=True, eq=False)
class Chart:
    """A plane as given, the V&H grid, or the sphere that stands in for the Earth."""

    distance: str
    sites: Floats
    scale: float  # the scenario's units of distance in one of the solver's

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        sites, unit = scenario.sites, METERS_PER_UNIT[scenario.cost_model.units]
        if scenario.distance == "vh":
            return cls("vh", grid_positions(sites), vh.MILES_PER_UNIT * METERS_PER_UNIT["mi"] / unit)
        if scenario.distance == "geodesic":
            return cls("geodesic", SPHERE.points(sites.positions), SPHERE.radius / unit)
        return cls("plane", sites.positions.copy(), 1.0)

    @property
    def curved(self) -> bool:
        return self.distance == "geodesic"

    def points(self, positions: Floats) -> Floats:
        if self.distance == "vh":
            return vh.to_vh(positions)
        return SPHERE.points(positions) if self.curved else positions.copy()

    def positions(self, points: Floats) -> Floats:
        if self.distance == "vh":
            return vh.from_vh(points)
        return sphere_positions(points) if self.curved else points.copy()
