"""Airline distance on the V&H grid, by which North American carriers bill."""

from typing import Any

import numpy as np

from geo import vh
from starsite.model.checks import Flags, Floats, Indices
from starsite.model.costs.tariff import METERS_PER_UNIT
from starsite.model.metrics.base import Metric
from starsite.model.sites import Sites


class VHGrid(Metric):
    name = "vh"
    title = "V&H grid"
    phrase = "on the V&H grid"
    description = "Airline distance on the V&H grid that North American carriers bill by"
    billable = True
    region = "the V&H grid of North America"

    @property
    def scale(self) -> float:
        return vh.MILES_PER_UNIT * METERS_PER_UNIT["mi"] / self.meters

    def points(self, positions: Floats) -> Floats:
        return vh.to_vh(positions)

    def positions(self, points: Floats) -> Floats:
        return vh.from_vh(points)

    def lengths(self, first: Floats, second: Floats) -> Floats:
        return self._between(self.points(first), self.points(second))

    def site_lengths(self, sites: Sites, site: Indices, positions: Floats) -> Floats:
        return self._between(self.site_points(sites)[site], self.points(positions))

    def site_points(self, sites: Sites) -> Floats:
        """V and H as given where the user gave them, since that is what a carrier bills by."""
        return np.where(np.isnan(sites.vh), vh.to_vh(sites.positions), sites.vh)

    def covers(self, positions: Floats) -> Flags:
        return vh.covers(positions)

    def covers_sites(self, sites: Sites) -> Flags:
        return np.asarray(vh.covers(sites.positions) | ~np.isnan(sites.vh[:, 0]))

    def sites_at(self, coordinates: Floats, **columns: Any) -> Sites:
        return super().sites_at(coordinates, vh=coordinates, **columns)

    def vh_coordinates(self, positions: Floats) -> Floats:
        return self.points(positions)

    def _between(self, first: Floats, second: Floats) -> Floats:
        offsets = first - second
        steps = np.hypot(offsets[..., 0], offsets[..., 1])
        # A switch on a site comes back from latitude and longitude a hair away from it.
        return np.where(steps < 1e-6, 0.0, steps) * (vh.MILES_PER_UNIT * self.mile)
