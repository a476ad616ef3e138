"""`starsite.locate` beside the tools that people use for this job."""

import time
from collections.abc import Callable
from functools import partial

import kmedoids
import numpy as np
import pulp
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans
from spopt.locate import PMedian

import starsite
from benchmarks.measuring import heading, percent, row, timed
from benchmarks.problems import best_known, instance
from solver.runtime.arrays import Floats
from starsite.model.sites import Sites

_STARTS = 10


def _kmeans(points: Floats, count: int, seed: int) -> Floats:
    return np.asarray(KMeans(count, n_init=_STARTS, random_state=seed).fit(points).cluster_centers_)


def _faster_pam(points: Floats, count: int, seed: int) -> Floats:
    distances = cdist(points, points)
    runs = [kmedoids.fasterpam(distances, count, random_state=seed * _STARTS + i) for i in range(_STARTS)]
    return np.asarray(points[min(runs, key=lambda run: run.loss).medoids])


def _p_median(points: Floats, count: int) -> Floats:
    model = PMedian.from_cost_matrix(cdist(points, points), np.ones(len(points)), count)
    model.solve(pulp.HiGHS(msg=False), results=False)
    return points[[chosen.value() > 0.5 for chosen in model.fac_vars]]


def _starsite(points: Floats, count: int, seconds: float, seed: int) -> Floats:
    return starsite.locate(points, None, count, seed, seconds).switches


def _cost(points: Floats, switches: Floats) -> float:
    return float(cdist(points, switches).min(axis=1).sum())


def _score(points: Floats, best: float, seeds: range, solve: Callable[[int], Floats]) -> tuple[str, float]:
    # The last tool's idle threads spin for a moment, and would hold a core.
    time.sleep(0.5)
    runs = [timed(partial(solve, seed)) for seed in seeds]
    excess = [_cost(points, switches) / best - 1 for switches, _ in runs]
    seconds = float(np.median([seconds for _, seconds in runs]))
    return f"{percent(float(np.mean(excess)), 2)} ({percent(max(excess), 2)}) in {seconds:.2f} s", seconds


def run(seeds: range) -> None:
    title = "Excess over the best known cost: mean (worst)"
    heading(title, "Problem", "Starsite, given KMeans's time", "KMeans, 10 starts", "FasterPAM, 10 starts")
    for name, count in (("u1060", 50), ("pcb3038", 100), ("usa13509", 100)):
        points = instance(name).positions.copy()
        score = partial(_score, points, best_known(name)[count])
        _kmeans(points, count, 0)
        kmeans, seconds = score(seeds, partial(_kmeans, points, count))
        ours, _ = score(seeds, partial(_starsite, points, count, seconds))
        # FasterPAM needs the table of all pairs, and takes long on the largest.
        pam, _ = score(seeds if len(points) < 5000 else seeds[:1], partial(_faster_pam, points, count))
        row(f"{name}, {count}", ours, kmeans, pam)

    heading("Beside an exact p-median", "Problem", "Starsite, with proof", "spopt on HiGHS", "Its extra cost")
    points = instance("u1060").positions[::5]
    plan, own = timed(lambda: starsite.plan(Sites.at(points, geographic=False), 10))
    chosen, peer = timed(lambda: _p_median(points, 10))
    extra = percent(_cost(points, chosen) / plan.cost - 1, 2)
    row(f"{len(points)} sites of u1060, 10", f"{own:.2f} s", f"{peer:.1f} s", extra)
