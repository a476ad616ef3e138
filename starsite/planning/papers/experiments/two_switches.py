"""Section 5.2 of the thesis: Cooper's, Drezner's and Verkhovsky's methods for two switches."""

import numpy as np
import pandas as pd

from solver.published.several_switches.links import Links
from solver.published.several_switches.methods import solve
from solver.published.several_switches.rotation import profile
from solver.runtime.arrays import Watcher
from starsite.planning.papers.experiments.experiment import Experiment, Outcome

PROBLEMS = {15: 30, 25: 30, 40: 30, 60: 30, 100: 20, 250: 10, 500: 2, 1000: 1}  # how many of each size
_EXACT = 1e-9


def measure(problems: dict[int, int], watch: Watcher) -> pd.DataFrame:
    """A row for each random problem. The methods' columns hold their excess over Drezner's optimum."""
    rng = np.random.default_rng(0)
    sizes = np.repeat(list(problems), list(problems.values()))
    work = (sizes + 60.0) ** 2.5
    starts, shares = (np.cumsum(work) - work) / work.sum(), work / work.sum()
    rows = []
    for seed, size in enumerate(sizes):

        def watch_one(share: float, seed: int = seed) -> None:
            watch(starts[seed] + share * shares[seed])

        links = Links(rng.random((size, 2)), rng.random(size))
        best = solve("drezner", links, 2, watch=watch_one).cost
        cooper, rotation, fibonacci = (
            solve(name, links, 2, seed=seed) for name in ("cooper", "rotation", "fibonacci")
        )
        _, costs, probes = profile(links)
        rows.append(
            {
                "sites": size,
                "cooper": cooper.cost / best - 1,
                "line": costs.min() / best - 1,
                "rotation": rotation.cost / best - 1,
                "fibonacci": fibonacci.cost / best - 1,
                "search": costs[probes].min() / costs.min() - 1,
                "valleys": np.sum((costs < np.roll(costs, 1)) & (costs < np.roll(costs, -1))),
                "fugitive rounds": rotation.rounds,
                "cooper iterations": cooper.iterations,
                "fibonacci iterations": fibonacci.iterations,
            }
        )
    return pd.DataFrame(rows)


def _excess(shares: "pd.Series[float]") -> str:
    worst = shares.clip(lower=0)
    return f"mean {worst.mean():.2%}, up to {worst.max():.2%}, none in {(worst < _EXACT).mean():.0%}"


def compare(runs: pd.DataFrame) -> Outcome:
    few, many, modest = runs[runs["sites"] < 50], runs[runs["sites"] > 50], runs[runs["sites"] <= 250]
    missed, rounds = runs["line"][runs["line"] > _EXACT], runs["fugitive rounds"]
    effort = (runs["fibonacci iterations"] / runs["cooper iterations"]).quantile([0.1, 0.9])
    rows = [
        ("Cooper's excess", "up to 7%", _excess(runs["cooper"])),
        ("The best line's excess, when it misses", "about 0.1%", f"median {missed.median():.2%}"),
        ("The rotation's excess, after the fugitives", "often none", _excess(runs["rotation"])),
        ("The Fibonacci method's excess", "less than Cooper's", _excess(runs["fibonacci"])),
        ("Fibonacci search over a full scan, under 50 sites", "up to 7%", _excess(few["search"])),
        ("The same, over 50 sites", "up to 0.5%", _excess(many["search"])),
        ("Bimodal costs, under 50 sites", "rarely", f"{(few['valleys'] == 1).mean():.0%}"),
        ("Rotations without fugitives", "about 40%", f"{(rounds == 0).mean():.0%}"),
        ("Rounds for the fugitives", "usually up to 3", f"up to 3 in {(rounds <= 3).mean():.0%}"),
        (
            "Cooper's iterations, to 250 sites",
            "usually up to 10",
            f"up to 10 in {(modest['cooper iterations'] <= 10).mean():.0%}",
        ),
        (
            "The Fibonacci method's iterations over Cooper's",
            "1 to 4 times",
            f"{effort.iloc[0]:.1f} to {effort.iloc[1]:.1f} times in 80%",
        ),
    ]
    claims = {
        "the rotation is more accurate than Cooper's method": runs["rotation"].mean() < runs["cooper"].mean(),
        "so is the Fibonacci method": runs["fibonacci"].mean() < runs["cooper"].mean(),
        "the fugitives seldom take over three rounds": (rounds <= 3).mean() >= 0.9,
        "Cooper's method stays within 7% of the optimum": runs["cooper"].max() <= 0.07,
        "over 50 sites the Fibonacci search stays within 0.5% of a full scan": many["search"].max() <= 0.005,
    }
    verdict = [
        f"{label}: {'; '.join(chosen)}."
        for label, wanted in (("Reproduced", True), ("Not reproduced", False))
        if (chosen := [claim for claim, holds in claims.items() if holds == wanted])
    ]
    return Outcome(pd.DataFrame(rows, columns=["Measure", "Thesis", "This run"]), " ".join(verdict))


TWO_SWITCHES = Experiment(
    "Three methods for two switches",
    "Polyakov 2003, section 5.2",
    f"{sum(PROBLEMS.values())} problems of {min(PROBLEMS)} to {max(PROBLEMS):,} sites, with coordinates and "
    "weights uniform between 0 and 1. An excess is the cost above Drezner's exact optimum. Cooper's method "
    "starts once, from a random partition.",
    lambda watch: compare(measure(PROBLEMS, watch)),
)
