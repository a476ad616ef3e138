"""Local search on an allocation under capacities: shift one link, or shift it and eject another."""

from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Floats, Indices
from solver.runtime.jit import kernel

_MOST_PASSES = 30


class _Links(NamedTuple):
    """The links that may move.

    Shapes: `costs` (links, switches); `switches`, `sites`, `loads` (links,); `spare` (switches,).
    """

    costs: Floats  # on each switch, with the penalty for pairing that with the site's other one
    switches: Indices
    sites: Indices
    loads: Floats
    spare: Floats  # each switch's capacity less its load
    penalty: float  # for a unit of load beyond a capacity


@kernel
def _overload(spare: float, added: float) -> float:
    """The change in a switch's overload when this load is added."""
    return max(added - spare, 0.0) - max(-spare, 0.0)


@kernel
def _best_move(links: _Links, link: int, enough: float) -> tuple[int, int, int]:
    """The best shift of this link, alone or ejecting another link to make room.

    Returns its new switch, the ejected link, and where that goes; -1 for none.
    """
    costs, switches, sites, loads, spare, penalty = links
    own, load = switches[link], loads[link]
    best, move, hopeful = -enough, (-1, -1, -1), False
    leaving = penalty * _overload(spare[own], -load) - costs[link, own]
    for j in range(len(spare)):
        if j != own:
            change = leaving + costs[link, j] + penalty * _overload(spare[j], load)
            hopeful |= leaving + costs[link, j] + penalty * min(spare[j], 0.0) < 0
            if change < best:
                best, move = change, (j, -1, -1)
    for other in range(len(loads) if hopeful else 0):
        j = switches[other]
        entering = leaving + costs[link, j] + penalty * _overload(spare[j], load - loads[other])
        # A swap that saves anything has one half that does.
        if (entering >= 0) | (j == own) | (sites[other] == sites[link]):
            continue
        entering -= costs[other, j]
        for target in range(len(spare)):
            room = spare[target] + load * (target == own)
            change = entering + costs[other, target] + penalty * _overload(room, loads[other])
            if change < best and target != j:
                best, move = change, (j, other, target)
    return move


@kernel
def _price(
    charges: Floats, pairing: Floats, allocation: Indices, movable: Indices, site: int, costs: Floats
) -> None:
    """Write the costs of one site's movable links, or of all for a site of -1.

    Shapes: `movable` (links, 2); `costs` (links, switches). The others are as for `eject`.
    """
    for link in range(len(movable)):
        i = movable[link, 1]
        if site < 0 or i == site:
            partner = allocation[1 - movable[link, 0], i]
            for j in range(len(charges)):
                costs[link, j] = charges[j, i] + (pairing[j, partner] if partner >= 0 else 0.0)


@kernel
def eject(
    charges: Floats,
    loads: Floats,
    pairing: Floats,
    capacities: Floats,
    penalty: float,
    allocation: Indices,
    carried: Floats,
    movable: Indices,
    enough: float,
) -> None:
    """Improve the allocation in place, for as long as a move saves more than `enough`.

    Shapes: `charges` (switches, sites); `loads` (sites,); `pairing` (switches, switches); `capacities`,
    `carried` (switches,); `allocation` (2, sites); `movable` (links, 2), the allocation's row and the site.
    """
    size, count = len(movable), len(capacities)
    switches, sites, spare = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(count)
    links = _Links(np.empty((size, count)), switches, sites, np.empty(size), spare, penalty)
    for j in range(count):
        spare[j] = capacities[j] - carried[j]
    for link in range(size):
        i = movable[link, 1]
        switches[link], sites[link], links.loads[link] = allocation[movable[link, 0], i], i, loads[i]
    _price(charges, pairing, allocation, movable, -1, links.costs)
    idle = 0
    for turn in range(_MOST_PASSES * size):
        switch, other, target = _best_move(links, turn % size, enough)
        idle = idle + 1 if switch < 0 else 0
        if idle == size:
            break
        for link, j in ((turn % size, switch), (other, target)):
            if j >= 0:
                i = sites[link]
                spare[switches[link]] += loads[i]
                spare[j] -= loads[i]
                switches[link] = allocation[movable[link, 0], i] = j
                if allocation[1, i] >= 0:
                    _price(charges, pairing, allocation, movable, i, links.costs)
