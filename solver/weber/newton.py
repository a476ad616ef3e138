"""One switch on a plane: the Fermat-Weber point, by Newton's method with safeguards."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.runtime.arrays import Floats, Points
from solver.runtime.jit import kernel
from solver.runtime.threads import run_all

_FLAT = 1e-10  # a slope under this share of the total weight ends the search
_TOUCHING = 1e-13  # a site within this share of the mean distance counts as under the switch
_SAMPLE = 4096  # many sites start from the answer for about this many of them
_SHARED = 2**18  # from this many sites, threads save more than they cost
_MOST_STEPS = 300
_EPSILON = 2.0**-52


@dataclass(frozen=True, slots=True, eq=False)
class WeberPoint:
    """The best place for one switch, what it costs, and a cost that no place can beat."""

    point: Floats
    cost: float
    lower_bound: float


class _Evaluation(NamedTuple):
    """The cost, gradient and Hessian at one place. The last two leave out the sites under the switch."""

    x: float
    y: float
    cost: float
    gx: float
    gy: float
    hxx: float
    hxy: float
    hyy: float
    held: float  # weight of the sites under the switch
    weight: float  # of all sites
    steepness: float  # length of the smallest subgradient


def weber(points: Points, weights: Floats) -> WeberPoint:
    """The Weber point of weighted sites, with its cost and a lower bound.

    The cost is not finite if a number is not, or if a weight is negative: the passes check as they go.
    """
    x, y, cost, lower_bound = (weber_point if len(weights) < _SHARED else _descend_shared)(points, weights)
    return WeberPoint(np.array((x, y)), cost, lower_bound)


def _descend_shared(points: Points, weights: Floats) -> tuple[float, float, float, float]:
    """Plain Newton steps with each pass shared among threads. Any trouble is left to the safeguards."""
    blocks = [slice(first, first + _SHARED // 2) for first in range(0, len(weights), _SHARED // 2)]

    def measure(x: float, y: float) -> _Evaluation:
        parts = run_all(lambda block: _measure(points[block], weights[block], x, y, 0.0)[2:-1], blocks)
        cost, gx, gy, hxx, hxy, hyy, held, weight = map(sum, zip(*parts, strict=True))
        return _Evaluation(
            x, y, cost, gx, gy, hxx, hxy, hyy, held, weight, max(0.0, math.hypot(gx, gy) - held)
        )

    here = measure(*_start(points, weights))
    while 0 < here.cost < math.inf:
        if here.steepness <= _FLAT * here.weight:
            return here.x, here.y, here.cost, _bound(here, len(weights), 0.0)
        dx, dy = _newton_step(here)
        there = measure(here.x + dx, here.y + dy)
        if not there.steepness < 0.5 * here.steepness:
            break
        here = there
    return descend(points, weights, here.x, here.y)


@kernel
def _measure(points: Points, weights: Floats, x: float, y: float, touching: float) -> _Evaluation:
    """The cost, gradient and Hessian at (x, y), in one pass over the sites.

    Shapes: `points` (sites, 2); `weights` (sites,).
    """
    cost = gx = gy = hxx = hxy = hyy = held = weight = negative = 0.0
    flat = points.reshape(-1)
    for i in range(len(weights)):
        dx, dy, w = x - flat[2 * i], y - flat[2 * i + 1], weights[i]
        distance = math.sqrt(dx * dx + dy * dy)
        inverse = 1.0 / distance if distance > touching else 0.0
        ux, uy, pull = dx * inverse, dy * inverse, w * inverse
        cost += w * distance
        gx += w * ux
        gy += w * uy
        hxx += pull * uy * uy
        hxy -= pull * ux * uy
        hyy += pull * ux * ux
        held += 0.0 if distance > touching else w
        weight += w
        negative += 1.0 if w < 0 else 0.0
    steepness = max(0.0, math.hypot(gx, gy) - held)
    return _Evaluation(x, y, math.nan if negative else cost, gx, gy, hxx, hxy, hyy, held, weight, steepness)


@kernel
def _center_of_gravity(points: Points, weights: Floats) -> tuple[float, float]:
    """The weighted mean of the points.

    Shapes: `points` (sites, 2); `weights` (sites,).
    """
    x = y = total = 0.0
    for i in range(len(weights)):
        x += weights[i] * (points[i, 0] - points[0, 0])
        y += weights[i] * (points[i, 1] - points[0, 1])
        total += weights[i]
    share = 1.0 / total if total > 0 else 0.0
    return points[0, 0] + x * share, points[0, 1] + y * share


@kernel
def _strongest_site(points: Points, weights: Floats, here: _Evaluation, touching: float) -> int:
    """The site with the most weight for its distance, other than those under the switch.

    Shapes: `points` (sites, 2); `weights` (sites,).
    """
    chosen, strongest = 0, -1.0
    for i in range(len(weights)):
        squared = (points[i, 0] - here.x) ** 2 + (points[i, 1] - here.y) ** 2
        if squared > touching**2 and weights[i] ** 2 > strongest * squared:
            chosen, strongest = i, weights[i] ** 2 / squared
    return chosen


@kernel
def _newton_step(at: _Evaluation) -> tuple[float, float]:
    """Newton's step, or from a site the same along the steepest way down (Kuhn 1973)."""
    trace = at.hxx + at.hyy
    # Collinear sites make the Hessian singular; the ridge keeps the step finite.
    a, b, c = at.hxx / trace + 1e-12, at.hxy / trace, at.hyy / trace + 1e-12
    if at.held > 0:
        pull = math.hypot(at.gx, at.gy)
        ux, uy = at.gx / pull, at.gy / pull
        length = at.steepness / trace / (a * ux * ux + 2 * b * ux * uy + c * uy * uy)
        dx, dy = -length * ux, -length * uy
    else:
        divisor = (a * c - b * b) * trace
        dx, dy = (b * at.gy - c * at.gx) / divisor, (b * at.gx - a * at.gy) / divisor
    shrink = min(1.0, 2 * at.cost / at.weight / math.hypot(dx, dy))
    return dx * shrink, dy * shrink


