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
from starsite.model.rules.locations import Locations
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

    among_the_sites(seeds[0])


def among_the_sites(seed: int) -> None:
    """The p-median itself, which is what FasterPAM and spopt solve. Each tool's excess is over Starsite."""
    title = "With the sites as candidates: time, and the extra cost of the other tool"
    heading(title, "Problem", "Starsite, with proof", "FasterPAM, 10 starts", "spopt on HiGHS")
    for name, step, count in (("u1060", 5, 10), ("u1060", 1, 10), ("u1060", 1, 50), ("pcb3038", 1, 100)):
        points = instance(name).positions[::step].copy()
        sites, places = Sites.at(points, geographic=False), Locations.at(points, geographic=False)
        plan, own = timed(partial(starsite.plan, sites, count, candidates=places, seed=seed))
        tools = [partial(_faster_pam, points, count, seed), partial(_p_median, points, count)]
        # spopt's model has a variable for every pair, and takes minutes beyond a few hundred sites.
        peers = [
            f"{seconds:.2f} s, {percent(_cost(points, chosen) / plan.cost - 1, 2)}"
            for chosen, seconds in map(timed, tools if step > 1 else tools[:1])
        ]
        row(f"{len(points):,} sites of {name}, {count}", f"{own:.2f} s", *(*peers, "")[:2])
