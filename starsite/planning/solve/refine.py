"""From the best layout on a sphere to the best on the true Earth."""

import numpy as np

from geo import geodesic
from geo.embedding import MOST_STRETCH, SPHERE
from solver.distances import close_calls
from solver.multisource.alternate import group
from solver.weber.newton import descend
from starsite.model.checks import Floats, Indices

_STILL = 1e-4  # metres


def refine(sites: Floats, rates: Floats, switches: Floats, existing: int) -> tuple[Floats, Indices]:
    """Alternate assignment and placement by geodesic distance. Returns the switches and each site's switch.

    Each switch is solved on the plane of true distances and directions about itself, and moved there.
    """
    switches, points = switches.copy(), SPHERE.points(sites)
    allocation = _nearest(sites, points, switches)
    moving = np.arange(len(switches)) >= existing
    for _ in range(int(np.clip(2e6 / len(sites), 2, 200))):
        order, starts = group(allocation, len(switches))
        for switch in np.flatnonzero(moving & (np.diff(starts) > 0)):
            members = order[starts[switch] : starts[switch + 1]]
            switches[switch], moved = _recenter(sites[members], rates[members], switches[switch])
            moving[switch] = moved > _STILL
        before, allocation = allocation, _nearest(sites, points, switches)
        moving[before[before != allocation]] = moving[allocation[before != allocation]] = True
        moving[:existing] = False
        if not moving.any():
            break
    return switches, allocation


def _recenter(sites: Floats, rates: Floats, switch: Floats) -> tuple[Floats, float]:
    offsets = geodesic.offsets(switch, sites)
    east, north, _, _ = descend(offsets, rates, 0.0, 0.0)
    away = np.hypot(offsets[:, 0] - east, offsets[:, 1] - north)
    # A switch on a site takes its very coordinates, so that its link has no length at all.
    position = sites[away.argmin()] if away.min() < 1e-6 else geodesic.travel(switch, (east, north))
    return position, float(np.hypot(east, north))


def _nearest(sites: Floats, points: Floats, switches: Floats) -> Indices:
    """The sphere settles all but the close calls, which are measured on the ellipsoid."""
    site, switch = close_calls(points, SPHERE.points(switches), MOST_STRETCH).T
    contested = np.bincount(site)[site] > 1
    lengths = geodesic.distance(sites[site[contested]], switches[switch[contested]])
    allocation = np.empty(len(sites), np.int64)
    allocation[site] = switch
    by_length = np.flatnonzero(contested)[np.argsort(lengths, kind="stable")]
    decided, first = np.unique(site[by_length], return_index=True)
    allocation[decided] = switch[by_length[first]]
    return allocation
