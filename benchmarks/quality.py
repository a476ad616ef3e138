"""How good the plans are, and how tight their proofs."""

from functools import partial

import numpy as np

import starsite
from benchmarks.measuring import heading, percent, row, timed
from benchmarks.problems import best_known, instance, other_problems
from starsite.model.sites import Sites

_COLUMNS = ("Problem", "Switches", "Worst excess", "Worst gap", "Median time", "Longest time")


def _measure(
    label: str, sites: Sites, known: dict[int, float], seeds: range, time_limit: float | None = None
) -> None:
    """One row for all these numbers of switches. A plan is compared with the best known or seen."""
    excess, gaps, times = [], [], []
    for count, best in known.items():
        runs = [
            timed(partial(starsite.plan, sites, count, seed=seed, time_limit=time_limit)) for seed in seeds
        ]
        costs = [plan.cost for plan, _ in runs]
        excess.append(max(costs) / (best if np.isfinite(best) else min(costs)) - 1)
        gaps += [1.0 if plan.gap is None else plan.gap for plan, _ in runs]
        times += [seconds for _, seconds in runs]
    counts = f"{min(known)} to {max(known)}" if len(known) > 2 else " and ".join(map(str, known))
    median, longest = f"{np.median(times):.1f} s", f"{max(times):.1f} s"
    row(label, counts, percent(max(excess), 4), percent(max(gaps)), median, longest)


def run(seeds: range) -> None:
    heading("Default effort, against the best of the seeds", *_COLUMNS)
    for label, sites in other_problems().items():
        _measure(f"{label}, {len(sites):,}", sites, {12: np.inf, 70: np.inf}, seeds)
    heading("Default effort, against the best known", *_COLUMNS)
    for name in ("p654", "u1060"):
        _measure(name, instance(name), best_known(name), seeds)
    heading("A time limit of 10 s, against the best known", *_COLUMNS)
    for name in ("pcb3038", "usa13509"):
        for count, best in best_known(name).items():
            _measure(name, instance(name), {count: best}, seeds, time_limit=10)
