"""Lee's Table I: the modified gradient procedure (MGP) against the hyperboloid approximation (HAP)."""

from time import perf_counter

import numpy as np
import pandas as pd
from scipy import sparse

from solver.published.linked.finish import finish
from solver.published.linked.network import Network
from solver.published.linked.procedures import PROCEDURES, descend
from solver.runtime.arrays import Floats, Watcher
from starsite.planning.papers.experiments.experiment import Experiment, Outcome

# For each number of switches and of sites, five problems: MGP's cost and seconds, then HAP's.
_PUBLISHED = {
    (2, 8): (
        (154.49, 0.0105, 153.05, 0.0852),
        (175.24, 0.0136, 174.68, 0.0401),
        (212.22, 0.0162, 211.86, 0.1324),
        (236.65, 0.0108, 235.48, 0.0896),
        (140.66, 0.0108, 140.29, 0.0442),
    ),
    (5, 20): (
        (240.17, 0.0518, 238.06, 0.8487),
        (320.45, 0.0517, 316.03, 1.2043),
        (247.77, 0.0518, 244.17, 0.5175),
        (294.32, 0.0519, 289.72, 0.5007),
        (253.98, 0.0518, 251.07, 0.3563),
    ),
    (10, 50): (
        (636.15, 0.2115, 629.17, 4.5462),
        (600.39, 0.2116, 593.23, 2.9569),
        (435.23, 0.2115, 431.18, 2.7557),
        (638.53, 0.2115, 634.22, 3.1626),
        (641.95, 0.2111, 633.53, 2.9968),
    ),
    (25, 100): (
        (656.87, 1.0426, 646.20, 20.3739),
        (598.23, 1.0462, 586.92, 16.1488),
        (661.65, 2.0285, 655.34, 24.3931),
        (607.80, 1.0428, 595.33, 17.4116),
        (612.61, 1.0418, 600.18, 24.1729),
    ),
}


def _trial(switches: int, sites: int, random: np.random.Generator) -> tuple[float, ...]:
    """The published columns for one random problem, and then its optimum."""
    traffic = sparse.coo_array(random.uniform(5, 15, (switches, switches + sites)))
    network = Network.of(random.uniform(0, 10, (sites, 2)), traffic)
    start = network.gravity(network.sites)
    figures: list[float] = []
    for name in ("gradient", "hyperboloid"):
        began = perf_counter()
        descent = descend(network, start, PROCEDURES[name])
        figures += [descent.cost, perf_counter() - began]
    return (*figures, finish(network, descent.switches).cost)


def _excess(rows: Floats, column: int, over: int) -> float:
    return float(np.mean(rows[:, column] / rows[:, over] - 1))


def _speedup(rows: Floats) -> float:
    return float(rows[:, 3].sum() / rows[:, 1].sum())


def _run(watcher: Watcher) -> Outcome:
    random, lines = np.random.default_rng(0), []
    for done, (size, figures) in enumerate(_PUBLISHED.items(), 1):
        ours, his = np.array([_trial(*size, random) for _ in figures]), np.array(figures)
        lines.append(
            {
                "Size": "{} × {}".format(*size),
                "HAP cost": f"{ours[:, 2].mean():,.0f} ({his[:, 2].mean():,.0f})",
                "MGP over HAP": f"{_excess(ours, 0, 2):+.3%} ({_excess(his, 0, 2):+.2%})",
                "HAP time / MGP time": f"{_speedup(ours):.1f} ({_speedup(his):.1f})",
                "MGP over optimum": f"{_excess(ours, 0, 4):.3%}",
                "HAP over optimum": f"{_excess(ours, 2, 4):.3%}",
            }
        )
        watcher(done / len(_PUBLISHED))
    return Outcome(pd.DataFrame(lines), _verdict(ours, his))


def _verdict(ours: Floats, his: Floats) -> str:
    close = "holds" if _excess(ours, 0, 2) <= 0.02 else "does not hold"
    ratios = ours[:, 3] / ours[:, 1]
    return (
        f"At 25 × 100, the claim that MGP ends within 2% of HAP {close}: the difference is "
        f"{_excess(ours, 0, 2):+.3%}. The claim that MGP is at least 10 times as fast holds in "
        f"{(ratios >= 10).sum()} of the {len(ratios)} problems; the ratio runs from {ratios.min():.1f} "
        f"to {ratios.max():.1f}. Problems made as the paper describes cost "
        f"{ours[:, 2].mean() / his[:, 2].mean():,.0f} times what it prints, so its own were different."
    )


LEE_TABLE = Experiment(
    title="Linked switches: modified gradient against hyperboloid",
    source="Lee, Table I",
    setup=(
        "Five random problems for each number of switches × sites, with sites uniform on a 10 × 10 square "
        "and every flow uniform from 5 to 15. The modified gradient procedure (MGP) and the hyperboloid "
        "approximation (HAP) start at the center of gravity, and stop when the cost falls by under a "
        "millionth. Figures are means, with the paper's in brackets. It gives neither its problems nor its "
        "stopping rule, so only the pattern can be compared."
    ),
    run=_run,
)
