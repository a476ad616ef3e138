"""The bands of cost that both views of the cost surface are coloured by."""

from dataclasses import dataclass

import numpy as np
from contourpy import FillType, LineType, contour_generator

from starsite.model.checks import Floats
from starsite.model.results.surface import Surface
from starsite.model.scenario import Scenario

# Round shares above the best cost. They widen as they rise, since the low costs are what matter.
_SHARES = np.outer(10.0 ** np.arange(-4, 12), [1, 2, 5]).ravel()
_MOST_BANDS = 7
_FEWEST_BANDS = 4


@dataclass(frozen=True, slots=True, eq=False)
class Band:
    """The area where the total cost is at most `limit`."""

    label: str
    limit: float
    edges: list[Floats]
    rings: list[Floats]  # the edges, closed along the sides of the view so that they can be filled


def cost_bands(surface: Surface, scenario: Scenario) -> list[Band]:
    """The cheapest band first. None at all when the surface is flat."""
    root = scenario.cost_model.root
    contours = contour_generator(
        surface.x,
        surface.y,
        surface.costs ** (1 / root),
        line_type=LineType.Separate,
        fill_type=FillType.OuterOffset,
    )
    bands = []
    for label, limit in _limits(surface, scenario):
        edges = [np.asarray(edge) for edge in contours.lines(limit ** (1 / root))]
        polygons = zip(*contours.filled(-np.inf, limit ** (1 / root)), strict=True)
        rings = [ring for points, starts in polygons for ring in np.split(points, starts[1:-1])]
        bands.append(Band(label, limit, edges, rings))
    return bands


def _limits(surface: Surface, scenario: Scenario) -> list[tuple[str, float]]:
    best, highest = surface.best.cost, float(surface.costs.max())
    if best == 0:
        limits = np.linspace(0, highest, _MOST_BANDS)[1:-1]
        return [(scenario.measure.format(limit), limit) for limit in limits if limit > 0]
    root = scenario.cost_model.root
    shares = _SHARES[highest ** (1 / root) / best ** (1 / root) > 1 + _SHARES]
    # Start at 1%, as the regions on the map do, unless the surface is too shallow or too steep for that.
    first = min(int(np.searchsorted(_SHARES, 0.01)), len(shares) - _FEWEST_BANDS)
    first = max(first, len(shares) - _MOST_BANDS - 2, 0)
    return [
        (f"{share * 100:,g}%", best * (1 + share) ** root) for share in shares[first : first + _MOST_BANDS]
    ]
