"""Uncapacitated allocation: each site's cheapest switch, or cheapest pair if it is dual-homed."""

import numpy as np

from solver.runtime.arrays import Flags, Floats, Indices
from solver.runtime.jit import kernel


@kernel
def cheapest_allocation(
    charges: Floats, capacity_duals: Floats, loads: Floats, dual: Flags, pairing: Floats
) -> Indices:
    """Each site's cheapest switch and its second one or -1, as (2, sites), with the duals on its load.

    `pairing` is the penalty for having two given switches: infinite when they are the same one.

    Shapes: `charges` (switches, sites); `capacity_duals` (switches,); `loads`, `dual` (sites,); `pairing`
    (switches, switches).
    """
    count, size = charges.shape
    allocation = np.zeros((2, size), np.int64)
    least, following = np.full(size, np.inf), np.full(size, np.inf)
    first, second = allocation[0], allocation[1]
    for j in range(count):
        row, capacity_dual = charges[j], capacity_duals[j]
        for i in range(size):
            cost = row[i] + capacity_dual * loads[i]
            best, runner_up = cost < least[i], cost < following[i]
            second[i] = first[i] if best else (j if runner_up else second[i])
            following[i] = least[i] if best else (cost if runner_up else following[i])
            first[i] = j if best else first[i]
            least[i] = cost if best else least[i]
    for i in range(size):
        if not dual[i]:
            second[i] = -1
        elif pairing[first[i], second[i]] > 0:
            first[i], second[i] = _cheapest_pair(charges, capacity_duals, loads[i], i, pairing, least[i])
    return allocation


@kernel
def update_allocation(
    keys: Floats, dual: Flags, pairing: Floats, moved: Flags, rivals: Floats, allocation: Indices
) -> None:
    """Bring an allocation up to date in place, after the switches marked in `moved` have moved.

    `keys` rank each site's switches. `rivals` holds a lower bound on the key of any switch that a site does
    not link to, so only a site with a link above that is looked at again (Hamerly 2010).

    Shapes: `keys` (switches, sites); `dual`, `rivals` (sites,); `pairing` (switches, switches); `moved`
    (switches,); `allocation` (2, sites).
    """
    count, size = keys.shape
    first, second, no_duals = allocation[0], allocation[1], np.zeros(count)
    for j in range(count):
        row = keys[j]
        for i in range(size if moved[j] else 0):
            rivals[i] = min(rivals[i], np.inf if (first[i] == j) | (second[i] == j) else row[i])
    for i in range(size):
        a, b = first[i], second[i]
        if keys[a, i] <= rivals[i] and (b < 0 or (keys[b, i] <= rivals[i] and pairing[a, b] == 0)):
            continue
        least = following = third = np.inf
        a = b = 0
        for j in range(count):
            key = keys[j, i]
            b = a if key < least else (j if key < following else b)
            a = j if key < least else a
            third = min(third, max(following, key))
            least, following = min(least, key), min(following, max(least, key))
        first[i], second[i], rivals[i] = a, b if dual[i] else -1, third if dual[i] else following
        if dual[i] and pairing[a, b] > 0:
            first[i], second[i] = _cheapest_pair(keys, no_duals, 0.0, i, pairing, least)
            rivals[i] = -np.inf


@kernel
def _cheapest_pair(
    charges: Floats, capacity_duals: Floats, load: float, site: int, pairing: Floats, lowest: float
) -> tuple[int, int]:
    """One site's cheapest pair of switches with their pairing penalty, by enumeration.

    No one link costs less than `lowest`.

    Shapes: `charges` (switches, sites); `capacity_duals` (switches,); `pairing` (switches, switches).
    """
    least, first, second = np.inf, 0, 1
    for a in range(len(capacity_duals)):
        own = charges[a, site] + capacity_duals[a] * load
        for b in range(a + 1, len(capacity_duals) if own + lowest < least else 0):
            cost = own + charges[b, site] + capacity_duals[b] * load + pairing[a, b]
            if cost < least:
                least, first, second = cost, a, b
    return first, second
