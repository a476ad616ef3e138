"""Maximise the smoothed bound over the prices, by limited-memory BFGS within a box.

SciPy's L-BFGS-B finds the same prices, but spends ten times longer between evaluations than an evaluation
takes here, and holds the GIL while it does.
"""

import numpy as np

from solver.bounds.master import Offers, profits, service, soft_top
from solver.runtime.arrays import Floats
from solver.runtime.jit import kernel

_MEMORY = 8


@kernel
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@kernel
def _add(target: Floats, factor: float, source: Floats) -> None:
    for i in range(len(target)):
        target[i] += factor * source[i]


@kernel
def worth(prices: Floats, backups: Floats) -> float:
    """What the sites pay. A second link pays the price again, but no more than `backups`."""
    total = 0.0
    for i in range(len(prices)):
        total += prices[i] + min(prices[i], backups[i])
    return total


@kernel
def _smoothed(
    links: Offers, prices: Floats, backups: Floats, count: int, softness: float
) -> tuple[float, Floats]:
    top, shares = soft_top(profits(links, prices), count, softness)
    return worth(prices, backups) - top, shares


@kernel
def _surplus(links: Offers, prices: Floats, backups: Floats, shares: Floats) -> Floats:
    """Each site's service, less the second link that it still needs at its price."""
    served = service(links, prices, shares)
    for i in range(len(prices)):
        served[i] -= 1.0 if prices[i] < backups[i] else 0.0
    return served


@kernel
def _direction(step: Floats, moves: Floats, turns: Floats, stored: int, scale: Floats, first: float) -> None:
    """Turn a gradient into a quasi-Newton step, in place (Nocedal 1980's two loops)."""
    kept = min(stored, _MEMORY)
    factors, curvatures = np.empty(_MEMORY), np.empty(_MEMORY)
    for age in range(kept):
        row = (stored - 1 - age) % _MEMORY
        curvatures[row] = _dot(moves[row], turns[row])
        factors[row] = _dot(moves[row], step) / curvatures[row]
        _add(step, -factors[row], turns[row])
    if kept:
        row, total = (stored - 1) % _MEMORY, 0.0
        for i in range(len(step)):
            total += turns[row, i] ** 2 * scale[i]
        first = curvatures[row] / total
    for i in range(len(step)):
        step[i] *= first * scale[i]
    for age in range(kept - 1, -1, -1):
        row = (stored - 1 - age) % _MEMORY
        _add(step, factors[row] - _dot(turns[row], step) / curvatures[row], moves[row])


@kernel
def raise_prices(
    links: Offers,
    start: Floats,
    backups: Floats,
    box: tuple[Floats, Floats],
    scale: Floats,
    count: int,
    softness: float,
    most: int,
) -> tuple[Floats, int]:
    """Returns better prices, and how many of the `most` evaluations that took."""
    (low, high), size = box, len(start)
    prices, trial, step = start.copy(), np.empty(size), np.empty(size)
    moves, turns, stored = np.empty((_MEMORY, size)), np.empty((_MEMORY, size)), 0
    value, shares = _smoothed(links, prices, backups, count, softness)
    served, used = _surplus(links, prices, backups, shares), 1
    first = softness * count / scale.sum()
    while used < most:
        for i in range(size):
            blocked = prices[i] >= high[i] if served[i] < 1 else prices[i] <= low[i]
            step[i] = 0.0 if blocked else 1 - served[i]
        _direction(step, moves, turns, stored, scale, first)
        reach, gained = 1.0, -1.0
        while gained <= 0 and reach > 1e-4:
            for i in range(size):
                trial[i] = min(max(prices[i] + reach * step[i], low[i]), high[i])
            new_value, shares = _smoothed(links, trial, backups, count, softness)
            gained, reach, used = new_value - value, reach * 0.3, used + 1
        if gained <= 0:
            if stored == 0:
                break
            stored = 0
            continue
        new_served, row = _surplus(links, trial, backups, shares), stored % _MEMORY
        for i in range(size):
            moves[row, i], turns[row, i] = trial[i] - prices[i], new_served[i] - served[i]
        stored = stored + 1 if _dot(moves[row], turns[row]) > 1e-9 * gained else 0
        prices, trial, served, value = trial, prices, new_served, new_value
    return prices, used
