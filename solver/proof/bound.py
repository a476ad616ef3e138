"""Alternate between better prices and a larger pool, with a valid bound after every round."""

import math
from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats, Points, Watcher
from solver.effort import Effort
from solver.proof.ascent import raise_prices
from solver.proof.pool import offers, profits, soft_top
from solver.proof.sweep import sweep
from solver.search.cells import cells
from solver.space import Demand, demand_beside, in_space, two_nearest_lengths

MOST_SITES = 100_000  # for more than one new switch

_WORK = 5e9
_SWEEP_WORK = 12  # a site handled in a sweep, counted in links of the pool
_EVALUATIONS = 150
_PATIENCE = 5  # rounds that may pass without closing the gap by a fiftieth


def lower_bounds(
    points: Points,
    weights: Floats,
    switches: Points,
    *,
    existing: int = 0,
    axes: Floats | None = None,
    goal: float = math.inf,
    time_limit: float | None = None,
    watch: Watcher | None = None,
) -> Iterator[float]:
    """Ever higher costs that no layout of as many switches can beat, until the goal or the effort is reached.

    `switches` is a good layout, whose first `existing` cannot move. With `axes` everything lies on the
    ellipsoid of those semi-axes, none above 1, and a distance is the chord bent to an arc of radius 1.
    """
    live, curved = weights > 0, axes is not None
    points, weights, switches = in_space(points[live]), weights[live], in_space(switches)
    if not live.any():
        yield 0.0
        return
    if not curved:
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        points, switches = points - middle, switches - middle
    demand = demand_beside(points, weights, switches[:existing], curved)
    proof = _Proof(demand, np.ones(3) if axes is None else axes, switches, existing, goal)
    effort = Effort(_WORK, time_limit, watch)
    best, waited = 0.0, 0
    while True:
        bound = proof.improve(effort)
        waited = 0 if bound > best + (proof.cost - best) / 50 else waited + 1
        if bound > best:
            best = bound
            yield best
        if (
            best >= goal
            or (waited >= _PATIENCE and proof.settled)
            or waited > 4 * _PATIENCE
            or effort.used >= 1
        ):
            break
    if best == 0:
        yield 0.0


class _Proof:
    def __init__(self, demand: Demand, axes: Floats, switches: Points, existing: int, goal: float) -> None:
        self.demand, self.axes, self.count = demand, axes, len(switches) - existing
        weights = demand.weights
        first, second = two_nearest_lengths(demand.points, switches, demand.curved)
        self.cost = float((weights * first).sum())
        self.unit = self.cost / max(self.count, 1)  # a switch's mean cost
        self.wanted = max(1 - goal / self.cost, 0.0) if self.cost else 0.0
        self.gap = 1.0
        self.extent = math.pi if demand.curved else 3 * float(np.abs(demand.points).max())
        # At the best prices a site pays between its nearest and its second nearest switch's cost, and never
        # more above the first than a switch's whole profit.
        middle = np.minimum(weights * (first + second) / 2, weights * first + self.unit / 2)
        self.scale = middle + 1e-9 * self.unit
        # A site never pays more than an existing switch asks, so those make no profit and drop out.
        self.highest = weights * np.minimum(demand.caps, self.extent)
        self.prices = np.minimum(middle, self.highest)
        self.softness = 0.02
        self.leeway = 0.3 * self.scale  # how far each price may move in a round, which keeps the links few
        self.pool = switches[existing:].copy()
        if self.count > 1:
            spread, _, _ = cells(demand.points, weights, 15 * self.count, demand.curved)
            self.pool = np.vstack([self.pool, spread * axes])

    @property
    def settled(self) -> bool:
        return self.softness < 1e-3 or self.count <= 1

    def improve(self, effort: Effort) -> float:
        """One round. Returns a valid bound."""
        if self.count == 0 or self.cost == 0:
            return self._less_rounding(self.cost)
        if self.count == 1:
            # At the highest prices the bound is the least cost itself, and the sweep is a global search.
            self.prices = self.highest
            ceiling = estimate = float(
                profits(offers(self.demand, self.pool, self.prices), self.prices).max()
            )
        else:
            ceiling = estimate = self._raise_prices(effort)
        tolerance = self.unit * min(max(self.wanted / 10, self.gap / 50, 1e-7), 0.003)
        safe = self.prices.copy()
        allowed = int(effort.total * max(1 - effort.used, 0.2) / _SWEEP_WORK)
        peaks, work = sweep(self.demand, self.axes, safe, ceiling + tolerance / 2, tolerance, allowed)
        effort.spend(work * _SWEEP_WORK)
        bound = self._less_rounding(float(safe.sum()) - self.count * (ceiling + tolerance / 2))
        self.gap = min(self.gap, 1 - bound / self.cost)
        stride = math.ceil(len(peaks) / (10 * self.count + 20)) or 1
        self.pool = np.vstack([self.pool, peaks[::stride]])
        # Sharpen only once the pool foretells the sweep about as well as the softness allows.
        if self.prices.sum() - self.count * estimate - bound < 2 * self.softness * self.cost:
            self.softness = max(self.softness * 0.6, 1e-4)
        return bound

    def _raise_prices(self, effort: Effort) -> float:
        """Improve the prices, thin the pool, and return the profit that its switches make."""
        leeway, softness = self.leeway, self.softness * self.unit
        box = np.maximum(self.prices - leeway, 0.0), np.minimum(self.prices + leeway, self.highest)
        links = offers(self.demand, self.pool, box[1])
        each = len(links.costs) + 20 * (len(self.pool) + len(leeway))
        most = int(np.clip(effort.total / 12 / each, 10, _EVALUATIONS))
        self.prices, used = raise_prices(links, self.prices, box, self.scale, self.count, softness, most)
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
        sums = float(self.prices.sum()) * (self.count + 1) * (len(self.prices) + 64)
        return bound - 2.0**-51 * (sums + 64 * self.extent * float(self.demand.weights.sum()))
