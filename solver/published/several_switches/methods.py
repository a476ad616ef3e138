"""Run one of the methods by its name."""

from dataclasses import dataclass, replace

import numpy as np

from solver.published.several_switches.cooper import cooper
from solver.published.several_switches.drezner import drezner
from solver.published.several_switches.links import Links
from solver.published.several_switches.probabilistic import probabilistic
from solver.published.several_switches.rotation import rotation
from solver.published.several_switches.trace import Trace
from solver.rounding import trim_rounding
from solver.runtime.arrays import Indices, Points, Watcher

FROM_A_START = {"cooper": cooper, "probabilistic": probabilistic}


@dataclass(frozen=True, slots=True, eq=False)
class Outcome:
    """The layout that a published method found, and how it got there."""

    switches: Points
    assignment: Indices
    cost: float
    lower_bound: float | None
    iterations: int  # how often the switches were placed
    rounds: int  # how many of those followed an assignment, and not a split by a line
    path: Points  # the switches each time that they moved
    cut_short: bool  # by the clock, or by the most iterations allowed


def solve(
    method: str,
    links: Links,
    count: int,
    *,
    seed: int = 0,
    start: Points | None = None,
    time_limit: float | None = None,
    watch: Watcher | None = None,
) -> Outcome:
    """Run the named method. The caller sees to it that the method fits the count and the cost."""
    trace, live = Trace(time_limit, watch), links.that_matter()
    # A power under 1 would magnify the rounding of a switch that stands on a site.
    unit = _usual_link(live) if links.power > 1 else 1.0
    live = replace(live, points=live.points / unit)
    if method in FROM_A_START:
        FROM_A_START[method](live, count, np.random.default_rng(seed), start, trace)
    elif method == "drezner":
        drezner(live, trace)
    else:
        rotation(live, trace, fibonacci=method == "fibonacci")
    path = np.array(trace.path) * unit
    switches, allocation = path[-1], np.zeros(len(links.weights), np.int64)
    links.reassign(switches, allocation)
    cost = float(links.costs(switches[allocation]).sum())
    bound = None if trace.lower_bound is None else trim_rounding(trace.lower_bound, cost)
    iterations = trace.splits + trace.rounds
    return Outcome(switches, allocation, cost, bound, iterations, trace.rounds, path, trace.cut_short)


def _usual_link(links: Links) -> float:
    """A unit of length in which a high power does not overflow: within √2 of the longest link needed."""
    first = links.lengths(links.points[0])
    second = links.lengths(links.points[first.argmax()])
    return float(np.minimum(first, second).max()) / 2**0.5 or 1.0
