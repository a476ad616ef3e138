"""The exact method for two switches (Ostresh 1973, Drezner 1984): try every split by a straight line."""

import numpy as np

from solver.published.several_switches.lines import AngularOrder, Splits
from solver.published.several_switches.links import Links
from solver.published.several_switches.trace import Trace


def drezner(links: Links, trace: Trace) -> None:
    """Turn a line about each site in turn, with that site on either side of it.

    That reaches every split even where sites are collinear or their angles differ only by rounding, and most
    of them four times. A split is recognised by the exclusive or of random keys of the sites on one side.
    """
    points, place = np.unique(links.points, axis=0, return_inverse=True)
    size = len(points)
    splits = Splits(Links(points, np.bincount(place.ravel(), links.weights).astype(float)), trace)
    keys = np.random.default_rng(0).integers(2**63, size=size)
    everyone = np.bitwise_xor.reduce(keys)
    seen: set[int] = set()
    for pivot in range(size):
        # The later a pivot, the fewer of its splits are new.
        share = 1 - (1 - pivot / size) ** 2
        if not trace.goes_on(share):
            break
        angular = AngularOrder.about(points[pivot], points)
        marks = np.bitwise_xor.reduce(keys[angular.below]) ^ np.bitwise_xor.accumulate(keys[angular.order])
        for crossed in (False, True):
            own = marks ^ (keys[pivot] * crossed)
            names = np.minimum(own, own ^ everyone).tolist()
            sides = angular.sides(np.flatnonzero([name not in seen for name in names]))
            seen.update(names)
            sides[:, pivot] ^= crossed
            splits.solve_promising(sides, share)
    if not trace.cut_short:
        trace.lower_bound = splits.bound
    splits.reallocate_fugitives()
