"""Independent answers for small problems, by brute force and SciPy."""

from functools import cache

import numpy as np
from pyproj import Geod
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp, minimize
from scipy.spatial.distance import cdist

from starsite.model.rules.locations import Locations
from starsite.model.sites import Sites

EARTH = Geod(ellps="WGS84")


def straight(points, at):
    return np.hypot(*(points - at).T)


def miles(points, at):
    lon, lat = np.broadcast_to([at[0], np.clip(at[1], -90, 90)], points.shape).T
    return EARTH.inv(points[:, 0], points[:, 1], lon, lat)[2] / 1609.344


def least(cost, starts):
    """The least cost at the starts, or by Nelder-Mead from the best two."""
    ranked = sorted(starts, key=cost)
    options = {"xatol": 1e-9, "fatol": 1e-12, "maxfev": 400}
    return min(
        cost(ranked[0]), *(minimize(cost, x, method="Nelder-Mead", options=options).fun for x in ranked[:2])
    )


def best_single(points, weights, distance=straight):
    return least(lambda at: weights @ distance(points, at), [*points, points.mean(axis=0)])


def best_partition(size, count, group_cost, combine=lambda a, b: a + b):
    """The least total over every way to split the sites into at most `count` groups."""

    @cache
    def group(mask):
        return group_cost(np.array([i for i in range(size) if mask >> i & 1]))

    @cache
    def best(mask, left):
        if not mask:
            return 0.0
        if left == 1:
            return group(mask)
        lowest = mask & -mask
        parts = (part for part in range(1, mask + 1) if part & mask == part and part & lowest)
        return min(combine(group(part), best(mask ^ part, left - 1)) for part in parts)

    return best(2**size - 1, count)


def best_layout(points, weights, count, distance=straight):
    return best_partition(len(points), count, lambda rows: best_single(points[rows], weights[rows], distance))


def best_at_places(
    lengths,
    weights,
    count,
    *,
    fixed=0,
    dual=0,
    loads=None,
    capacities=None,
    costs=0,
    reach=np.inf,
    whole=True,
):
    """The exact least cost when switches may stand only at the places that `lengths` has a row for.

    The first `fixed` are open. `count` may be None for any number. Infinite when there is no such plan.
    """
    places, sites = lengths.shape
    each_place, opens = sparse.eye(places), np.r_[np.zeros(lengths.size), np.ones(places)]

    def rows(on_links, on_places, low, high):
        return LinearConstraint(sparse.hstack([on_links, on_places]), low, high)

    needs = np.ones(sites) + dual
    constraints = [
        rows(sparse.kron(np.ones((1, places)), sparse.eye(sites)), np.zeros((sites, places)), needs, needs),
        rows(sparse.eye(lengths.size), -sparse.kron(each_place, np.ones((sites, 1))), -np.inf, 0),
        LinearConstraint(opens, count or 0, count or places),
    ]
    if capacities is not None:
        room = sparse.diags(np.broadcast_to(capacities, places))
        constraints.append(rows(sparse.kron(each_place, loads[None]), -room, -np.inf, 0))
    result = milp(
        np.r_[(lengths * weights).ravel(), np.broadcast_to(costs, places)],
        constraints=constraints,
        integrality=np.full(len(opens), int(whole)),
        bounds=Bounds(
            np.r_[np.zeros(lengths.size), np.arange(places) < fixed],
            np.r_[(lengths <= reach).ravel(), np.ones(places)],
        ),
        options={"mip_rel_gap": 1e-7},
    )
    return np.inf if result.x is None else result.fun


def random_problem(rules, seed, size=18, count=3):
    """Sites and options for the rules that these words name, and the MILP's cost."""
    rng = np.random.default_rng(seed)
    points, weights = 100 * rng.random((size, 2)), rng.lognormal(0, 0.7, size)
    dual = (rng.random(size) < 0.4) & ("dual" in rules)
    existing, listed = 100 * rng.random((int("existing" in rules), 2)), 100 * rng.random((size * 2 // 3, 2))
    options, exact = {"switches": count, "dual_home": "dual" in rules}, {"fixed": len(existing), "dual": dual}
    if len(existing):
        options["existing"] = Locations.at(existing, geographic=False)
    if "candidates" in rules:
        options["candidates"] = Locations.at(listed, geographic=False)
    if "capacity" in rules:
        options["capacity"] = exact["capacities"] = 1.1 * weights @ (1 + dual) / count
    if "reach" in rules:
        options["max_distance"] = exact["reach"] = (44 + 12 * len(rules.split())) * (3 / count) ** 0.5
    if "auto" in rules:
        options["switches"], count = "auto", None
        options["switch_cost"] = exact["costs"] = 4 * weights.sum() * (18 / size) ** 0.5
    lengths = cdist(np.vstack([existing, listed if "candidates" in rules else points]), points)
    best = best_at_places(lengths, weights, count, loads=weights, **exact)
    return Sites.at(points, geographic=False, weights=weights, redundant=dual), options, best
