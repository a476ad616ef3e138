"""Chen's experiment on the step size under a power of distance."""

from itertools import product

import numpy as np
import pandas as pd

from solver.published.one_switch.descent import iterate
from solver.published.one_switch.steps import Settings
from solver.runtime.arrays import Watcher
from starsite.planning.papers.experiments.experiment import Experiment, Outcome

_PROBLEMS = 7
_MOST_STEPS = 300
_MULTIPLES = np.arange(1, 20) / 5  # the step size C, times the power
_TWO = list(_MULTIPLES).index(2)

# Steps for each power, with equal and with random weights. A column ends where convergence did.
_PUBLISHED = {
    (1, "equal"): (57, 31, 22, 16, 13, 11, 9, 8, 6, 6, 7, 10, 13, 18, 26, 50),
    (1, "random"): (51, 28, 20, 15, 12, 10, 8, 7, 6, 5, 8, 10, 14, 25, 29),
    (10, "equal"): (54, 29, 20, 15, 12, 10, 8, 7, 6, 5, 7, 9, 11, 15, 21, 33, 63),
    (10, "random"): (31, 19, 13, 10, 8, 7, 6, 5, 4, 3, 4, 5, 6, 8, 10, 14, 19, 34, 119),
    (100, "equal"): (135, 76, 54, 42, 34, 29, 25, 22, 20, 18, 24, 209),
    (100, "random"): (116, 67, 48, 38, 31, 26, 23, 20, 18, 16, 26, 231),
}


def _steps(steps: float) -> str:
    return f"{steps:g}" if steps < np.inf else "–"


def _run(watch: Watcher) -> Outcome:
    rng = np.random.default_rng(1984)
    fields, random = rng.uniform(0, 100, (_PROBLEMS, 100, 2)), rng.uniform(0, 100, (_PROBLEMS, 100))
    table, best, at_two, slower = {"C × N": [f"{multiple:.1f}" for multiple in _MULTIPLES]}, [], [], []
    for column, ((power, kind), published) in enumerate(_PUBLISHED.items()):
        counts = np.empty((len(_MULTIPLES), _PROBLEMS))
        for row, problem in product(range(len(_MULTIPLES)), range(_PROBLEMS)):
            watch((column + row / len(_MULTIPLES)) / len(_PUBLISHED))
            weights = random[problem] if kind == "random" else np.ones(100)
            settings = Settings(
                "relaxed", step=_MULTIPLES[row] / power, tolerance=1e-3, max_iterations=_MOST_STEPS
            )
            result = iterate(fields[problem], weights, settings, power=power)
            counts[row, problem] = result.iterations if result.converged else np.inf
        ours, theirs = np.median(counts, axis=1), [*published, *[np.inf] * len(_MULTIPLES)]
        table[f"N = {power}, {kind}"] = [
            f"{_steps(a)} ({_steps(b)})" for a, b in zip(ours, theirs, strict=False)
        ]
        best.append(float(np.median(_MULTIPLES[ours == ours.min()])))
        at_two.append(ours[_TWO] - ours.min())
        slower.append(ours[_TWO] / published[_TWO])
    exact = sum(extra == 0 for extra in at_two)
    return Outcome(
        pd.DataFrame(table),
        f"Chen finds the fewest steps at C = 2/N in all {len(best)} columns. Here that holds in {exact}: "
        f"the best C lies between {min(best):g}/N and {max(best):g}/N, and 2/N takes at most "
        f"{_steps(max(at_two))} steps more. At 2/N our counts are {min(slower):.1f} to {max(slower):.1f} "
        "times his. His sites and his stopping rule are not given, so they can agree only roughly.",
    )


STEP_SIZE = Experiment(
    "The step size under a power of distance",
    "Chen, Table 1",
    "Steps of size C until one is under 0.001, for 100 sites on a square of 100. "
    "Their weights are equal, or random up to 100. "
    f"Each entry is the median of {_PROBLEMS} problems, with Chen's count in brackets. A dash means no "
    f"convergence, here within {_MOST_STEPS} steps. No safeguard is used.",
    _run,
)
