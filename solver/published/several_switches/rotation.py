"""Verkhovsky's rotation for two switches (thesis, section 5.1): turn a line about the best single switch."""

import math
from typing import NamedTuple

import numpy as np

from solver.published.several_switches.fibonacci import fibonacci_search
from solver.published.several_switches.lines import AngularOrder, Splits
from solver.published.several_switches.links import Links
from solver.published.several_switches.trace import Trace
from solver.runtime.arrays import Floats, Indices, Watcher


class Profile(NamedTuple):
    """The cost after every turn of the line."""

    angles: Floats  # radians from the first axis
    costs: Floats
    probes: Indices  # the turns that the Fibonacci search looks at, in order


def rotation(links: Links, trace: Trace, *, fibonacci: bool) -> None:
    """Try every turn of the line, or only those that the Fibonacci search asks for."""
    angular, splits, size = _angular_order(links), Splits(links, trace), len(links.weights)

    def probe(turn: int) -> float:
        if not trace.goes_on(trace.splits / (math.log(size, 1.6) + 4)):
            return math.inf
        return splits.solve(angular.sides(np.array([turn]))[0])

    if fibonacci:
        fibonacci_search(probe, size)
    else:
        for turns in splits.in_batches(np.arange(size)):
            if trace.goes_on(share := turns[0] / size):
                splits.solve_promising(angular.sides(turns), share)
    splits.reallocate_fugitives()


def profile(links: Links, watch: Watcher | None = None) -> Profile:
    """The cost of every split by the turning line, with the turns that the Fibonacci search would probe."""
    links, trace = links.that_matter(), Trace(watch=watch)
    angular, splits, size = _angular_order(links), Splits(links, trace), len(links.weights)
    costs = np.empty(size)
    for turn in range(size):
        trace.goes_on(turn / size)
        costs[turn] = splits.solve(angular.sides(np.array([turn]))[0])
    return Profile(angular.angles, costs, np.array(list(fibonacci_search(costs.item, size))))


def _angular_order(links: Links) -> AngularOrder:
    return AngularOrder.about(links.place()[0], links.points)
