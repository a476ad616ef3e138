"""The sites as the proof sees them."""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Points
from solver.compiling import kernel


class Market(NamedTuple):
    """A reach is relaxed to a steep fine for each unit beyond it, which keeps a link's cost convex."""

    points: Points
    weights: Floats
    curved: bool
    reach: float = math.inf
    fine: float = 0.0
    loads: Floats = np.empty(0)  # needed only with a capacity
    capacity: float = math.inf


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
