"""Choose the zoom at which each city's name appears on the map."""

import json
from pathlib import Path

import numpy as np

from geo import places
from geo.arrays import Floats, join, split
from geo.geodesic import wrap_longitude

_WORLD_PIXELS = 512

# The room that a label of 12-pixel text claims, with enough space about it to keep the map calm.
_LETTER_WIDTH, _MARGIN_WIDTH, _HEIGHT = 7, 36, 36

# For each zoom, the least population that earns a label. Without it every desert would show its villages.
_LEAST_POPULATION = [5_000_000, 2_000_000, 500_000, 200_000, 100_000, 100_000, 100_000, 100_000]

# A larger city that is still waiting for its label keeps this share of its room. Otherwise a suburb could
# take the place that the city needs at the next zoom.
_RESERVED_SHARE = 0.7


def write_labels(path: Path) -> None:
    towns = places.cities(min(_LEAST_POPULATION))
    half_widths = np.array([_LETTER_WIDTH * len(name) + _MARGIN_WIDTH for name in towns.names]) / 2
    labels = []
    shown = np.zeros(len(towns), dtype=bool)
    for zoom, least in enumerate(_LEAST_POPULATION):
        x, y = split(_mercator(towns.positions))
        pixels_per_degree = _WORLD_PIXELS * 2**zoom / 360
        for town in np.flatnonzero(~shown & (towns.populations >= least)):
            larger = np.arange(len(towns)) < town
            claims = np.where(shown, 1.0, larger * _RESERVED_SHARE)
            level = np.flatnonzero(np.abs(y - y[town]) * pixels_per_degree < _HEIGHT * claims)
            across = np.abs(wrap_longitude(x[level] - x[town])) * pixels_per_degree
            if (across >= (half_widths[level] + half_widths[town]) * claims[level]).all():
                shown[town] = True
                position = towns.positions[town].round(3).tolist()
                labels.append({"name": towns.names[town], "position": position, "rank": zoom})
    path.write_text(json.dumps(labels, separators=(",", ":"), ensure_ascii=False) + "\n", encoding="utf-8")


def _mercator(positions: Floats) -> Floats:
    """Web Mercator, in degrees of longitude on both axes."""
    lon, lat = split(positions)
    return join(lon, np.degrees(np.arcsinh(np.tan(np.radians(lat)))))
