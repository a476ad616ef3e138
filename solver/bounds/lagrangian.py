"""Alternate between better prices and a larger pool, with a valid bound after every round."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.bounds.ascent import raise_prices, worth
from solver.bounds.forbidden_regions import Fence, ForbiddenRegions
from solver.bounds.instance import Market, link_costs
from solver.bounds.master import offers, profits, soft_top
from solver.bounds.separation import sweep
from solver.distances import in_space, nearest_lengths
from solver.multisource.aggregate import cells
from solver.runtime.arrays import Flags, Floats, Points, Watcher
from solver.runtime.budget import Effort

MOST_SITES = 100_000  # for more than one new switch

_WORK = 5e9
_SWEEP_WORK = 12  # a site handled in a sweep, counted in links of the pool
_TOLL_WORK = 6  # and a link of a switch that has a capacity
_STRETCH = 0.003  # passing the reach by this share of it is fined a switch's mean cost
_EVALUATIONS = 150
_PATIENCE = 5  # rounds that may pass without closing the gap by a fiftieth


class Bound(NamedTuple):
    cost: float  # no layout of this many switches costs less
    saving: float  # nor does one with n more cost less than `cost - n * saving`, for n of either sign


class Capacities(NamedTuple):
    loads: Floats  # that each link brings
    capacity: float  # of a new switch
    tolls: Floats  # that each existing switch charges for a unit of load


class Banding(NamedTuple):
    starts: Floats  # as in `Market`
    rates: Floats


def lower_bounds(
    points: Points,
    weights: Floats,
    switches: Points,
    *,
    existing: int = 0,
    dual: Flags | None = None,
    reach: float = math.inf,
    limit: Capacities | None = None,
    banding: Banding | None = None,
    forbidden: ForbiddenRegions | None = None,
    axes: Floats | None = None,
    goal: float = math.inf,
    enough: float = 0.0,
    time_limit: float | None = None,
    watch: Watcher | None = None,
) -> Iterator[Bound]:
    """Ever higher costs that no layout of as many switches can beat, until the goal or the effort is reached.

    `switches` is a good layout, whose first `existing` cannot move. With `axes` everything lies on the
    ellipsoid of those semi-axes, none above 1, and a distance is the chord bent to an arc of radius 1.
    `dual` sites link to two different switches. A bound within the share `enough` of the layout's own cost
    also ends the work.
    """
    live, curved = weights > 0, axes is not None
    points, weights, switches = in_space(points[live]), weights[live], in_space(switches)
    if not live.any():
        yield Bound(0.0, 0.0)
        return
    middle = np.zeros(3) if curved else (points.min(axis=0) + points.max(axis=0)) / 2
    points, switches = points - middle, switches - middle
    market = Market(points, weights, curved, reach)
    if limit is not None:
        market = market._replace(loads=limit.loads[live], capacity=limit.capacity)
    if banding is not None:
        market = market._replace(starts=banding.starts, rates=banding.rates[live])
    twice = np.zeros(len(points), np.bool_) if dual is None else dual[live]
    fence = None if forbidden is None else Fence(forbidden, middle, axes)
    tolls = np.zeros(existing) if limit is None else limit.tolls
    proof = _Proof(market, twice, np.ones(3) if axes is None else axes, switches, tolls, fence)
    if market.capacity < math.inf and goal < math.inf and proof.count and proof.cost:
        # Full switches turn sites away, so the layout costs more than its shortest links.
        proof.cost = max(proof.cost, goal / (1 - min(enough, 0.5)))
    goal = proof.aim(goal if goal < proof.cost else proof.cost * (1 - enough / 2))
    effort = Effort(_WORK, time_limit, watch)
    best, waited = 0.0, 0
    while True:
        bound = proof.improve(effort)
        waited = 0 if bound.cost > best + (proof.cost - best) / 50 else waited + 1
        if bound.cost > best:
            best = bound.cost
            yield bound
        if (
            best >= goal
            or (waited >= _PATIENCE and proof.settled)
            or waited > 4 * _PATIENCE
            or effort.used >= 1
        ):
            break
    if best == 0:
        yield Bound(0.0, 0.0)


def _cheapest_links(market: Market, switches: Points, tolls: Floats) -> Floats:
    """Rows of what each site's three cheapest links cost; infinite if there is none."""

    def priced(places: Points) -> Floats:
        rows = nearest_lengths(market.points, places, market.curved)
        return np.array([link_costs(market, row) if n < len(places) else row for n, row in enumerate(rows)])

    tolled = np.flatnonzero(tolls)
    costs = priced(np.delete(switches, tolled, axis=0))
    for switch in tolled:
        own = priced(switches[switch : switch + 1])[0] + tolls[switch] * market.loads
        costs = np.sort(np.vstack([costs, own]), axis=0)[:3]
    return costs


