"""Run one of the methods by its name."""

from dataclasses import dataclass, replace

import numpy as np

from solver.published.several_switches.cooper import cooper
from solver.published.several_switches.drezner import drezner
from solver.published.several_switches.links import Links
from solver.published.several_switches.probabilistic import probabilistic
from solver.published.several_switches.rotation import rotation
from solver.published.several_switches.trace import Course
from solver.runtime.arrays import Indices, Points, Watcher

FROM_A_START = {"cooper": cooper, "probabilistic": probabilistic}


@dataclass(frozen=True, slots=True, eq=False)
class Outcome:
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
    """The caller sees to it that the method fits the count and the cost."""
    course, live = Course(time_limit, watch), links.that_matter()
    # A power under 1 would magnify the rounding of a switch that stands on a site.
    unit = _usual_link(live) if links.power > 1 else 1.0
    live = replace(live, points=live.points / unit)
    if method in FROM_A_START:
        FROM_A_START[method](live, count, np.random.default_rng(seed), start, course)
    elif method == "drezner":
        drezner(live, course)
    else:
        rotation(live, course, fibonacci=method == "fibonacci")
    path = np.array(course.path) * unit
    switches, owner = path[-1], np.zeros(len(links.weights), np.int64)
    links.reassign(switches, owner)
    cost = float(links.costs(switches[owner]).sum())
    bound = None if course.lower_bound is None else min(course.lower_bound, cost)
    iterations = course.splits + course.rounds
    return Outcome(switches, owner, cost, bound, iterations, course.rounds, path, course.cut_short)


def _usual_link(links: Links) -> float:
    """Within √2 of the longest link that two switches need. In this unit a high power stays a number."""
    first = links.lengths(links.points[0])
    second = links.lengths(links.points[first.argmax()])
    return float(np.minimum(first, second).max()) / 2**0.5 or 1.0
