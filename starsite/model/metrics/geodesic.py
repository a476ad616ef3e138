"""The shortest line over the WGS84 ellipsoid."""

import numpy as np

from geo import geodesic
from geo.embedding import SPHERE, sphere_positions
from starsite.model.checks import Floats, Indices
from starsite.model.metrics.base import Metric
from starsite.model.sites import Sites

# WGS84's largest radius of curvature: no geodesic is longer than its arc on a sphere of this size.
_FLATTEST_METERS = 6_399_594.0


class Geodesic(Metric):
    name = "geodesic"
    title = "True Earth"
    phrase = "on the Earth (WGS84)"
    description = "The shortest line over the Earth's surface (WGS 84)"
    curved = True

    @property
    def scale(self) -> float:
        return SPHERE.radius / self.meters

    def points(self, positions: Floats) -> Floats:
        return SPHERE.points(positions)

    def positions(self, points: Floats) -> Floats:
        return sphere_positions(points)

    def lengths(self, first: Floats, second: Floats) -> Floats:
        return geodesic.distance(first, second) / self.meters

    def cartesian(self, positions: Floats) -> Floats:
        return geodesic.unit_vectors(positions)

    def from_cartesian(self, coordinates: Floats) -> Floats:
        x, y, z = coordinates.T
        return np.column_stack([np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))])

    def site_cartesian(self, sites: Sites) -> Floats:
        return self.cartesian(sites.positions)

    def longest_link(self, chord: float) -> float:
        return 2 * _FLATTEST_METERS * float(np.arcsin(min(chord / 2, 1))) / self.meters

    def center_of_gravity(self, sites: Sites, site: Indices, weights: Floats) -> Floats:
        return geodesic.mean_position(sites.positions[site], weights)
