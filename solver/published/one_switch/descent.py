"""One switch by a published method, in the caller's coordinates and costs."""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy  # loads its parts on first use, which the command line may never need

from solver.published.one_switch.loop import run_method
from solver.published.one_switch.objective import SMOOTHING, Objective
from solver.published.one_switch.steps import Settings
from solver.rounding import trim_rounding
from solver.runtime.arrays import Floats, Points, Watcher
from solver.weber.solve import best_place

_TOLERANCE = 1e-11  # of the sites' spread, when none is given
_LEAST_TOLERANCE = 1e-15
_SNAP_DISTANCE = 1e-6
_LOOSEST_GAP = 1e-4  # of a run that counts as converged under the default tolerance


@dataclass(frozen=True, slots=True, eq=False)
class Descent:
    """Where one switch goes, what that costs, and how the method got there."""

    point: Floats
    cost: float  # infinite when a high power takes it beyond the largest float
    lower_bound: float | None  # a cost that no place can beat, or None without a proof
    converged: bool = True
    path: Points | None = None  # the start and every iterate; None unless a published method ran

    @property
    def iterations(self) -> int | None:
        return None if self.path is None else len(self.path) - 1


def iterate(
    points: Points,
    weights: Floats,
    settings: Settings,
    *,
    power: float = 1.0,
    norm: float = 2.0,
    minimax: bool = False,
    start: Floats | None = None,
    watch: Watcher | None = None,
) -> Descent:
    """Run a method from `start`, or from the center of gravity.

    With `minimax` the weights are raised to the power too, which is Chen's approximation (eq. 11). The cost
    and the bound are then those of the largest weight times distance.
    """
    first = points[weights.argmax()]
    points, weights = points[weights > 0], weights[weights > 0]
    if (points == first).all():
        return Descent(first.copy(), 0.0, 0.0, True, first[None].copy())
    shares = weights / weights.max()
    center = first + shares @ (points - first) / shares.sum()
    offsets = np.ascontiguousarray((points - center).T)
    reach, plain = np.abs(offsets).max(axis=0), power == 1 and norm == 2
    # Under the plain cost a far site of little weight has little say, and must not coarsen the answer.
    spread = float(shares @ reach / shares.sum() if plain else reach.max())
    smoothing = 0.0 if plain and settings.landing != "hyperbolic" else SMOOTHING
    objective = Objective(offsets / spread, shares, -center / spread, power, norm, minimax, smoothing)

    tolerance = _TOLERANCE if settings.tolerance is None else settings.tolerance / spread
    begin = np.zeros_like(center) if start is None else (start - center) / spread
    ended = run_method(objective, begin, max(tolerance, _LEAST_TOLERANCE), settings, watch)
    path = center + spread * np.array(ended.path)
    if ended.site is not None:
        path[-1] = points[ended.site]
    elif not plain and not minimax:
        # Smoothing holds the switch slightly off a site, which matters if that site is very heavy.
        ends = path[-1], points[objective.nearest(ended.path[-1])]
        if math.dist(*ends) < _SNAP_DISTANCE * spread:
            path[-1] = min(ends, key=lambda end: _total_cost(points, weights, end, power, norm))
    point = path[-1].copy()
    if minimax:
        cost = float((weights * _lengths(points, point, norm)).max())
        bound = _minimax_bound(objective, ended.path[-1]) * spread * weights.max()
        return Descent(point, cost, trim_rounding(bound, cost), ended.converged, path)
    result = Descent(point, _total_cost(points, weights, point, power, norm), None, ended.converged, path)
    if result.cost == math.inf:
        return result
    if power < 1:
        return _made_global(result, path, *best_place(points, weights, power=power, norm=norm))
    if ended.site is not None and ended.converged:
        return replace(result, lower_bound=result.cost * (1 - 1e-11))
    log_bound = objective.log_bound(ended.path[-1]) + power * math.log(spread) + math.log(weights.max())
    bound = trim_rounding(math.exp(log_bound), result.cost)
    proven = plain or settings.tolerance is not None or bound >= result.cost * (1 - _LOOSEST_GAP)
    return replace(result, lower_bound=bound, converged=ended.converged and proven)


def _made_global(local: Descent, path: Points, point: Floats, cost: float, bound: float) -> Descent:
    """The better of a local minimum and the global one: under a power below 1 every site is a local one."""
    if cost < local.cost:
        return Descent(point, cost, bound, True, np.vstack([path, point]))
    return replace(local, lower_bound=trim_rounding(bound, local.cost))


def _lengths(points: Points, point: Floats, norm: float) -> Floats:
    sides = np.abs(points - point)
    longest = sides.max(axis=1, keepdims=True)
    return np.asarray(longest[:, 0] * np.linalg.norm(sides / np.where(longest, longest, 1), norm, axis=1))


def _total_cost(points: Points, weights: Floats, point: Floats, power: float, norm: float) -> float:
    with np.errstate(over="ignore"):
        return float(weights @ _lengths(points, point, norm) ** power)


def _minimax_bound(objective: Objective, point: Floats) -> float:
    """A lower bound on the largest weight × distance, from the Weber bound of a weighted mean of the terms.

    The mean takes the weights that balance at the optimum of the approximation, so the bound is close.
    """
    with np.errstate(divide="ignore"):
        logs = np.log(objective.weights * _lengths(objective.sites.T, point, objective.norm)) * (
            objective.power - 1
        )
    mean = np.exp(logs - scipy.special.logsumexp(logs)) * objective.weights
    counted = mean > 1e-30 * mean.max()
    plain = Objective(objective.sites[:, counted], mean[counted], objective.origin, norm=objective.norm)
    return math.exp(plain.log_bound(point))
