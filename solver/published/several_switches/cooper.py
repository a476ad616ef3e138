"""Cooper's (1963) alternation of location and allocation, which is also the rotation's fugitive step."""

import numpy as np

from solver.multisource.alternate import group
from solver.published.several_switches.links import Links
from solver.published.several_switches.trace import Trace
from solver.runtime.arrays import Flags, Indices, Points

_MOST_ROUNDS = 2000


def cooper(links: Links, count: int, rng: np.random.Generator, start: Points | None, trace: Trace) -> None:
    """Run Cooper's method from a random partition, or from the one that the switches of `start` make."""
    size = len(links.weights)
    allocation = rng.permutation(size) % count
    if start is None:
        switches = links.points[np.arange(count) % size]
    else:
        switches = start.copy()
        links.reassign(switches, allocation)
    _place(links, switches, allocation, np.ones(count, np.bool_))
    trace.step(switches)
    alternate(links, allocation, trace)


def alternate(links: Links, allocation: Indices, trace: Trace) -> None:
    """Alternate until no site changes its switch, from the trace's last switches, placed for `allocation`."""
    switches = trace.path[-1].copy()
    for done in range(_MOST_ROUNDS):
        changed = links.reassign(switches, allocation)
        _relocate_empty(links, switches, allocation, changed)
        if not changed.any() or not trace.goes_on(1 - 0.95**done):
            return
        _place(links, switches, allocation, changed)
        trace.step(switches)
    trace.cut_short = True


def _place(links: Links, switches: Points, allocation: Indices, chosen: Flags) -> None:
    order, starts = group(allocation, len(switches))
    for j in np.flatnonzero(chosen & (np.diff(starts) > 0)):
        switches[j] = links.among(order[starts[j] : starts[j + 1]]).place(switches[j])[0]


def _relocate_empty(links: Links, switches: Points, allocation: Indices, changed: Flags) -> None:
    """Move each switch that has lost all its sites to the worst served site."""
    for j in np.flatnonzero(np.bincount(allocation, minlength=len(switches)) == 0):
        costs = links.weights * links.lengths(switches[allocation])
        if costs[site := costs.argmax()] > 0:
            changed[[j, allocation[site]]] = True
            switches[j], allocation[site] = links.points[site], j
