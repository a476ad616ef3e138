"""One switch's cost as a convex function of its place, with its links and the other switches as they are."""

import math

import numpy as np

from solver.constrained.state import State
from solver.problem import Costs
from solver.runtime.arrays import Floats, Indices, Points
from solver.runtime.jit import kernel
from solver.weber.cutting_plane import ConvexCost, costs_at


@kernel
def members_of(allocation: Indices, switch: int) -> Indices:
    """The sites that link to a switch.

    Shapes: `allocation` (2, sites).
    """
    members, found = np.empty(allocation.shape[1], np.int64), 0
    for i in range(allocation.shape[1]):
        members[found] = i
        found += (allocation[0, i] == switch) | (allocation[1, i] == switch)
    return members[:found]


@kernel
def _write(rows: Floats, row: int, x: float, y: float, radius: float, price: float) -> None:
    """Write one hinge or repulsion.

    Shapes: `rows` (rows, 4).
    """
    rows[row, 0], rows[row, 1], rows[row, 2], rows[row, 3] = x, y, radius, price


@kernel
def _convex_prices(bands: Floats, tier: int, length: float, prices: Floats) -> None:
    """Write a tariff's prices so that they only rise outward from this length, and only fall inward.

    Shapes: `bands` (tiers, bands, 2); `prices` (bands,).
    """
    own = 0
    for band in range(1, len(prices)):
        own += bands[tier, band, 0] <= length
    prices[own] = bands[tier, own, 1]
    for band in range(own + 1, len(prices)):
        prices[band] = max(prices[band - 1], bands[tier, band, 1])
    for band in range(own - 1, -1, -1):
        prices[band] = min(prices[band + 1], bands[tier, band, 1])


@kernel
def _repulsions(
    costs: Costs, allocation: Indices, switch: int, members: Indices, others: Points, radius: float
) -> Floats:
    """A repulsion from each switch that shares a site with this one.

    Shapes: `allocation` (2, sites); `members` (members,); `others` (switches, 2).
    """
    shared, repulsions, found = np.zeros(len(others)), np.empty((len(others), 4)), 0
    for site in members:
        if radius and allocation[1, site] >= 0:
            shared[allocation[0, site] + allocation[1, site] - switch] += costs.length_penalty
    for other in range(len(others)):
        if shared[other]:
            _write(repulsions, found, others[other, 0], others[other, 1], radius, shared[other])
            found += 1
    return repulsions[:found]


@kernel
def convex_cost(
    costs: Costs,
    state: State,
    switch: int,
    members: Indices,
    offsets: Points,
    others: Points,
    margin: float,
    softening: float,
) -> tuple[ConvexCost, Indices]:
    """A convex majorant of the switch's cost on the plane about it, and the sites of its weights.

    It meets the true cost where the switch stands, but aims a share `margin` inside each limit. Under a power
    below 1, links count as at least a share `softening` of their mean length.

    Shapes: `members` (members,); `offsets` (members, 2); `others` (switches, 2), or no rows if uncoupled.
    """
    lengths, bands, power, size = state.lengths[switch], costs.bands, costs.power, len(members)
    at, weights, sites = np.empty((size, 2)), np.empty(size), np.empty(size, np.int64)
    hinges, prices = np.empty((size * bands.shape[1] + len(state.trunks), 4)), np.empty(bands.shape[1])
    live, bends, mean = 0, 0, 0.0
    for row in range(size if power < 1 else 0):
        mean += lengths[members[row]] / size
    shortest = softening * (mean if mean else costs.extent)
    for row in range(size):
        site, x, y = members[row], offsets[row, 0], offsets[row, 1]
        weight, tier = costs.weights[site], costs.tiers[site]
        # A cost that bends down lies under its tangent, so lowering the tangent lowers it too.
        if power < 1:
            weight *= power * max(lengths[site], shortest) ** (power - 1)
        elif tier >= 0:
            _convex_prices(bands, tier, lengths[site], prices)
            for band in range(1, len(prices)):
                if prices[band] > prices[band - 1]:
                    rise = weight * (prices[band] - prices[band - 1])
                    _write(hinges, bends, x, y, bands[tier, band, 0], rise)
                    bends += 1
            weight *= prices[0]
        if costs.reaches[site] < math.inf:
            _write(hinges, bends, x, y, costs.reaches[site] * (1 - margin), costs.length_penalty)
            bends += 1
        if weight > 0:
            at[live, 0], at[live, 1], weights[live], sites[live] = x, y, weight, site
            live += 1
    for row in range(len(state.trunks)):
        first, second = state.trunks[row, 0], state.trunks[row, 1]
        if first == switch or second == switch:
            other = first + second - switch
            _write(hinges, bends, others[other, 0], others[other, 1], 0.0, costs.trunk_price)
            bends += 1
    apart = _repulsions(costs, state.allocation, switch, members, others, costs.separation / (1 - margin))
    cost = ConvexCost(at[:live], weights[:live], max(power, 1.0), costs.norm, hinges[:bends], apart)
    return cost, sites[:live]


@kernel
def cheapest_place(costs: Costs, cost: ConvexCost, members: Indices, offsets: Points, slots: Indices) -> int:
    """The row of the cheapest place for a switch with these members, counting each place's own terms.

    Shapes: `members` (members,); `offsets` (places, 2); `slots` (places,).
    """
    totals, terms, load, best = costs_at(cost, offsets), costs.terms, 0.0, 0
    for site in members:
        load += costs.loads[site]
    for row in range(len(slots)):
        slot = slots[row]
        totals[row] += terms[slot, 1] + load * terms[slot, 2]
        totals[row] += costs.load_penalty * max(load - terms[slot, 0], 0.0)
        best = row if totals[row] < totals[best] else best
    return best
