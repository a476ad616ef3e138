"""The lp distance between x and y, in the file's own units."""

import numpy as np

from starsite.model.checks import Floats
from starsite.model.metrics.base import Metric


class Plane(Metric):
    name = "plane"
    title = "Flat plane"
    phrase = "on a flat plane"
    description = "The straight line on a plane"
    geographic = False

    @property
    def scale(self) -> float:
        return 1.0

    def points(self, positions: Floats) -> Floats:
        return positions.copy()

    def positions(self, points: Floats) -> Floats:
        return points.copy()

    def lengths(self, first: Floats, second: Floats) -> Floats:
        offsets = np.abs(first - second)
        if self.norm == 2:
            return np.asarray(np.hypot(offsets[..., 0], offsets[..., 1]))
        # Dividing by the longer step keeps a high norm from overflowing.
        longer, shorter = offsets.max(axis=-1), offsets.min(axis=-1)
        ratio = shorter / np.where(longer > 0, longer, 1)
        return np.asarray(longer * (1 + ratio**self.norm) ** (1 / self.norm))

    def longest_link(self, chord: float) -> float:
        return float(chord * max(1.0, 2 ** (1 / self.norm - 0.5)))
