"""The sites as the proof sees them."""

import math
from typing import NamedTuple

from solver.arrays import Floats, Points
from solver.compiling import kernel


class Market(NamedTuple):
    """A reach is relaxed to a steep fine for each unit beyond it, which keeps a link's cost convex."""

    points: Points
    weights: Floats
    curved: bool
    reach: float = math.inf
    fine: float = 0.0


@kernel
def link_cost(market: Market, site: int, distance: float) -> float:
    return float(market.weights[site] * distance + market.fine * max(distance - market.reach, 0.0))


@kernel
def longest_link(market: Market, site: int, price: float) -> float:
    """The length that costs this much."""
    weight = market.weights[site]
    if price <= weight * market.reach:
        return float(price / weight)
    return float((price + market.fine * market.reach) / (weight + market.fine))
