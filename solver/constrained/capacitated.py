"""Single-source capacitated allocation: dual ascent on the capacities, then local search.

A capacity dual on a full switch turns away the sites that lose least by leaving. That is nearly exact when
each switch has many sites, and moves of one or two links improve what is left.
"""

from typing import NamedTuple

import numpy as np

from solver.constrained.dual_homing import cheapest_allocation
from solver.runtime.arrays import Flags, Floats, Indices
from solver.runtime.jit import kernel

_DUAL_ROUNDS = 6
_MOVABLE = 72  # links that pairs of moves are tried among, besides those that each switch adds
_MOST_PASSES = 30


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
def _carried(instance: CapacitatedAllocation, allocation: Indices) -> Floats:
    """The load on each switch, as (switches,).

    Shapes: `allocation` (2, sites).
    """
    carried = np.zeros(len(instance.capacities))
    for row in range(2):
        for i in range(len(instance.loads)):
            if allocation[row, i] >= 0:
                carried[allocation[row, i]] += instance.loads[i]
    return carried


@kernel
def _charge(instance: CapacitatedAllocation, site: int, switch: int, partner: int) -> float:
    """The cost of one link, with the penalty for pairing its switch with the site's other one."""
    return float(
        instance.charges[switch, site] + (instance.pairing[switch, partner] if partner >= 0 else 0.0)
    )


@kernel
def _total(instance: CapacitatedAllocation, allocation: Indices) -> float:
    """The cost of an allocation, penalties included.

    Shapes: `allocation` (2, sites).
    """
    total, carried = 0.0, _carried(instance, allocation)
    for i in range(len(instance.loads)):
        total += _charge(instance, i, allocation[0, i], allocation[1, i])
        total += instance.charges[allocation[1, i], i] if allocation[1, i] >= 0 else 0.0
    for j in range(len(carried)):
        total += instance.penalty * max(carried[j] - instance.capacities[j], 0.0)
    return total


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
            above += amounts[i] if values[i] > level else 0.0
        low, high = (level, high) if above > allowed else (low, level)
        if high == 0:
            break
    return high


@kernel
def _update_duals(instance: CapacitatedAllocation, capacity_duals: Floats) -> None:
    """One round of coordinate ascent: give each switch the least dual that keeps it within its capacity.

    Shapes: `capacity_duals` (switches,).
    """
    charges, loads = instance.charges, instance.loads
    count, size = charges.shape
    least, following, limits = np.empty(size), np.empty(size), np.empty(size)
    for j in range(count):
        for i in range(size):
            least[i] = following[i] = np.inf
        for other in range(count):
            row, capacity_dual = charges[other], capacity_duals[other]
            for i in range(size if other != j else 0):
                cost = row[i] + capacity_dual * loads[i]
                least[i], following[i] = min(least[i], cost), min(following[i], max(least[i], cost))
        for i in range(size):
            saving = (following[i] if instance.dual[i] else least[i]) - charges[j, i]
            limits[i] = saving / loads[i] if loads[i] > 0 else 0.0
        capacity_duals[j] = _level(limits, loads, instance.capacities[j], instance.penalty)


@kernel
def _movable(instance: CapacitatedAllocation, allocation: Indices, capacity_duals: Floats) -> Indices:
    """The links of least regret, which lose least by moving, each numbered row × sites + site.

    Shapes: `allocation` (2, sites); `capacity_duals` (switches,).
    """
    count, size = instance.charges.shape
    most = _MOVABLE + 2 * count
    links, losses, found = np.empty(most, np.int64), np.empty(most), 0
    for link in range(2 * size):
        row, i = divmod(link, size)
        own, partner, loss = allocation[row, i], allocation[1 - row, i], np.inf
        if own < 0:
            continue
        for j in range(count):
            if j != own:
                loss = min(loss, _charge(instance, i, j, partner) + capacity_duals[j] * instance.loads[i])
        loss -= _charge(instance, i, own, partner) + capacity_duals[own] * instance.loads[i]
        if found < most or loss < losses[-1]:
            found = min(found + 1, most)
            place = found - 1
            while place and losses[place - 1] > loss:
                links[place], losses[place] = links[place - 1], losses[place - 1]
                place -= 1
            links[place], losses[place] = link, loss
    return links[:found]


