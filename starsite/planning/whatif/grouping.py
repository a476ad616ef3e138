"""Coordinates in which nearness is plain geometry, for grouping positions. Nothing is priced here."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geo import geodesic, vh
from starsite.model.checks import Floats, Indices
from starsite.model.scenario import Scenario
from starsite.model.tariff import METERS_PER_UNIT
from starsite.planning.evaluate.pricing import grid_positions

# WGS84's largest radius of curvature: no geodesic is longer than its arc on a sphere of this size.
_FLATTEST_METERS = 6_399_594.0


@dataclass(frozen=True, slots=True)
class Space:
    """The plane itself, the V&H grid, or directions from the Earth's center."""

    distance: str
    units: str
    norm: float = 2.0

    @classmethod
    def of(cls, scenario: Scenario) -> "Space":
        return cls(scenario.distance, scenario.cost_model.units, scenario.cost_model.norm)

    def points(self, positions: Floats) -> Floats:
        if self.distance == "geodesic":
            return geodesic.unit_vectors(positions)
        return vh.to_vh(positions) if self.distance == "vh" else positions

    def positions(self, points: Floats) -> Floats:
        if self.distance == "geodesic":
            x, y, z = points.T
            return np.column_stack([np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))])
        return vh.from_vh(points) if self.distance == "vh" else points

    def longest_link(self, straight: float) -> float:
        """The most that a link can measure between two points this far apart."""
        if self.distance == "plane":
            return float(straight * max(1.0, 2 ** (1 / self.norm - 0.5)))
        if self.distance == "vh":
            meters = straight * vh.MILES_PER_UNIT * METERS_PER_UNIT["mi"]
        else:
            meters = 2 * _FLATTEST_METERS * float(np.arcsin(min(straight / 2, 1)))
        return meters / METERS_PER_UNIT[self.units]


def site_points(scenario: Scenario) -> Floats:
    if scenario.distance == "vh":
        return grid_positions(scenario.sites)
    return Space.of(scenario).points(scenario.sites.positions)


@dataclass(frozen=True, eq=False)
class Patch:
    """Some rows of `points` that lie together: a node of a tree that grows only where it is searched."""

    space: Space
    points: Floats
    rows: Indices

    @classmethod
    def covering(cls, space: Space, positions: Floats) -> "Patch":
        return cls(space, space.points(positions), np.arange(len(positions)))

    @cached_property
    def center(self) -> int:
        """The row nearest to the middle."""
        own = self.points[self.rows]
        middle = (own.min(axis=0) + own.max(axis=0)) / 2
        return int(self.rows[np.square(own - middle).sum(axis=1).argmin()])

    @cached_property
    def radius(self) -> float:
        """No link from the center to another row is longer than this."""
        squares = np.square(self.points[self.rows] - self.points[self.center]).sum(axis=1)
        return self.space.longest_link(float(np.sqrt(squares.max())))

    @cached_property
    def quarters(self) -> list["Patch"]:
        parts = [part for half in self._halves(self.rows) for part in self._halves(half)]
        return [Patch(self.space, self.points, rows) for rows in parts]

    def _halves(self, rows: Indices) -> list[Indices]:
        own = self.points[rows]
        along = own[:, np.ptp(own, axis=0).argmax()]
        low = along < (along.min() + along.max()) / 2
        if low.any():
            return [rows[low], rows[~low]]
        # Points that coincide must still part, or a search would never reach single rows.
        return np.array_split(rows, min(2, len(rows)))
