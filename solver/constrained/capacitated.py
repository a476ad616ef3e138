"""Link sites whole to switches of limited capacity: tolls first, then moves of one or two links.

A toll on a full switch's load turns away the sites that lose least by leaving. That is nearly exact when each
switch has many sites, and the moves mend what is left.
"""

from typing import NamedTuple

import numpy as np

from solver.constrained.dual_homing import cheapest_homes
from solver.runtime.arrays import Flags, Floats, Indices
from solver.runtime.jit import kernel

_TOLL_ROUNDS = 6
_MOVABLE = 72  # links that pairs of moves are tried among, besides those that each switch adds
_SWEEPS = 30


class Packing(NamedTuple):
    charges: Floats
    loads: Floats
    dual: Flags
    pairing: Floats
    capacities: Floats
    fine: float  # for a unit of load beyond a capacity


@kernel
def _carried(task: Packing, homes: Indices) -> Floats:
    carried = np.zeros(len(task.capacities))
    for row in range(2):
        for i in range(len(task.loads)):
            if homes[row, i] >= 0:
                carried[homes[row, i]] += task.loads[i]
    return carried


@kernel
def _charge(task: Packing, site: int, switch: int, partner: int) -> float:
    return float(task.charges[switch, site] + (task.pairing[switch, partner] if partner >= 0 else 0.0))


@kernel
def _total(task: Packing, homes: Indices) -> float:
    total, carried = 0.0, _carried(task, homes)
    for i in range(len(task.loads)):
        total += _charge(task, i, homes[0, i], homes[1, i])
        total += task.charges[homes[1, i], i] if homes[1, i] >= 0 else 0.0
    for j in range(len(carried)):
        total += task.fine * max(carried[j] - task.capacities[j], 0.0)
    return total


@kernel
def _level(values: Floats, amounts: Floats, allowed: float, top: float) -> float:
    """The least level, from 0 to `top`, that leaves no more than `allowed` of the amounts above it."""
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
def _set_tolls(task: Packing, tolls: Floats) -> None:
    """Give each switch in turn the least toll that keeps it within its capacity."""
    charges, loads = task.charges, task.loads
    count, size = charges.shape
    least, following, limits = np.empty(size), np.empty(size), np.empty(size)
    for j in range(count):
        for i in range(size):
            least[i] = following[i] = np.inf
        for other in range(count):
            row, toll = charges[other], tolls[other]
            for i in range(size if other != j else 0):
                cost = row[i] + toll * loads[i]
                least[i], following[i] = min(least[i], cost), min(following[i], max(least[i], cost))
        for i in range(size):
            saving = (following[i] if task.dual[i] else least[i]) - charges[j, i]
            limits[i] = saving / loads[i] if loads[i] > 0 else 0.0
        tolls[j] = _level(limits, loads, task.capacities[j], task.fine)


@kernel
def _movable(task: Packing, homes: Indices, tolls: Floats) -> Indices:
    """The links that lose least by moving, as row × sites + site."""
    count, size = task.charges.shape
    most = _MOVABLE + 2 * count
    links, losses, found = np.empty(most, np.int64), np.empty(most), 0
    for link in range(2 * size):
        row, i = divmod(link, size)
        own, partner, loss = homes[row, i], homes[1 - row, i], np.inf
        if own < 0:
            continue
        for j in range(count):
            if j != own:
                loss = min(loss, _charge(task, i, j, partner) + tolls[j] * task.loads[i])
        loss -= _charge(task, i, own, partner) + tolls[own] * task.loads[i]
        if found < most or loss < losses[-1]:
            found = min(found + 1, most)
            place = found - 1
            while place and losses[place - 1] > loss:
                links[place], losses[place] = links[place - 1], losses[place - 1]
                place -= 1
            links[place], losses[place] = link, loss
    return links[:found]


@kernel
def _fine_for(task: Packing, carried: Floats, switch: int, added: float) -> float:
    spare = task.capacities[switch] - carried[switch]
    return float(task.fine * (max(added - spare, 0.0) - max(-spare, 0.0)))


@kernel
def _shift(task: Packing, homes: Indices, carried: Floats, link: int, switch: int) -> None:
    row, i = divmod(link, len(task.loads))
    carried[homes[row, i]] -= task.loads[i]
    carried[switch] += task.loads[i]
    homes[row, i] = switch


@kernel
def _best_move(
    task: Packing, homes: Indices, carried: Floats, link: int, others: Indices, enough: float
) -> tuple[int, int, int]:
    """A better switch for this link, another link that makes room there, and where that goes; -1 for none."""
    size, count = len(task.loads), len(carried)
    row, i = divmod(link, size)
    own, partner, load = homes[row, i], homes[1 - row, i], task.loads[i]
    best, move = -enough, (-1, -1, -1)
    leaving = _fine_for(task, carried, own, -load) - _charge(task, i, own, partner)
    for j in range(count):
        change = leaving + _charge(task, i, j, partner) + _fine_for(task, carried, j, load)
        if j != own and change < best:
            best, move = change, (j, -1, -1)
    carried[own] -= load
    for other in others:
        other_row, site = divmod(other, size)
        j, mate, its_load = homes[other_row, site], homes[1 - other_row, site], task.loads[site]
        entering = leaving + _charge(task, i, j, partner) + _fine_for(task, carried, j, load - its_load)
        # A swap that saves anything has one half that does.
        if j == own or site == i or entering >= 0:
            continue
        entering -= _charge(task, site, j, mate)
        for target in range(count):
            change = entering + _charge(task, site, target, mate) + _fine_for(task, carried, target, its_load)
            if target != j and change < best:
                best, move = change, (j, other, target)
    carried[own] += load
    return move


@kernel
def _mend(task: Packing, homes: Indices, tolls: Floats) -> float:
    """Improve the homes in place, and return their cost."""
    carried, links = _carried(task, homes), _movable(task, homes, tolls)
    enough = 1e-12 * _total(task, homes)
    for _ in range(_SWEEPS):
        moved = False
        for link in links:
            switch, other, target = _best_move(task, homes, carried, link, links, enough)
            if switch >= 0:
                moved = True
                _shift(task, homes, carried, link, switch)
            if other >= 0:
                _shift(task, homes, carried, other, target)
        if not moved:
            break
    return _total(task, homes)


@kernel
def pack(task: Packing, before: Indices, tolls: Floats) -> Indices:
    """Homes no dearer than those before, if there were any. The tolls are updated in place."""
    homes = cheapest_homes(task.charges, np.zeros(len(tolls)), task.loads, task.dual, task.pairing)
    carried, fits = _carried(task, homes), True
    for j in range(len(tolls)):
        fits &= carried[j] <= task.capacities[j]
    if fits:
        return homes
    for _ in range(_TOLL_ROUNDS):
        _set_tolls(task, tolls)
    homes = cheapest_homes(task.charges, tolls, task.loads, task.dual, task.pairing)
    cost = _mend(task, homes, tolls)
    if before[0, 0] < 0:
        return homes
    kept = before.copy()
    return kept if _mend(task, kept, tolls) <= cost else homes