@kernel
def _is_better(new: _Evaluation, old: _Evaluation) -> bool:
    """Whether `new` costs less, or has less slope where the costs differ only by rounding."""
    level = abs(new.cost - old.cost) <= 64 * _EPSILON * old.cost
    return new.steepness < old.steepness if level else new.cost < old.cost


@kernel
def _safeguarded_step(
    points: Points, weights: Floats, here: _Evaluation, best: _Evaluation, touching: float
) -> _Evaluation:
    """The best of the strongest site, Weiszfeld's step (Vardi and Zhang 2000) and shortened Newton steps.

    Shapes: `points` (sites, 2); `weights` (sites,).
    """
    site = _strongest_site(points, weights, here, touching)
    trial = _measure(points, weights, points[site, 0], points[site, 1], touching)
    if trial.steepness == 0:
        return trial
    if _is_better(trial, best):
        best = trial
    # With the slope of a site's own weight taken off, as in Vardi and Zhang 2000.
    length = here.steepness / math.hypot(here.gx, here.gy) / (here.hxx + here.hyy)
    trial = _measure(points, weights, here.x - length * here.gx, here.y - length * here.gy, touching)
    if _is_better(trial, best):
        best = trial
    dx, dy = _newton_step(here)
    last = math.inf
    for _ in range(50):
        dx, dy = dx / 2, dy / 2
        trial = _measure(points, weights, here.x + dx, here.y + dy, touching)
        if _is_better(trial, best):
            best = trial
        # The cost is convex along the line, so once it rises again nothing shorter is better.
        if trial.cost >= last:
            break
        last = trial.cost
    return best


@kernel
def descend(points: Points, weights: Floats, x: float, y: float) -> tuple[float, float, float, float]:
    """Safeguarded Newton's method from (x, y). Returns the optimum's x and y, its cost and a lower bound.

    Shapes: `points` (sites, 2); `weights` (sites,).
    """
    here = _measure(points, weights, x, y, 0.0)
    if not 0 < here.cost < math.inf:
        return x, y, here.cost, 0.0
    touching = _TOUCHING * here.cost / here.weight
    for _ in range(_MOST_STEPS):
        if here.steepness <= _FLAT * here.weight:
            break
        dx, dy = _newton_step(here)
        best = _measure(points, weights, here.x + dx, here.y + dy, touching)
        if not _is_better(best, here):
            best = here
        if best.steepness > 0.5 * here.steepness:
            best = _safeguarded_step(points, weights, here, best, touching)
        if best.x == here.x and best.y == here.y and best.steepness >= here.steepness:
            break
        here = best
    return here.x, here.y, here.cost, _bound(here, len(weights), touching)


@kernel
def _bound(here: _Evaluation, size: int, touching: float) -> float:
    """A lower bound on the optimal cost, from the smallest subgradient at one place."""
    # By the triangle inequality the optimum is within 2 cost / weight of here, and a convex cost falls no
    # faster than its smallest subgradient. The rest allows for rounding, and for the sites counted as held.
    rounding = 3 * (size + 8) * _EPSILON
    bound = here.cost * (1 - 2 * here.steepness / here.weight - rounding) - 2 * touching * here.held
    return max(0.0, bound)


@kernel
def _start(points: Points, weights: Floats) -> tuple[float, float]:
    """A starting point: the center of gravity, or for many sites the Weber point of a sample.

    Shapes: `points` (sites, 2); `weights` (sites,).
    """
    # An odd stride does not fall in step with the rows of most grids.
    stride = (len(weights) // _SAMPLE) | 1
    if stride < 4:
        x, y = _center_of_gravity(points, weights)
    else:
        some, their_weights = points[::stride].copy(), weights[::stride].copy()
        x, y = _center_of_gravity(some, their_weights)
        x, y, _, _ = descend(some, their_weights, x, y)
    return x, y


@kernel
def weber_point(points: Points, weights: Floats) -> tuple[float, float, float, float]:
    """The Weber point's x and y, its cost and a lower bound, on one thread.

    Shapes: `points` (sites, 2); `weights` (sites,).
    """
    x, y = _start(points, weights)
    return descend(points, weights, x, y)
