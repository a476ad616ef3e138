"""Names for thousands of positions at once, by towns large enough to be known at the scale of the view."""

from functools import cache

import numpy as np
from scipy.spatial import KDTree

from geo import geodesic, places
from starsite.figures.style import format_position
from starsite.model.checks import Floats
from starsite.model.results.surface import Surface
from starsite.model.scenario import Scenario

# The smallest town that is named in a view up to so many degrees high.
_SMALLEST_TOWN = ((2, 2_000), (10, 15_000), (180, 50_000))
_TOWNS_COMPARED = 8
_EARTH_RADIUS_KM = 6371.0
_LOCAL_KM = 10.0
_NEAR_KM = 30.0


def name_positions(scenario: Scenario, surface: Surface, positions: Floats) -> list[str]:
    """For each of `positions` [m, 2]: "Near Dayton, OH", "45 mi from Dayton, OH", or its x and y."""
    if not scenario.sites.geographic:
        return [format_position(position, geographic=False) for position in positions]
    towns, tree = _towns(next(least for height, least in _SMALLEST_TOWN if np.ptp(surface.y) <= height))
    chords, rows = tree.query(geodesic.unit_vectors(positions), _TOWNS_COMPARED)
    # A city a little farther away says more than its suburb.
    renown = towns.populations[rows] / (_EARTH_RADIUS_KM * chords + _LOCAL_KM) ** 3
    chosen = np.asarray(rows)[np.arange(len(positions)), renown.argmax(axis=1)]
    meters = geodesic.distance(towns.positions[chosen], positions)
    return [
        f"Near {town}"
        if apart <= 1000 * _NEAR_KM
        else f"{apart / scenario.metric.meters:,.0f} {scenario.units} from {town}"
        for town, apart in zip(towns.labels[chosen], meters.tolist(), strict=True)
    ]


@cache
def _towns(min_population: int) -> tuple[places.Towns, KDTree]:
    towns = places.cities(min_population)
    return towns, KDTree(geodesic.unit_vectors(towns.positions))
