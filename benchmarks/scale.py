"""The wait after a click, and the largest problems."""

import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import starsite
from benchmarks.measuring import heading, percent, row, timed
from benchmarks.problems import instance, largest_towns
from starsite.model.plan import Plan, Progress
from starsite.model.sites import Sites, join_sites

# A child starts with its parent's peak memory, so a small process stands between.
_PEAK_OF = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def _replan(before: Plan, seed: int) -> tuple[float, float, float]:
    """Seconds to the first plan and to the proven one, and how much dearer the first is."""
    sites = before.scenario.sites
    click = np.random.default_rng(seed).uniform(sites.positions.min(axis=0), sites.positions.max(axis=0))
    clicked = join_sites(sites, Sites.at(click, geographic=True, weights=[sites.weights.max()]))
    reports: list[tuple[float, float]] = []
    began = time.perf_counter()

    def note(progress: Progress) -> None:
        if progress.plan is not None:
            reports.append((time.perf_counter() - began, progress.plan.cost))

    final = starsite.plan(clicked, 10, start=before, progress=note)
    return reports[0][0], time.perf_counter() - began, reports[0][1] / final.cost - 1


def _solve_file(size: int, switches: int) -> tuple[float, float]:
    """Seconds and peak gigabytes of `starsite solve --json` on sites scattered around real towns."""
    rng, towns = np.random.default_rng(0), largest_towns(1000, (-125, 24, -66, 50))
    lon, lat = (towns.positions[rng.integers(len(towns), size=size)] + rng.normal(0, 0.5, (size, 2))).T
    table = pd.DataFrame({"name": np.arange(size), "lat": lat, "lon": lon, "weight": rng.random(size)})
    with tempfile.TemporaryDirectory() as folder:
        table.round(5).to_csv(path := Path(folder) / "sites.csv", index=False)
        command = [sys.executable, "-m", "starsite", "solve", str(path), "-k", str(switches), "--json"]
        peak, seconds = timed(partial(subprocess.check_output, [sys.executable, "-c", _PEAK_OF, *command]))
    return seconds, int(peak) / (1e9 if sys.platform == "darwin" else 1e6)


def run(seeds: range) -> None:
    heading("After one click", "Problem", "First plan", "Its excess", "Final plan with proof")
    before = starsite.plan(largest_towns(1000, (-15, 35, 40, 70)), 10)
    first, final, excess = np.max([_replan(before, seed) for seed in seeds], axis=0)
    row("1,000 towns, 10 switches", f"{first:.3f} s", percent(excess), f"{final:.2f} s")

    heading("From a CSV file to JSON, on the Earth", "Sites", "Switches", "Time", "Peak memory")
    for size in (250_000, 1_000_000):
        seconds, gigabytes = _solve_file(size, 50)
        row(f"{size:,}", 50, f"{seconds:.1f} s", f"{gigabytes:.2f} GB")

    sites = instance("pla85900")
    heading("Many switches", "Problem", "Cost", "Gap", "Time")
    plan, seconds = timed(lambda: starsite.plan(sites, 1000))
    row("pla85900, 1,000", f"{plan.cost:,.0f}", percent(plan.gap or 0.0, 2), f"{seconds:.0f} s")