@kernel
def _penalty_change(instance: CapacitatedAllocation, carried: Floats, switch: int, added: float) -> float:
    """The change in a switch's overload penalty when this load is added.

    Shapes: `carried` (switches,).
    """
    spare = instance.capacities[switch] - carried[switch]
    return float(instance.penalty * (max(added - spare, 0.0) - max(-spare, 0.0)))


@kernel
def _shift(
    instance: CapacitatedAllocation, allocation: Indices, carried: Floats, link: int, switch: int
) -> None:
    """Move one link to a switch, and update the loads.

    Shapes: `allocation` (2, sites); `carried` (switches,).
    """
    row, i = divmod(link, len(instance.loads))
    carried[allocation[row, i]] -= instance.loads[i]
    carried[switch] += instance.loads[i]
    allocation[row, i] = switch


@kernel
def _best_move(
    instance: CapacitatedAllocation,
    allocation: Indices,
    carried: Floats,
    link: int,
    others: Indices,
    enough: float,
) -> tuple[int, int, int]:
    """The best shift of this link, alone or ejecting another link to make room.

    Returns its new switch, the ejected link, and where that goes; -1 for none.

    Shapes: `allocation` (2, sites); `carried` (switches,); `others` (movable links,).
    """
    size, count = len(instance.loads), len(carried)
    row, i = divmod(link, size)
    own, partner, load = allocation[row, i], allocation[1 - row, i], instance.loads[i]
    best, move = -enough, (-1, -1, -1)
    leaving = _penalty_change(instance, carried, own, -load) - _charge(instance, i, own, partner)
    for j in range(count):
        change = leaving + _charge(instance, i, j, partner) + _penalty_change(instance, carried, j, load)
        if j != own and change < best:
            best, move = change, (j, -1, -1)
    carried[own] -= load
    for other in others:
        other_row, site = divmod(other, size)
        j, its_partner, its_load = (
            allocation[other_row, site],
            allocation[1 - other_row, site],
            instance.loads[site],
        )
        entering = (
            leaving
            + _charge(instance, i, j, partner)
            + _penalty_change(instance, carried, j, load - its_load)
        )
        # A swap that saves anything has one half that does.
        if j == own or site == i or entering >= 0:
            continue
        entering -= _charge(instance, site, j, its_partner)
        for target in range(count):
            change = (
                entering
                + _charge(instance, site, target, its_partner)
                + _penalty_change(instance, carried, target, its_load)
            )
            if target != j and change < best:
                best, move = change, (j, other, target)
    carried[own] += load
    return move


@kernel
def _local_search(instance: CapacitatedAllocation, allocation: Indices, capacity_duals: Floats) -> float:
    """Improve the allocation in place by shifts and ejections, and return its cost.

    Shapes: `allocation` (2, sites); `capacity_duals` (switches,).
    """
    carried, links = _carried(instance, allocation), _movable(instance, allocation, capacity_duals)
    enough = 1e-12 * _total(instance, allocation)
    for _ in range(_MOST_PASSES):
        moved = False
        for link in links:
            switch, other, target = _best_move(instance, allocation, carried, link, links, enough)
            if switch >= 0:
                moved = True
                _shift(instance, allocation, carried, link, switch)
            if other >= 0:
                _shift(instance, allocation, carried, other, target)
        if not moved:
            break
    return _total(instance, allocation)


@kernel
def allocate_capacitated(instance: CapacitatedAllocation, before: Indices, capacity_duals: Floats) -> Indices:
    """Allocate under capacities, at no more cost than `before` if that is an allocation.

    The duals are updated in place. The result has the shape of `before`.

    Shapes: `before` (2, sites); `capacity_duals` (switches,).
    """
    allocation = cheapest_allocation(
        instance.charges, np.zeros(len(capacity_duals)), instance.loads, instance.dual, instance.pairing
    )
    carried, fits = _carried(instance, allocation), True
    for j in range(len(capacity_duals)):
        fits &= carried[j] <= instance.capacities[j]
    if fits:
        return allocation
    for _ in range(_DUAL_ROUNDS):
        _update_duals(instance, capacity_duals)
    allocation = cheapest_allocation(
        instance.charges, capacity_duals, instance.loads, instance.dual, instance.pairing
    )
    cost = _local_search(instance, allocation, capacity_duals)
    if before[0, 0] < 0:
        return allocation
    kept = before.copy()
    return kept if _local_search(instance, kept, capacity_duals) <= cost else allocation
