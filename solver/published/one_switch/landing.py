"""What to do when an iterate lands on a site, where Weiszfeld's formula divides by zero (thesis 2.2).

Each way gives the place to go on from, or None to end on the site.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from solver.published.one_switch.objective import Objective
from solver.runtime.arrays import Floats

_NEIGHBORHOOD = 1e-6  # the kick-out's z, as a share of the sites' spread
# The restart's shifts are unequal, or sites on a diagonal would be hit again.
_SHIFTS = np.array([0.01, 0.0137, 0.0071])


@dataclass(frozen=True, slots=True, eq=False)
class Landed:
    """An iterate that has landed on a site, with what is needed to go on."""

    objective: Objective
    site: int
    start: Floats
    rerun: Callable[[Objective], Floats]  # where the same method ends among other sites


def kuhn(at: Landed) -> Floats | None:
    """End on the site if it passes Kuhn's optimality test, or else step downhill from it."""
    return at.objective.descent_from(at.site)


def kick_out(at: Landed) -> Floats | None:
    """Solve without the site. If that ends elsewhere, step past the cheapest of its diagonal neighbours."""
    site = at.objective.sites[:, at.site]
    if math.dist(at.rerun(at.objective.without(at.site)), site) > _NEIGHBORHOOD:
        neighbors = site + _NEIGHBORHOOD * np.array(list(product((1, -1), repeat=len(site))))
        cheapest = min(map(at.objective.evaluate, neighbors), key=lambda evaluation: evaluation.cost)
        if cheapest.cost < at.objective.evaluate(site).cost:
            return np.asarray(2 * cheapest.point - site)
    # The neighbours can all miss a narrow way down, so their verdict is confirmed.
    return kuhn(at)


def restart(at: Landed) -> Floats | None:
    """Begin again, a little way from the first start."""
    return np.asarray(at.start + _SHIFTS[: len(at.start)])


def multiply(_: Landed) -> Floats | None:
    """End on the site, optimal or not, as the formula does when multiplied through by the zero distance."""
    return None


LANDINGS: dict[str, Callable[[Landed], Floats | None]] = {
    "kuhn": kuhn,
    "kick-out": kick_out,
    "restart": restart,
    "multiply": multiply,
    "hyperbolic": kuhn,  # never needed: the smoothed cost has no zero distance
}
