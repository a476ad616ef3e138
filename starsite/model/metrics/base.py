"""What every way of measuring offers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from geo import vh
from starsite.model.checks import Flags, Floats, Indices
from starsite.model.costs.tariff import METERS_PER_UNIT
from starsite.model.sites import Sites


@dataclass(frozen=True)
class Metric(ABC):
    """A distance between positions, and the projection in which the search works on it.

    A position is longitude and latitude, or x and y. A point is a position after the projection. The
    defaults describe a flat metric, whose distance is the straight line between two points times `scale`.
    """

    units: str = "mi"
    norm: float = 2.0

    name: ClassVar[str]  # the value of `--distance`, in the JSON and in a project
    title: ClassVar[str]  # in a list of choices
    phrase: ClassVar[str]  # after "14 sites,"
    description: ClassVar[str]  # in the report
    geographic: ClassVar[bool] = True
    curved: ClassVar[bool] = False  # the points lie on a sphere that only approximates the distance
    billable: ClassVar[bool] = False  # carriers round it up to whole miles
    region: ClassVar[str | None] = None  # what it is limited to, if it does not cover the whole Earth

    @property
    @abstractmethod
    def scale(self) -> float:
        """The units of distance in one unit of the projection."""

    @abstractmethod
    def points(self, positions: Floats) -> Floats:
        """Project positions [..., 2] for the search."""

    @abstractmethod
    def positions(self, points: Floats) -> Floats:
        """The inverse of `points`."""

    def lengths(self, first: Floats, second: Floats) -> Floats:
        """Straight lengths between positions, which broadcast."""
        offsets = self.points(first) - self.points(second)
        return np.asarray(np.hypot(offsets[..., 0], offsets[..., 1]) * self.scale)

    def site_lengths(self, sites: Sites, site: Indices, positions: Floats) -> Floats:
        """Straight lengths. `site` broadcasts against all but the last axis of `positions`."""
        return self.lengths(sites.positions[site], positions)

    def site_points(self, sites: Sites) -> Floats:
        return self.points(sites.positions)

    def covers(self, positions: Floats) -> Flags:
        """Which positions lie within `region`."""
        return np.ones(len(positions), np.bool_)

    def covers_sites(self, sites: Sites) -> Flags:
        return self.covers(sites.positions)

    def cartesian(self, positions: Floats) -> Floats:
        """Coordinates in which positions can be averaged, and grouped by nearness."""
        return self.points(positions)

    def from_cartesian(self, coordinates: Floats) -> Floats:
        return self.positions(coordinates)

    def site_cartesian(self, sites: Sites) -> Floats:
        return self.site_points(sites)

    def sites_at(self, coordinates: Floats, **columns: Any) -> Sites:
        """Sites at these Cartesian coordinates."""
        return Sites.at(self.from_cartesian(coordinates), geographic=self.geographic, **columns)

    def longest_link(self, chord: float) -> float:
        """The most that a link can measure between Cartesian coordinates this far apart."""
        return chord * self.scale

    def center_of_gravity(self, sites: Sites, site: Indices, weights: Floats) -> Floats:
        """The position of the weighted mean of these sites."""
        return self.from_cartesian(np.average(self.site_cartesian(sites)[site], axis=0, weights=weights))

    def vh_coordinates(self, positions: Floats) -> Floats:
        """V and H to quote beside positions, and NaN where the grid means nothing."""
        return np.where(vh.covers(positions)[:, None], vh.to_vh(positions), np.nan)

    @property
    def meters(self) -> float:
        """In one unit of distance."""
        return METERS_PER_UNIT[self.units]

    @property
    def mile(self) -> float:
        """A mile in the units of distance."""
        return METERS_PER_UNIT["mi"] / self.meters
