"""The Lagrangian bound for switches that may stand anywhere, by stabilised column generation.

Each round solves the restricted master, then separates over every position, and so gives a valid bound. See
docs/model.md.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.bounds.ascent import ascend, multiplier_sum
from solver.bounds.forbidden_regions import BallCover, ForbiddenRegions
from solver.bounds.instance import Instance, link_costs
from solver.bounds.master import build_columns, gains, smooth_max
from solver.bounds.separation import separate
from solver.distances import in_space, nearest_lengths
from solver.multisource.aggregate import aggregate
from solver.runtime.arrays import Flags, Floats, Points, Watcher
from solver.runtime.budget import WorkMeter

MOST_SITES = 100_000  # for more than one new switch

_WORK = 5e9
_SEPARATION_WORK = 12  # a site handled in separation, counted in links of the master
_CAPACITY_WORK = 6  # and a link of a switch that has a capacity
_OVERREACH = 0.003  # passing the reach by this share of it has a penalty of a switch's mean cost
_EVALUATIONS = 150
_PATIENCE = 5  # rounds that may pass without closing the gap by a fiftieth


class Bound(NamedTuple):
    """A lower bound for one number of switches, and its slope to other numbers."""

    cost: float  # no layout of this many switches costs less
    saving: float  # nor does one with n more cost less than `cost - n * saving`, for n of either sign


class Capacities(NamedTuple):
    """The loads, the capacity of a new switch, and the capacity duals of the existing ones."""

    loads: Floats  # that each link brings
    capacity: float  # of a new switch
    capacity_duals: Floats  # of each existing switch, per unit of load


class Banding(NamedTuple):
    """Mileage bands: where each begins, and each site's rate in it."""

    starts: Floats  # as in `Instance`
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
    """Ever higher lower bounds for layouts of as many switches, until the goal is met or the work is spent.

    `switches` is a good layout, whose first `existing` cannot move. With `axes` everything lies on the
    ellipsoid of those semi-axes, none above 1, and a distance is the chord bent to an arc of radius 1. `dual`
    sites link to two different switches. A bound within the share `enough` of the layout's own cost also ends
    the work.
    """
    live, curved = weights > 0, axes is not None
    points, weights, switches = in_space(points[live]), weights[live], in_space(switches)
    if not live.any():
        yield Bound(0.0, 0.0)
        return
    middle = np.zeros(3) if curved else (points.min(axis=0) + points.max(axis=0)) / 2
    points, switches = points - middle, switches - middle
    instance = Instance(points, weights, curved, reach)
    if limit is not None:
        instance = instance._replace(loads=limit.loads[live], capacity=limit.capacity)
    if banding is not None:
        instance = instance._replace(starts=banding.starts, rates=banding.rates[live])
    dual_homed = np.zeros(len(points), np.bool_) if dual is None else dual[live]
    cover = None if forbidden is None else BallCover(forbidden, middle, axes)
    capacity_duals = np.zeros(existing) if limit is None else limit.capacity_duals
    generation = _ColumnGeneration(
        instance, dual_homed, np.ones(3) if axes is None else axes, switches, capacity_duals, cover
    )
    if instance.capacity < math.inf and goal < math.inf and generation.count and generation.cost:
        # Full switches turn sites away, so the layout costs more than its shortest links.
        generation.cost = max(generation.cost, goal / (1 - min(enough, 0.5)))
    goal = generation.set_goal(goal if goal < generation.cost else generation.cost * (1 - enough / 2))
    meter = WorkMeter(_WORK, time_limit, watch)
    best, stalled = 0.0, 0
    while True:
        bound = generation.improve(meter)
        stalled = 0 if bound.cost > best + (generation.cost - best) / 50 else stalled + 1
        if bound.cost > best:
            best = bound.cost
            yield bound
        if (
            best >= goal
            or (stalled >= _PATIENCE and generation.fully_sharpened)
            or stalled > 4 * _PATIENCE
            or meter.used >= 1
        ):
            break
    if best == 0:
        yield Bound(0.0, 0.0)


def _cheapest_links(instance: Instance, switches: Points, capacity_duals: Floats) -> Floats:
    """Rows of what each site's three cheapest links cost; infinite if there is none."""

    def cheapest_at(places: Points) -> Floats:
        rows = nearest_lengths(instance.points, places, instance.curved)
        return np.array([link_costs(instance, row) if n < len(places) else row for n, row in enumerate(rows)])

    charged = np.flatnonzero(capacity_duals)
    costs = cheapest_at(np.delete(switches, charged, axis=0))
    for switch in charged:
        own = cheapest_at(switches[switch : switch + 1])[0] + capacity_duals[switch] * instance.loads
        costs = np.sort(np.vstack([costs, own]), axis=0)[:3]
    return costs


