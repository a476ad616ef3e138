"""Plans under the rules: the time for 1,000 sites, and the cost beside an exact MILP for 50."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import starsite
from benchmarks.measuring import heading, percent, row, timed
from benchmarks.problems import largest_towns
from starsite.model.plan import Plan, Progress
from starsite.model.rules.locations import Locations, Zone
from starsite.resources import DATA
from tests.oracles import random_problem

_MIXES = (
    "dual",
    "existing",
    "candidates",
    "capacity",
    "reach",
    "auto",
    "candidates capacity",
    "dual capacity reach",
    "dual existing candidates capacity reach auto",
)


def _until_first_plan(options: dict[str, Any], start: Plan) -> None:
    """Plan as the app does after a click, and stop when there is a plan to show."""

    def stop(progress: Progress) -> None:
        if progress.plan is not None:
            raise InterruptedError

    with suppress(InterruptedError):
        starsite.plan(**options, start=start, progress=stop)


def _large(seed: int) -> None:
    sites, rng = largest_towns(1000, (-125, 24, -66, 50)), np.random.default_rng(seed)
    sites = replace(sites, redundant=rng.random(len(sites)) < 0.3)
    some, load = Locations.at(rng.permutation(sites.positions)[:200], geographic=True), sites.weights.sum()
    zone = Zone("East", (np.array([(-90.0, 33.0), (-72.0, 33.0), (-72.0, 43.0), (-90.0, 43.0)]),))
    rules: dict[str, dict[str, Any]] = {
        "Dual homing": {"dual_home": True},
        "Dual homing, 200 miles apart": {"dual_home": True, "min_separation": 200},
        "3 existing switches": {"existing": some.select(np.arange(3))},
        "200 candidates": {"candidates": some},
        "Cities of 500,000": {"min_population": 500_000},
        "On land": {"on_land": True},
        "A no-build zone": {"avoid": (zone,)},
        "Capacity, 10% spare": {"capacity": 0.11 * load},
        "Reach of 500 miles": {"max_distance": 500},
        "Switch cost, any number": {"switches": "auto", "switch_cost": 12 * load},
        "Fewest for that reach": {"switches": "auto", "max_distance": 500},
        "Backbone tree": {"backbone": load / 50},
        "Backbone ring": {"backbone": load / 50, "backbone_shape": "ring"},
    }
    tiered = replace(sites, weights=np.ones(len(sites)), tiers=rng.choice(["ISDN", "T1", "T3"], len(sites)))
    rules["Mileage bands"] = {"sites": tiered, "tariff": DATA / "banded_tariff.csv"}
    usual: dict[str, Any] = {"sites": sites, "switches": 10, "seed": seed}
    plain, plain_seconds = timed(partial(starsite.plan, **usual))
    title = "1,000 towns and 10 switches under one rule"
    heading(title, "Rule", "Time, with proof", "Times the plain time", "First plan", "Gap")
    row("None", f"{plain_seconds:.2f} s", "1.0", "", percent(plain.gap or 0.0, 2))
    for label, options in rules.items():
        plan, seconds = timed(partial(starsite.plan, **(usual | options)))
        _, first = timed(partial(_until_first_plan, usual | options, plain))
        times = f"{seconds:.2f} s", f"{seconds / plain_seconds:.1f}", f"{first:.2f} s"
        row(label, *times, percent(plan.gap or 0.0, 2))


def run(seeds: range) -> None:
    _large(seeds[0])
    title = "50 sites and 5 switches, beside a MILP that may build only at the sites or candidates"
    heading(title, "Rules", "Worst excess", "Worst gap", "Longest time")
    for rules in _MIXES:
        results = []
        for seed in seeds:
            sites, options, best = random_problem(rules, seed, 50, 5)
            if np.isfinite(best):
                plan, seconds = timed(partial(starsite.plan, sites, **options))
                results.append((plan.cost / best - 1, plan.gap or 0.0, seconds))
        excess, gap, seconds = np.max(results, axis=0)
        row(rules.replace(" ", ", "), percent(excess, 2), percent(gap, 2), f"{seconds:.1f} s")
