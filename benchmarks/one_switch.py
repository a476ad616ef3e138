"""`starsite.weber` beside SciPy's L-BFGS-B with an analytic gradient."""

from functools import partial

import numpy as np
from scipy.optimize import minimize

import starsite
from benchmarks.measuring import heading, row, timed
from solver.runtime.arrays import Floats


def _by_scipy(points: Floats, weights: Floats) -> float:
    x, y = points.T.copy()

    def cost_and_gradient(at: Floats) -> tuple[float, Floats]:
        dx, dy = at[0] - x, at[1] - y
        distances = np.sqrt(dx * dx + dy * dy)
        pulls = weights / distances
        return float(weights @ distances), np.array([pulls @ dx, pulls @ dy])

    start = weights @ points / weights.sum()
    return float(minimize(cost_and_gradient, start, jac=True, method="L-BFGS-B", options={"ftol": 1e-10}).fun)


def run(seeds: range) -> None:
    heading("One switch", "Sites", "Starsite", "L-BFGS-B", "Ratio", "Starsite's error", "L-BFGS-B's error")
    for size, repeats in ((1_000, 200), (1_000_000, 5)):
        ours, theirs, errors = [], [], []
        for seed in seeds:
            rng = np.random.default_rng(seed)
            points, weights = rng.lognormal(0, 0.5, (size, 2)), rng.random(size)
            ours += [timed(partial(starsite.weber, points, weights))[1] for _ in range(repeats)]
            theirs += [timed(partial(_by_scipy, points, weights))[1] for _ in range(repeats)]
            found = starsite.weber(points, weights)
            errors.append(np.array([found.cost, _by_scipy(points, weights)]) / found.lower_bound - 1)
        own, peer = np.median(ours), np.median(theirs)
        worst = (f"under {error:.0e}" for error in np.max(errors, axis=0))
        row(f"{size:,}", f"{own * 1e3:.3g} ms", f"{peer * 1e3:.3g} ms", f"{peer / own:.0f}×", *worst)
