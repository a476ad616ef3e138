"""Maximise the smoothed Lagrangian dual over the multipliers, by limited-memory BFGS within a box.

SciPy's L-BFGS-B finds the same multipliers, but spends ten times longer between evaluations than an
evaluation takes here, and holds the GIL while it does.
"""

import numpy as np

from solver.bounds.master import Columns, coverage, gains, smooth_max
from solver.runtime.arrays import Floats
from solver.runtime.jit import kernel

_MEMORY = 8


@kernel
def _dot(a: Floats, b: Floats) -> float:
    """The dot product of two vectors.

    Shapes: `a`, `b` (sites,).
    """
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@kernel
def _add(target: Floats, factor: float, source: Floats) -> None:
    """Add `factor` times `source` to `target`, in place.

    Shapes: `target`, `source` (sites,).
    """
    for i in range(len(target)):
        target[i] += factor * source[i]


@kernel
def multiplier_sum(multipliers: Floats, backup_caps: Floats) -> float:
    """The multipliers' term of the bound. A second link counts its multiplier again, up to its cap.

    Shapes: `multipliers`, `backup_caps` (sites,).
    """
    total = 0.0
    for i in range(len(multipliers)):
        total += multipliers[i] + min(multipliers[i], backup_caps[i])
    return total


@kernel
def _smoothed(
    columns: Columns, multipliers: Floats, backup_caps: Floats, count: int, smoothing: float
) -> tuple[float, Floats]:
    """The smoothed dual's value, and each column's share of a switch, as (columns,).

    Shapes: `multipliers`, `backup_caps` (sites,).
    """
    top, shares = smooth_max(gains(columns, multipliers), count, smoothing)
    return multiplier_sum(multipliers, backup_caps) - top, shares


@kernel
def _net_coverage(columns: Columns, multipliers: Floats, backup_caps: Floats, shares: Floats) -> Floats:
    """Each site's coverage less the second link that it still needs, as (sites,): 1 less the gradient.

    Shapes: `multipliers`, `backup_caps` (sites,); `shares` (columns,).
    """
    served = coverage(columns, multipliers, shares)
    for i in range(len(multipliers)):
        served[i] -= 1.0 if multipliers[i] < backup_caps[i] else 0.0
    return served


@kernel
def _direction(
    step: Floats, steps: Floats, gradient_changes: Floats, stored: int, scale: Floats, initial_scale: float
) -> None:
    """Turn a gradient into a quasi-Newton step in place, by the two-loop recursion (Nocedal 1980).

    Shapes: `step`, `scale` (sites,); `steps`, `gradient_changes` (memory, sites).
    """
    kept = min(stored, _MEMORY)
    factors, curvatures = np.empty(_MEMORY), np.empty(_MEMORY)
    for age in range(kept):
        row = (stored - 1 - age) % _MEMORY
        curvatures[row] = _dot(steps[row], gradient_changes[row])
        factors[row] = _dot(steps[row], step) / curvatures[row]
        _add(step, -factors[row], gradient_changes[row])
    if kept:
        row, total = (stored - 1) % _MEMORY, 0.0
        for i in range(len(step)):
            total += gradient_changes[row, i] ** 2 * scale[i]
        initial_scale = curvatures[row] / total
    for i in range(len(step)):
        step[i] *= initial_scale * scale[i]
    for age in range(kept - 1, -1, -1):
        row = (stored - 1 - age) % _MEMORY
        _add(step, factors[row] - _dot(gradient_changes[row], step) / curvatures[row], steps[row])


@kernel
def ascend(
    columns: Columns,
    start: Floats,
    backup_caps: Floats,
    box: tuple[Floats, Floats],
    scale: Floats,
    count: int,
    smoothing: float,
    most: int,
) -> tuple[Floats, int]:
    """Improve the multipliers by projected L-BFGS with backtracking.

    Returns them, and how many of the `most` evaluations that took.

    Shapes: `start`, `backup_caps`, `scale` (sites,); `box` two of (sites,).
    """
    (low, high), size = box, len(start)
    multipliers, trial, step = start.copy(), np.empty(size), np.empty(size)
    steps, gradient_changes, stored = np.empty((_MEMORY, size)), np.empty((_MEMORY, size)), 0
    value, shares = _smoothed(columns, multipliers, backup_caps, count, smoothing)
    served, used = _net_coverage(columns, multipliers, backup_caps, shares), 1
    initial_scale = smoothing * count / scale.sum()
    while used < most:
        for i in range(size):
            blocked = multipliers[i] >= high[i] if served[i] < 1 else multipliers[i] <= low[i]
            step[i] = 0.0 if blocked else 1 - served[i]
        _direction(step, steps, gradient_changes, stored, scale, initial_scale)
        step_length, improvement = 1.0, -1.0
        while improvement <= 0 and step_length > 1e-4:
            for i in range(size):
                trial[i] = min(max(multipliers[i] + step_length * step[i], low[i]), high[i])
            new_value, shares = _smoothed(columns, trial, backup_caps, count, smoothing)
            improvement, step_length, used = new_value - value, step_length * 0.3, used + 1
        if improvement <= 0:
            if stored == 0:
                break
            stored = 0
            continue
        new_served, row = _net_coverage(columns, trial, backup_caps, shares), stored % _MEMORY
        for i in range(size):
            steps[row, i], gradient_changes[row, i] = trial[i] - multipliers[i], new_served[i] - served[i]
        stored = stored + 1 if _dot(steps[row], gradient_changes[row]) > 1e-9 * improvement else 0
        multipliers, trial, served, value = trial, multipliers, new_served, new_value
    return multipliers, used
