"""A bound on the trunks together with a part of the links, from anchors that they must connect.

Set aside a unit of weight from the sites around each anchor. In any plan, one of those sites' links and the
way from that site to the anchor lead from the anchor to the backbone. So the trunks, those links and those
ways are together no shorter than the shortest tree through the anchors. A ring goes there and back, and so
takes twice the weight. This holds for any anchors and any sites: choosing them well only makes it tight.
"""

from typing import NamedTuple

import numpy as np
import scipy  # loads its parts on first use, which the command line may never need

from solver.bounds.network_length import ring_bound, spacings_of, tree_bound
from solver.constrained.backbone import short_ring, tree_of
from solver.problem import Backbone
from solver.runtime.arrays import Floats, Indices, Points

_LAYERS = 6  # sets of anchors, each of which accounts for an equal share of the trunks' price
_TRIED = 12  # sites that are tried as one anchor
_NEARNESS = 0.1  # an anchor far from its switch opens short cuts, so this share of the way counts against it


class SetAside(NamedTuple):
    """In any plan, the trunks and these weights times their sites' shortest links cost at least `credit`."""

    weights: Floats
    credit: float


class Supply(NamedTuple):
    """The weight that the sites can give up, and what a layout's links lose by each unit of it."""

    points: Points  # in space, where no straight distance exceeds the true one
    weights: Floats
    prices: Floats
    switch: Indices  # each site's nearest in that layout


def set_aside(supply: Supply, switches: Points, existing: int, backbone: Backbone) -> SetAside:
    """With anchors near these switches. The first `existing` are in every plan, and so are free anchors."""
    left, credit, ways = supply.weights.copy(), 0.0, 1 + backbone.ring
    spacings, price = spacings_of(switches), backbone.price / _LAYERS
    trunks = short_ring(spacings) if backbone.ring else tree_of(spacings)
    groups = np.split(
        np.argsort(supply.switch), np.cumsum(np.bincount(supply.switch, minlength=len(switches)))
    )
    for _ in range(_LAYERS):
        anchors, neighbours = switches.copy(), _neighbours(trunks, len(switches))
        taken, detours = np.zeros(len(left)), 0.0
        for j in range(existing, len(switches)):
            sites = groups[j][left[groups[j]] > 0]
            own = Supply(supply.points[sites], left[sites], supply.prices[sites], sites)
            if found := _best_anchor(own, switches[j], anchors[neighbours[j]], ways * price, ways):
                anchors[j], taken[sites] = found
                detours += float(taken[sites] @ np.linalg.norm(own.points - anchors[j], axis=1))
            else:
                _bypass(neighbours, j, spacings[j])
        if len(neighbours) < 2:
            break
        gain = price * (ring_bound if backbone.ring else tree_bound)(anchors[list(neighbours)]) - detours
        if gain > taken @ supply.prices:
            left, credit = left - taken, credit + gain
    return SetAside(supply.weights - left, credit)


def _neighbours(trunks: Indices, count: int) -> dict[int, list[int]]:
    neighbours: dict[int, list[int]] = {j: [] for j in range(count)}
    for a, b in trunks.tolist():
        neighbours[a].append(b)
        neighbours[b].append(a)
    return neighbours


def _bypass(neighbours: dict[int, list[int]], j: int, spacings: Floats) -> None:
    """Take a switch out of the backbone, and join its other neighbours to the nearest one."""
    others = sorted((each for each in neighbours.pop(j) if each != j), key=lambda each: spacings[each])
    for each in others:
        neighbours[each].remove(j)
    for each in others[1:]:
        neighbours[each].append(others[0])
        neighbours[others[0]].append(each)


def _best_anchor(
    supply: Supply, switch: Floats, neighbours: Points, weight: float, ways: int
) -> tuple[Floats, Floats] | None:
    """The anchor for a switch and the weight taken from each of its sites, unless none pays for itself."""
    if supply.weights.sum() < weight or not len(neighbours):
        return None
    places = np.vstack([switch, supply.points])
    away, trunks = np.linalg.norm(places - switch, axis=1), scipy.spatial.distance.cdist(places, neighbours)
    # Moving an anchor lengthens the shortest network by no more than the way there.
    lengths = np.minimum(trunks.sum(axis=1), trunks[0].sum() + ways * away) / ways - _NEARNESS * away
    tried = np.append(0, 1 + np.argsort(supply.prices - lengths[1:])[:_TRIED])
    costs = scipy.spatial.distance.cdist(places[tried], supply.points) + supply.prices
    order = np.argsort(costs, axis=1)
    offered = supply.weights[order]
    taken = np.clip(weight - (np.cumsum(offered, axis=1) - offered), 0, offered)
    values = lengths[tried] - (taken * np.take_along_axis(costs, order, axis=1)).sum(axis=1) / weight
    best = int(values.argmax())
    without = np.linalg.norm(neighbours - neighbours[trunks[0].argmin()], axis=1).sum() / ways
    return None if values[best] < without else (places[tried[best]], taken[best, np.argsort(order[best])])
