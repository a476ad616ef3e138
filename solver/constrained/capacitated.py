"""Single-source capacitated allocation: dual ascent on the capacities, then local search.

A capacity dual on a full switch turns away the sites that lose least by leaving. That is nearly exact when
each switch has many sites, and moves of one or two links improve what is left.
"""

from typing import NamedTuple

import numpy as np

from solver.constrained.dual_homing import cheapest_allocation
from solver.constrained.ejection import eject
from solver.runtime.arrays import Flags, Floats, Indices
from solver.runtime.jit import kernel

MANY_SITES = 25  # for each switch: from here on, the duals nearly settle the allocation
_DUAL_ROUNDS = 6
_STALLED = 3e-5  # the ascent ends when a round raises the bound by less than this share
_DECIDED = 0.3  # or by less than this share of its lead over the ceiling
_MOVABLE = 72  # links that pairs of moves are tried among, besides those that each switch adds
_HOPELESS = 1.002  # with many sites, an old allocation this much dearer than the new one is not improved


class CapacitatedAllocation(NamedTuple):
    """A generalised assignment problem, with a penalty for overload.

    Shapes: `charges` (switches, sites); `loads`, `dual` (sites,); `pairing` (switches, switches);
    `capacities` (switches,).
    """

    charges: Floats
    loads: Floats
    dual: Flags
    pairing: Floats
    capacities: Floats
    penalty: float  # for a unit of load beyond a capacity


@kernel
def _tally(instance: CapacitatedAllocation, allocation: Indices) -> tuple[float, float, Floats]:
    """An allocation's charges, its penalty for overload, and the load on each switch as (switches,).

    Shapes: `allocation` (2, sites).
    """
    charges, loads, _, pairing, capacities, penalty = instance
    total, overload, carried = 0.0, 0.0, np.zeros(len(capacities))
    for i in range(len(loads)):
        first, second = allocation[0, i], allocation[1, i]
        total += charges[first, i]
        carried[first] += loads[i]
        if second >= 0:
            total += charges[second, i] + pairing[first, second]
            carried[second] += loads[i]
    for j in range(len(carried)):
        overload += max(carried[j] - capacities[j], 0.0)
    return total, penalty * overload, carried


@kernel
def _lagrangian(instance: CapacitatedAllocation, allocation: Indices, duals: Floats) -> tuple[float, Floats]:
    """The bound that the duals give, from the allocation that is cheapest under them, and its loads.

    Shapes: `allocation` (2, sites); `duals` (switches,).
    """
    bound, _, carried = _tally(instance, allocation)
    for j in range(len(duals)):
        bound += duals[j] * (carried[j] - instance.capacities[j]) if duals[j] else 0.0
    return bound, carried


@kernel
def _level(values: Floats, amounts: Floats, allowed: float, top: float) -> float:
    """Bisect for the least level, up to `top`, that leaves at most `allowed` of the amounts above it.

    Shapes: `values`, `amounts` (sites,).
    """
    low, high = 0.0, 0.0
    for value in values:
        high = max(high, min(value, top))
    for step in range(26):
        level, above = (low + high) / 2 if step else 0.0, 0.0
        for i in range(len(values)):
            above += amounts[i] * (values[i] > level)
        low, high = (level, high) if above > allowed else (low, level)
        if high == 0:
            break
    return high


