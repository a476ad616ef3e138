"""The sites as the proof sees them."""

import math
from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Floats, Points
from solver.runtime.jit import kernel


class Market(NamedTuple):
    """A reach is relaxed to a steep fine for each unit beyond it, which keeps a link's cost convex."""

    points: Points
    weights: Floats
    curved: bool
    reach: float = math.inf
    fine: float = 0.0
    loads: Floats = np.empty(0)  # needed only with a capacity
    capacity: float = math.inf
    starts: Floats = np.empty(0)  # the lengths at which mileage bands begin, from 0; none without bands
    rates: Floats = np.empty((0, 0))  # [site, band], from 0 to 1: the share of the weight that it pays there


@kernel
def plain_cost(weight: float, distance: float, reach: float, fine: float) -> float:
    """A link's cost without bands. Inner loops use it, since handing on the market's arrays is slow."""
    return weight * distance + fine * max(distance - reach, 0.0)


@kernel
def mileage(market: Market, site: int, distance: float) -> float:
    """What a link costs without its fine."""
    if len(market.starts) == 0:
        return float(market.weights[site] * distance)
    total = 0.0
    for band in range(len(market.starts) - 1, -1, -1):
        if distance > market.starts[band]:
            total += market.rates[site, band] * (distance - market.starts[band])
            distance = market.starts[band]
    return float(market.weights[site] * total)


@kernel
def line_under(market: Market, site: int, low: float, high: float) -> tuple[float, float]:
    """The height at 0 and the slope of a line that lies under the mileage between these lengths."""
    first = mileage(market, site, low)
    slope = max(mileage(market, site, high) - first, 0.0) / (high - low) if high > low else 0.0
    height = first - slope * low
    for start in market.starts:
        if low < start < high:
            height = min(height, mileage(market, site, start) - slope * start)
    return height, slope


@kernel
def link_cost(market: Market, site: int, distance: float) -> float:
    return mileage(market, site, distance) + plain_cost(0.0, distance, market.reach, market.fine)


@kernel
def link_costs(market: Market, distances: Floats) -> Floats:
    costs = np.empty(len(distances))
    for site in range(len(distances)):
        costs[site] = link_cost(market, site, distances[site])
    return costs


@kernel
def longest_link(market: Market, site: int, price: float) -> float:
    """The length that costs this much; under bands, perhaps more."""
    weight = market.weights[site]
    for band in range(len(market.starts) - 1, -1, -1):
        left = price - link_cost(market, site, market.starts[band])
        if left >= 0:
            return float(market.starts[band] + left / max(weight * market.rates[site, band], 1e-300))
    if price <= weight * market.reach:
        return float(price / weight)
    return float((price + market.fine * market.reach) / (weight + market.fine))


@kernel
def filling_toll(savings: Floats, loads: Floats, room: float) -> float:
    """The charge per unit of load at which the sites that still save just fill a switch, or 0 if all fit.

    With any charge, room × charge plus what the sites then save bounds the switch's profit, and with this
    one most tightly. It is found as a weighted median is, and both arrays are overwritten.
    """
    count = 0
    for i in range(len(savings)):
        if savings[i] > 0 and loads[i] > 0:
            savings[count], loads[count] = savings[i] / loads[i], loads[i]
            count += 1
    toll = 0.0
    while count:
        pivot, above, level, kept = savings[count // 2], 0.0, 0.0, 0
        for i in range(count):
            above += loads[i] if savings[i] > pivot else 0.0
            level += loads[i] if savings[i] == pivot else 0.0
        if above + level > room:
            toll = pivot
            if above <= room:
                break
        else:
            room -= above + level
        for i in range(count):
            if savings[i] > pivot if toll == pivot else savings[i] < pivot:
                savings[kept], loads[kept] = savings[i], loads[i]
                kept += 1
        count = kept
    return toll
