"""The thesis's experiments on the feedback method."""

from functools import partial

import numpy as np
import pandas as pd

from solver.published.one_switch.descent import iterate
from solver.published.one_switch.steps import Settings
from solver.runtime.arrays import Floats, Watcher
from starsite.model.methods import METHODS
from starsite.planning.papers.experiments.experiment import Experiment, Outcome

_THESIS = "Polyakov 2003"
_PROBLEMS = 100  # of each size, as in the thesis
_PASSES = {"weiszfeld": 1, "relaxed": 1, "aitken": 2, "feedback": 1}  # over the sites, in one iteration
_SIZES = (5, 10, 50, 100, 500, 1000)

# For each size, the fewest, most and mean iterations of each method above.
_TABLE_3_1 = (
    ((5, 362, 47.45), (7, 262, 32.61), (6, 208, 33.66), (6, 236, 27.05)),
    ((7, 140, 31.09), (5, 99, 19.78), (6, 180, 22.9), (5, 94, 16.93)),
    ((6, 40, 15.32), (4, 30, 8.01), (6, 30, 10.3), (4, 23, 7.6)),
    ((7, 23, 13.45), (4, 24, 6.53), (4, 18, 8.1), (3, 12, 5.95)),
    ((7, 14, 11.01), (3, 7, 4.91), (4, 10, 6.28), (3, 7, 4.43)),
    ((7, 15, 10.25), (3, 7, 4.66), (4, 8, 5.9), (3, 7, 3.96)),
)
_TABLE_3_2 = (
    ((5, 288, 40.9), (6, 184, 29.53), (6, 338, 30.5), (6, 171, 23.14)),
    ((7, 111, 26.1), (5, 71, 16.36), (6, 118, 18.96), (4, 64, 13.79)),
    ((10, 29, 15.5), (4, 22, 7.91), (6, 32, 10.18), (5, 21, 7.54)),
    ((9, 24, 13.4), (4, 25, 6.7), (6, 28, 8.58), (3, 20, 6.29)),
    ((8, 15, 11), (3, 6, 4.89), (4, 12, 6.18), (3, 7, 4.46)),
    ((7, 13, 10.4), (3, 7, 4.7), (4, 10, 6), (3, 7, 4.14)),
)
_TABLE_2_1 = {10: "0.75, >2, -0.25", 15: "1.25, 1.5, 0.75", 20: "1, >2, 0", 25: "1.25, 1.5, 0.75"}
_EXPONENTS = np.arange(-0.75, 4.01, 0.25)
_EXPONENT_PROBLEMS = 15


def _iterations(points: Floats, weights: Floats, settings: Settings) -> float:
    result = iterate(points, weights, settings)
    return float(result.iterations or 0) if result.converged else np.inf


def _compare(
    published: tuple[tuple[tuple[float, ...], ...], ...], side: float, least_weight: float, watch: Watcher
) -> Outcome:
    rng, rows = np.random.default_rng(int(side)), []
    counts = np.empty((len(_SIZES), _PROBLEMS, len(_PASSES)))
    for row, size in enumerate(_SIZES):
        for problem in range(_PROBLEMS):
            watch((row + problem / _PROBLEMS) / len(_SIZES))
            points, weights = rng.uniform(0, side, (size, 2)), rng.uniform(least_weight, side, size)
            counts[row, problem] = [
                passes * _iterations(points, weights, Settings(method, tolerance=1e-5 * side))
                for method, passes in _PASSES.items()
            ]
        for column, method in enumerate(_PASSES):
            ours, (fewest, most, mean) = counts[row, :, column], published[row][column]
            rows.append(
                {
                    "Sites": size,
                    "Method": METHODS[method].title,
                    "Mean": round(ours.mean(), 2),
                    "Published mean": mean,
                    "Range": f"{ours.min():g} to {ours.max():g}",
                    "Published range": f"{fewest} to {most}",
                }
            )
    return Outcome(pd.DataFrame(rows), _judge(counts, np.array(published)[..., 2]))


