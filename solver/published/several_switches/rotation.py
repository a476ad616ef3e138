"""Verkhovsky's rotation for two switches (thesis, section 5.1): turn a line about the best single switch."""

import math
from typing import NamedTuple

import numpy as np

from solver.published.several_switches.fibonacci import fibonacci_search
from solver.published.several_switches.lines import Fan, Splits
from solver.published.several_switches.links import Links
from solver.published.several_switches.trace import Course
from solver.runtime.arrays import Floats, Indices, Watcher


class Profile(NamedTuple):
    """The cost after every turn of the line."""

    angles: Floats  # radians from the first axis
    costs: Floats
    probes: Indices  # the turns that the Fibonacci search looks at, in order


def rotation(links: Links, course: Course, *, fibonacci: bool) -> None:
    """Try every turn of the line, or only those that the Fibonacci search asks for."""
    fan, splits, size = _fan(links), Splits(links, course), len(links.weights)

    def probe(turn: int) -> float:
        if not course.goes_on(course.splits / (math.log(size, 1.6) + 4)):
            return math.inf
        return splits.solve(fan.sides(np.array([turn]))[0])

    if fibonacci:
        fibonacci_search(probe, size)
    else:
        for turns in splits.in_batches(np.arange(size)):
            if course.goes_on(share := turns[0] / size):
                splits.solve_promising(fan.sides(turns), share)
    splits.send_fugitives_home()


def profile(links: Links, watch: Watcher | None = None) -> Profile:
    links, course = links.that_matter(), Course(watch=watch)
    fan, splits, size = _fan(links), Splits(links, course), len(links.weights)
    costs = np.empty(size)
    for turn in range(size):
        course.goes_on(turn / size)
        costs[turn] = splits.solve(fan.sides(np.array([turn]))[0])
    return Profile(fan.angles, costs, np.array(list(fibonacci_search(costs.item, size))))


def _fan(links: Links) -> Fan:
    return Fan.about(links.place()[0], links.points)