class _ColumnGeneration:
    """The multipliers, their trust region, and the positions that are the restricted master's columns."""

    def __init__(
        self,
        instance: Instance,
        dual: Flags,
        axes: Floats,
        switches: Points,
        capacity_duals: Floats,
        cover: BallCover | None,
    ) -> None:
        existing = len(capacity_duals)
        self.axes, self.count, self.cover = axes, len(switches) - existing, cover
        weights = instance.weights
        first, second, third = _cheapest_links(instance, switches, capacity_duals)
        self.cost = float(first.sum() + second[dual].sum())
        self.unit = self.cost / max(self.count, 1)  # a switch's mean cost
        self.wanted, self.gap = 0.0, 1.0
        self.extent = (
            math.pi if instance.curved else 3 * float(np.abs(np.vstack([instance.points, switches])).max())
        )
        self.instance = instance = instance._replace(
            penalty=self.unit / (_OVERREACH * instance.reach) if instance.reach else 0.0
        )
        # A site's optimal multiplier lies between its costliest link and its next cheapest, and never
        # more above the first than a switch's whole gain.
        used, spare = np.where(dual, second, first), np.where(dual, third, second)
        middle = np.minimum((used + spare) / 2, used + self.unit / 2)
        self.scale = middle + (1e-9 if instance.reach == math.inf else 0.02) * self.unit
        # No multiplier exceeds the links to the existing switches that its site needs, so those gain
        # nothing and drop out. A dual-homed site's nearest one does gain, which caps its second link.
        old = _cheapest_links(instance, switches[:existing], capacity_duals)
        old = np.where(
            old < np.inf, old, np.maximum(link_costs(instance, np.full(len(dual), self.extent)), used)
        )
        self.backup_caps, self.highest = np.where(dual, old[0], 0.0), np.where(dual, old[1], old[0])
        self.multipliers = np.minimum(middle, self.highest)
        self.smoothing = 0.02
        # How far each multiplier may move in a round, which keeps the columns sparse.
        self.trust_radius = 0.3 * self.scale
        self.positions = switches[existing:].copy()
        if self.count > 1:
            spread, _, _ = aggregate(instance.points, weights, 15 * self.count, instance.curved)
            self._add_columns(spread * axes)

    def set_goal(self, goal: float) -> float:
        """Note the gap that this goal asks for, which sets the tolerance of separation. Returns the goal."""
        self.wanted = max(1 - goal / self.cost, 0.0) if self.cost else 0.0
        return goal

    @property
    def fully_sharpened(self) -> bool:
        return self.smoothing < 1e-3 or self.count <= 1

    def improve(self, meter: WorkMeter) -> Bound:
        """Solve the restricted master, separate, and add the violated columns. Returns a valid bound."""
        if self.count == 0 or self.cost == 0:
            return Bound(self._less_rounding(self.cost), 0.0 if self.count else math.inf)
        if self.count == 1:
            # At the highest multipliers the bound is the optimum itself, and separation a global search.
            self.multipliers = self.highest
            threshold = estimate = float(
                gains(build_columns(self.instance, self.positions, self.multipliers), self.multipliers).max()
            )
        else:
            threshold = estimate = self._solve_master(meter)
        tolerance = self.unit * min(max(self.wanted / 10, self.gap / 50, 1e-7), 0.003)
        valid = self.multipliers.copy()
        allowed = int(meter.total * max(1 - meter.used, 0.2) / _SEPARATION_WORK)
        balls = np.empty((0, 4)) if self.cover is None else self.cover.balls
        violations, work = separate(
            self.instance, self.axes, balls, valid, threshold + tolerance / 2, tolerance, allowed
        )
        meter.spend(work * _SEPARATION_WORK)
        bound = self._less_rounding(
            multiplier_sum(valid, self.backup_caps) - self.count * (threshold + tolerance / 2)
        )
        self.gap = min(self.gap, 1 - bound / self.cost)
        stride = math.ceil(len(violations) / (10 * self.count + 20)) or 1
        self._add_columns(violations[::stride])
        # Sharpen only once the master predicts separation about as well as the smoothing allows.
        if (
            multiplier_sum(self.multipliers, self.backup_caps) - self.count * estimate - bound
            < 2 * self.smoothing * self.cost
        ):
            self.smoothing = max(self.smoothing * 0.6, 1e-4)
        return Bound(bound, threshold + tolerance / 2)

    def _add_columns(self, places: Points) -> None:
        self.positions = np.vstack(
            [self.positions, places if self.cover is None else self.cover.exclude(places)]
        )

    def _solve_master(self, meter: WorkMeter) -> float:
        """Improve the multipliers, drop the columns of low gain, and return the gain of those in use."""
        trust_radius, smoothing = self.trust_radius, self.smoothing * self.unit
        box = (
            np.maximum(self.multipliers - trust_radius, 0.0),
            np.minimum(self.multipliers + trust_radius, self.highest),
        )
        columns = build_columns(self.instance, self.positions, box[1])
        each = len(columns.costs) * (1 if self.instance.capacity == math.inf else _CAPACITY_WORK) + 20 * (
            len(self.positions) + len(trust_radius)
        )
        most = int(np.clip(meter.total / 12 / each, 10, _EVALUATIONS))
        self.multipliers, used = ascend(
            columns, self.multipliers, self.backup_caps, box, self.scale, self.count, smoothing, most
        )
        meter.spend(each * used + len(self.positions) * len(trust_radius))
        self._adapt_trust_region(*box)
        column_gains = gains(columns, self.multipliers)
        _, shares = smooth_max(column_gains, self.count, smoothing)
        level = float((shares * column_gains).sum()) / self.count
        keep = column_gains > level - max(15 * smoothing, 0.03 * self.unit)
        keep[: self.count] = True
        self.positions = self.positions[keep]
        return level

    def _adapt_trust_region(self, low: Floats, high: Floats) -> None:
        """Widen the trust region of the multipliers that ran into it, and narrow that of the others."""
        multipliers, near = self.multipliers, self.trust_radius / 10
        at_limit = (multipliers <= low + near) | (multipliers >= high - near)
        at_limit &= (multipliers > near) & (multipliers < self.highest - near)
        self.scale = np.maximum(self.scale, multipliers)
        self.trust_radius = np.clip(
            self.trust_radius * np.where(at_limit, 2, 0.8), 0.03 * self.scale, self.scale
        )

    def _less_rounding(self, bound: float) -> float:
        """Allow for rounding in the sums, and in coordinates as large as the extent."""
        sums = float(self.multipliers.sum()) * (self.count + 2) * (len(self.multipliers) + 64)
        return bound - 2.0**-51 * (
            sums + 64 * self.extent * float((self.instance.weights + self.instance.penalty).sum())
        )
