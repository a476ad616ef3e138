"""Cooper's (1963) alternation of placing and assigning, which is also the rotation's fugitive step."""

import numpy as np

from solver.multisource.alternate import group
from solver.published.several_switches.links import Links
from solver.published.several_switches.trace import Course
from solver.runtime.arrays import Flags, Indices, Points

_MOST_ROUNDS = 2000


def cooper(links: Links, count: int, rng: np.random.Generator, start: Points | None, course: Course) -> None:
    """From a random partition, or from the one that the switches of `start` make."""
    size = len(links.weights)
    owner = rng.permutation(size) % count
    if start is None:
        switches = links.points[np.arange(count) % size]
    else:
        switches = start.copy()
        links.reassign(switches, owner)
    _place(links, switches, owner, np.ones(count, np.bool_))
    course.step(switches)
    alternate(links, owner, course)


def alternate(links: Links, owner: Indices, course: Course) -> None:
    """From the course's last switches, which were placed for `owner`, until no site changes its switch."""
    switches = course.path[-1].copy()
    for done in range(_MOST_ROUNDS):
        changed = links.reassign(switches, owner)
        _employ_idle(links, switches, owner, changed)
        if not changed.any() or not course.goes_on(1 - 0.95**done):
            return
        _place(links, switches, owner, changed)
        course.step(switches)
    course.cut_short = True


def _place(links: Links, switches: Points, owner: Indices, chosen: Flags) -> None:
    order, starts = group(owner, len(switches))
    for j in np.flatnonzero(chosen & (np.diff(starts) > 0)):
        switches[j] = links.among(order[starts[j] : starts[j + 1]]).place(switches[j])[0]


def _employ_idle(links: Links, switches: Points, owner: Indices, changed: Flags) -> None:
    """A switch that has lost all its sites has no best place, so it takes the worst served site."""
    for j in np.flatnonzero(np.bincount(owner, minlength=len(switches)) == 0):
        burdens = links.weights * links.lengths(switches[owner])
        if burdens[site := burdens.argmax()] > 0:
            changed[[j, owner[site]]] = True
            switches[j], owner[site] = links.points[site], j