def _judge(counts: Floats, published: Floats) -> str:
    means = counts.mean(axis=1)
    # Both means are of 100 problems, so their difference has twice the variance of one.
    agree = np.abs(means - published) <= 3 * counts.std(axis=1) * np.sqrt(2 / _PROBLEMS)
    beaten = [str(size) for size, row in zip(_SIZES, means, strict=True) if row[-1] > row.min()]
    saved, claimed = (1 - table[:, -1] / table[:, 1] for table in (means, published))
    ranking = (
        f"Unlike in the thesis, feedback is not the quickest with {' and '.join(beaten)} sites."
        if beaten
        else "Feedback takes the fewest iterations at every size, as published."
    )
    return (
        f"{agree.sum()} of the {agree.size} means are within three standard errors of the published ones. "
        f"{ranking} Against the constant step it saves {saved.min():.0%} to {saved.max():.0%}; "
        f"the thesis has {claimed.min():.0%} to {claimed.max():.0%}."
    )


def _best_exponents(watch: Watcher) -> Outcome:
    rng, rows, found = np.random.default_rng(21), [], []
    for row, (size, published) in enumerate(_TABLE_2_1.items()):
        best, single, separate = [], [], []
        for problem in range(_EXPONENT_PROBLEMS):
            watch((row + problem / _EXPONENT_PROBLEMS) / len(_TABLE_2_1))
            count = partial(_iterations, rng.uniform(0, (200, 100), (size, 2)), rng.uniform(0, 100, size))
            common = partial(Settings, "feedback", tolerance=1e-3, max_iterations=300)
            counts = np.array([count(common(exponent=t, single_factor=True)) for t in _EXPONENTS])
            best.append(float(np.median(_EXPONENTS[counts == counts.min()])))
            single.append(counts[_EXPONENTS == 1][0])
            separate.append(count(common()))
        found.append((min(best), max(best), np.median(single), np.median(separate)))
        rows.append(
            {
                "Sites": size,
                "Best t, three runs": ", ".join(f"{t:g}" for t in best[:3]),
                "Published": published,
                "Best t, all runs": f"{min(best):g} to {max(best):g}",
                "Iterations, one factor": np.median(single),
                "Iterations, a factor each": np.median(separate),
            }
        )
    lowest, highest, one, each = np.array(found).T
    varies = (
        "As published, no one t is best" if (highest > lowest).all() else "Unlike the thesis's, t is steady"
    )
    return Outcome(
        pd.DataFrame(rows),
        f"{varies}: it ranges from {lowest.min():g} to {highest.max():g}. A factor for each axis takes "
        f"fewer iterations than a single one at {(each < one).sum()} of {len(one)} sizes; the thesis finds "
        "it better on average. Its random sites are not given, so single runs cannot be compared.",
    )


EXPONENT = Experiment(
    "The exponent of a single feedback factor",
    f"{_THESIS}, Table 2.1",
    f"{_EXPONENT_PROBLEMS} problems of each size on a field of 200 by 100, with weights up to 100. Each is "
    "solved with t from -0.75 to 4, to a step under 0.001. Iterations are medians at t = 1.",
    _best_exponents,
)
UNIT_SQUARE = Experiment(
    "Four accelerations on the unit square",
    f"{_THESIS}, Table 3.1",
    f"Iterations until a step is under 0.00001, on {_PROBLEMS} problems of each size with coordinates and "
    "weights from 0 to 1. Aitken's count twice, since each takes two Weiszfeld steps.",
    partial(_compare, _TABLE_3_1, 1.0, 0.0),
)
LARGE_SQUARE = Experiment(
    "Four accelerations on a square of 100",
    f"{_THESIS}, Table 3.2",
    "The same with coordinates from 0 to 100 and weights from 1 to 100, until a step is under 0.001.",
    partial(_compare, _TABLE_3_2, 100.0, 1.0),
)