class _Proof:
    def __init__(
        self, market: Market, dual: Flags, axes: Floats, switches: Points, tolls: Floats, fence: Fence | None
    ) -> None:
        existing = len(tolls)
        self.axes, self.count, self.fence = axes, len(switches) - existing, fence
        weights = market.weights
        first, second, third = _cheapest_links(market, switches, tolls)
        self.cost = float(first.sum() + second[dual].sum())
        self.unit = self.cost / max(self.count, 1)  # a switch's mean cost
        self.wanted, self.gap = 0.0, 1.0
        self.extent = (
            math.pi if market.curved else 3 * float(np.abs(np.vstack([market.points, switches])).max())
        )
        self.market = market = market._replace(
            fine=self.unit / (_STRETCH * market.reach) if market.reach else 0.0
        )
        # At the best prices a site pays between its dearest link and the next one on offer, and never more
        # above the first than a switch's whole profit.
        used, spare = np.where(dual, second, first), np.where(dual, third, second)
        middle = np.minimum((used + spare) / 2, used + self.unit / 2)
        self.scale = middle + (1e-9 if market.reach == math.inf else 0.02) * self.unit
        # A site never pays more than the existing switches that it needs ask, so those make no profit and
        # drop out. A dual site's nearest one does profit, which caps what its second link is worth.
        old = _cheapest_links(market, switches[:existing], tolls)
        old = np.where(
            old < np.inf, old, np.maximum(link_costs(market, np.full(len(dual), self.extent)), used)
        )
        self.backups, self.highest = np.where(dual, old[0], 0.0), np.where(dual, old[1], old[0])
        self.prices = np.minimum(middle, self.highest)
        self.softness = 0.02
        self.leeway = 0.3 * self.scale  # how far each price may move in a round, which keeps the links few
        self.pool = switches[existing:].copy()
        if self.count > 1:
            spread, _, _ = cells(market.points, weights, 15 * self.count, market.curved)
            self._add_to_pool(spread * axes)

    def aim(self, goal: float) -> float:
        self.wanted = max(1 - goal / self.cost, 0.0) if self.cost else 0.0
        return goal

    @property
    def settled(self) -> bool:
        return self.softness < 1e-3 or self.count <= 1

    def improve(self, effort: Effort) -> Bound:
        """One round. Returns a valid bound."""
        if self.count == 0 or self.cost == 0:
            return Bound(self._less_rounding(self.cost), 0.0 if self.count else math.inf)
        if self.count == 1:
            # At the highest prices the bound is the least cost itself, and the sweep is a global search.
            self.prices = self.highest
            ceiling = estimate = float(
                profits(offers(self.market, self.pool, self.prices), self.prices).max()
            )
        else:
            ceiling = estimate = self._raise_prices(effort)
        tolerance = self.unit * min(max(self.wanted / 10, self.gap / 50, 1e-7), 0.003)
        safe = self.prices.copy()
        allowed = int(effort.total * max(1 - effort.used, 0.2) / _SWEEP_WORK)
        balls = np.empty((0, 4)) if self.fence is None else self.fence.balls
        peaks, work = sweep(self.market, self.axes, balls, safe, ceiling + tolerance / 2, tolerance, allowed)
        effort.spend(work * _SWEEP_WORK)
        bound = self._less_rounding(worth(safe, self.backups) - self.count * (ceiling + tolerance / 2))
        self.gap = min(self.gap, 1 - bound / self.cost)
        stride = math.ceil(len(peaks) / (10 * self.count + 20)) or 1
        self._add_to_pool(peaks[::stride])
        # Sharpen only once the pool foretells the sweep about as well as the softness allows.
        if worth(self.prices, self.backups) - self.count * estimate - bound < 2 * self.softness * self.cost:
            self.softness = max(self.softness * 0.6, 1e-4)
        return Bound(bound, ceiling + tolerance / 2)

    def _add_to_pool(self, places: Points) -> None:
        self.pool = np.vstack([self.pool, places if self.fence is None else self.fence.turn_back(places)])

    def _raise_prices(self, effort: Effort) -> float:
        """Improve the prices, thin the pool, and return the profit that its switches make."""
        leeway, softness = self.leeway, self.softness * self.unit
        box = np.maximum(self.prices - leeway, 0.0), np.minimum(self.prices + leeway, self.highest)
        links = offers(self.market, self.pool, box[1])
        each = len(links.costs) * (1 if self.market.capacity == math.inf else _TOLL_WORK) + 20 * (
            len(self.pool) + len(leeway)
        )
        most = int(np.clip(effort.total / 12 / each, 10, _EVALUATIONS))
        self.prices, used = raise_prices(
            links, self.prices, self.backups, box, self.scale, self.count, softness, most
        )
        effort.spend(each * used + len(self.pool) * len(leeway))
        self._adapt_leeway(*box)
        profit = profits(links, self.prices)
        _, shares = soft_top(profit, self.count, softness)
        level = float((shares * profit).sum()) / self.count
        keep = profit > level - max(15 * softness, 0.03 * self.unit)
        keep[: self.count] = True
        self.pool = self.pool[keep]
        return level

    def _adapt_leeway(self, low: Floats, high: Floats) -> None:
        """Give more room to the prices that ran into their box, and less to the others."""
        prices, near = self.prices, self.leeway / 10
        pressing = (prices <= low + near) | (prices >= high - near)
        pressing &= (prices > near) & (prices < self.highest - near)
        self.scale = np.maximum(self.scale, prices)
        self.leeway = np.clip(self.leeway * np.where(pressing, 2, 0.8), 0.03 * self.scale, self.scale)

    def _less_rounding(self, bound: float) -> float:
        """Allow for rounding in the sums, and in coordinates as large as the extent."""
        sums = float(self.prices.sum()) * (self.count + 2) * (len(self.prices) + 64)
        return bound - 2.0**-51 * (
            sums + 64 * self.extent * float((self.market.weights + self.market.fine).sum())
        )
