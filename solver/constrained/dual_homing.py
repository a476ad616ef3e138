"""Each site's cheapest switch, or cheapest pair of switches."""

import numpy as np

from solver.runtime.arrays import Flags, Floats, Indices
from solver.runtime.jit import kernel


@kernel
def cheapest_homes(charges: Floats, tolls: Floats, loads: Floats, dual: Flags, pairing: Floats) -> Indices:
    """`pairing` is what a site pays for having two given switches: infinite when they are the same one."""
    count, size = charges.shape
    homes = np.zeros((2, size), np.int64)
    least, following = np.full(size, np.inf), np.full(size, np.inf)
    first, second = homes[0], homes[1]
    for j in range(count):
        row, toll = charges[j], tolls[j]
        for i in range(size):
            cost = row[i] + toll * loads[i]
            best, runner_up = cost < least[i], cost < following[i]
            second[i] = first[i] if best else (j if runner_up else second[i])
            following[i] = least[i] if best else (cost if runner_up else following[i])
            first[i] = j if best else first[i]
            least[i] = cost if best else least[i]
    for i in range(size):
        if not dual[i]:
            second[i] = -1
        elif pairing[first[i], second[i]] > 0:
            first[i], second[i] = _cheapest_pair(charges, tolls, loads[i], i, pairing)
    return homes


@kernel
def _cheapest_pair(
    charges: Floats, tolls: Floats, load: float, site: int, pairing: Floats
) -> tuple[int, int]:
    least, first, second = np.inf, 0, 1
    for a in range(len(tolls)):
        own = charges[a, site] + tolls[a] * load
        for b in range(a + 1, len(tolls) if own < least else 0):
            cost = own + charges[b, site] + tolls[b] * load + pairing[a, b]
            if cost < least:
                least, first, second = cost, a, b
    return first, second
