"""The field's benchmarks for listed places, each with its sites as the candidates."""

import csv
import math
import time
from typing import Any

import numpy as np

import starsite
from benchmarks.measuring import heading, percent, row
from benchmarks.problems import shared_file
from starsite.model.rules.locations import Locations
from starsite.model.sites import Sites

_FAMILIES = {
    "p-median": ("median", "median-floor"),
    "p-center": ("center", "center-round"),
    "Capacitated p-median": ("capacitated-floor", "capacitated"),
}


def _problem(case: dict[str, str]) -> dict[str, Any]:
    table = np.loadtxt(shared_file("published", case["files"]), delimiter=",", skiprows=1)
    points, limited = table[:, :2], bool(case["capacity"])
    return {
        "sites": Sites.at(points, geographic=False, **({"loads": table[:, 2]} if limited else {})),
        "switches": int(case["switches"]),
        "candidates": Locations.at(points, geographic=False),
        "minimax": case["problem"].startswith("center"),
        "capacity": float(case["capacity"]) if limited else None,
    }


def _measure(case: dict[str, str], seed: int) -> tuple[float, float, float]:
    """The excess, as the case is scored; the gap; and the processor time."""
    problem, began = _problem(case), time.process_time()
    plan = starsite.plan(**problem, seed=seed)
    seconds, cost = time.process_time() - began, plan.cost
    if case["problem"].endswith("-floor"):
        cost = np.floor(plan.network.links.distance).sum()
    elif case["problem"].endswith("-round"):
        cost = round(cost)
    return cost / float(case["value"]) - 1, math.nan if plan.gap is None else plan.gap, seconds


def family(title: str, seed: int) -> None:
    with shared_file("published", "values.csv").open() as file:
        cases = [case for case in csv.DictReader(file) if case["problem"] in _FAMILIES[title]]
    heading(f"{title}, at the default effort", "Problem", "Switches", "Excess", "Gap", "Processor time")
    for case in cases:
        excess, gap, seconds = _measure(case, seed)
        name = case["instance"] + ", rounded down" * case["problem"].endswith("-floor")
        row(name, case["switches"], percent(excess), percent(gap, 2), f"{seconds:.1f} s")


def run(seeds: range) -> None:
    for title in _FAMILIES:
        family(title, seeds[0])