@kernel
def _ascend(instance: CapacitatedAllocation, allocation: Indices, duals: Floats, ceiling: float) -> None:
    """Coordinate ascent: give each switch in turn the least dual that keeps it within its capacity.

    `allocation` is the cheapest under the duals, and is kept so but for the pairing penalties.

    Shapes: `allocation` (2, sites); `duals` (switches,).
    """
    charges, loads, _, _, capacities, penalty = instance
    count, size = charges.shape
    first, second, gain = allocation[0], allocation[1], 0.0
    bound, carried = _lagrangian(instance, allocation, duals)
    dearest, limits, amounts = np.empty(size), np.empty(size), np.empty(size)
    sites, others = np.empty(size + 1, np.int64), np.empty(size, np.int64)
    for i in range(size):
        last = first[i] if second[i] < 0 else second[i]
        dearest[i] = charges[last, i] + duals[last] * loads[i]
    for turn in range(_DUAL_ROUNDS * count):
        j, found = turn % count, 0
        if turn and not j:
            if gain <= max(_STALLED * bound, _DECIDED * (bound - ceiling)):
                break
            bound, gain = bound + gain, 0.0
        if duals[j] == 0 and carried[j] <= capacities[j]:
            continue
        for i in range(size):
            sites[found] = i
            found += (loads[i] > 0) & ((charges[j, i] < dearest[i]) | (first[i] == j) | (second[i] == j))
        for row in range(found):
            # The switch that this site takes if it does not take j.
            i = sites[row]
            a, b, load = first[i], second[i], loads[i]
            other, least = a if b < 0 else b, dearest[i]
            if a == j or b == j:
                least = np.inf
                for each in range(count):
                    cost = np.inf if (each == a) | (each == b) else charges[each, i] + duals[each] * load
                    other, least = each if cost < least else other, min(cost, least)
            others[row], limits[row], amounts[row] = other, (least - charges[j, i]) / load, load
        before, duals[j] = duals[j], _level(limits[:found], amounts[:found], capacities[j], penalty)
        gain -= (duals[j] - before) * capacities[j] if duals[j] != before else 0.0
        for row in range(found):
            i, other = sites[row], others[row]
            a, b, load = first[i], second[i], loads[i]
            gain += load * (min(limits[row], duals[j]) - min(limits[row], before))
            old = j if a == j or b == j else other
            new = j if limits[row] > duals[j] or limits[row] == np.inf else other
            carried[old], a, b = carried[old] - load, new if a == old else a, new if b == old else b
            carried[new] += load
            dearest[i] = charges[a, i] + duals[a] * load
            if b >= 0 and charges[b, i] + duals[b] * load < dearest[i]:
                a, b = b, a
            elif b >= 0:
                dearest[i] = charges[b, i] + duals[b] * load
            first[i], second[i] = a, b


@kernel
def _movable(instance: CapacitatedAllocation, allocation: Indices, duals: Floats) -> Indices:
    """The links of least regret, which lose least by moving, as rows of the allocation's row and the site.

    Shapes: `allocation` (2, sites); `duals` (switches,).
    """
    charges, loads, _, pairing, _, _ = instance
    count, size = charges.shape
    most, first, second, others = _MOVABLE + 2 * count, allocation[0], allocation[1], np.full(size, np.inf)
    for j in range(count):
        own_charges, dual = charges[j], duals[j]
        for i in range(size):
            others[i] = min(others[i], np.inf if first[i] == j else own_charges[i] + dual * loads[i])
    numbers, losses, found = np.empty(most, np.int64), np.empty(most), 0
    for i in range(size):
        for row in range(1 if second[i] < 0 else 2):
            own, partner, loss = allocation[row, i], allocation[1 - row, i], others[i]
            if partner >= 0:
                loss = np.inf
                for j in range(count):
                    cost = charges[j, i] + duals[j] * loads[i] + pairing[j, partner] - pairing[own, partner]
                    loss = min(loss, np.inf if j == own else cost)
            loss -= charges[own, i] + duals[own] * loads[i]
            if found < most or loss < losses[most - 1]:
                found = min(found + 1, most)
                place = found - 1
                while place and losses[place - 1] > loss:
                    numbers[place], losses[place] = numbers[place - 1], losses[place - 1]
                    place -= 1
                numbers[place], losses[place] = 2 * i + row, loss
    links = np.empty((found, 2), np.int64)
    for place in range(found):
        links[place, 0], links[place, 1] = numbers[place] % 2, numbers[place] // 2
    return links


@kernel
def allocate_capacitated(
    instance: CapacitatedAllocation, allocation: Indices, duals: Floats, ceiling: float
) -> float:
    """Improve an allocation, or make one, and update the duals, both in place.

    Returns 0, or else the Lagrangian bound if that passes `ceiling`. The allocation is then the duals' own.

    Shapes: `allocation` (2, sites); `duals` (switches,).
    """
    charges, loads, dual, pairing, capacities, penalty = instance
    best, bound = cheapest_allocation(charges, np.zeros(len(duals)), loads, dual, pairing), 0.0
    if _tally(instance, best)[1] > 0:
        _ascend(instance, cheapest_allocation(charges, duals, loads, dual, pairing), duals, ceiling)
        best = cheapest_allocation(charges, duals, loads, dual, pairing)
        bound = _lagrangian(instance, best, duals)[0]
        if bound <= max(ceiling, 0.0):
            bound, least, many = 0.0, np.inf, len(loads) >= MANY_SITES * len(duals)
            for trial in (best, allocation):
                if trial[0, 0] < 0:
                    break
                cost, overload, carried = _tally(instance, trial)
                if many and cost > least * _HOPELESS:
                    break
                links, enough = _movable(instance, trial, duals), 1e-12 * (cost + overload)
                eject(charges, loads, pairing, capacities, penalty, trial, carried, links, enough)
                cost, overload, _ = _tally(instance, trial)
                if cost + overload <= least:
                    best, least = trial, cost + overload
    for row in range(2):
        for i in range(len(loads)):
            allocation[row, i] = best[row, i]
    return bound
