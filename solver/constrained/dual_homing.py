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
            first[i], second[i] = _cheapest_pair(charges, capacity_duals, loads[i], i, pairing)
    return allocation


@kernel
def _cheapest_pair(
    charges: Floats, capacity_duals: Floats, load: float, site: int, pairing: Floats
) -> tuple[int, int]:
    """One site's cheapest pair of switches with their pairing penalty, by enumeration.

    Shapes: `charges` (switches, sites); `capacity_duals` (switches,); `pairing` (switches, switches).
    """
    least, first, second = np.inf, 0, 1
    for a in range(len(capacity_duals)):
        own = charges[a, site] + capacity_duals[a] * load
        for b in range(a + 1, len(capacity_duals) if own < least else 0):
            cost = own + charges[b, site] + capacity_duals[b] * load + pairing[a, b]
            if cost < least:
                least, first, second = cost, a, b
    return first, second
