"""Each method's step. A method yields its iterates, each with the length that decides whether to stop."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from solver.published.one_switch.objective import Evaluation, Objective

_BEST_CONSTANT = 1.8  # Drezner 1992, as the thesis reports it
_CLEARANCE = 4.0  # of a new origin below the sites: about their width
_ROUNDING = 1e-14  # of a cost

Iterates = Iterator[tuple[Evaluation, float]]


@dataclass(frozen=True, slots=True)
class Settings:
    """The choice of method, and its parameters."""

    method: str = "weiszfeld"
    landing: str = "kuhn"
    tolerance: float | None = None  # stop at a shorter step; None goes on nearly to rounding
    max_iterations: int = 100_000
    step: float = _BEST_CONSTANT  # of `relaxed`
    exponent: float = 1.0  # the t of `feedback`
    single_factor: bool = False  # `feedback` with one factor for all coordinates


def weiszfeld(objective: Objective, here: Evaluation, _: Settings) -> Iterates:
    """Weiszfeld's step, or 2/N of it under a power N (Chen, eq. 15), halved while it would raise the cost."""
    chen = objective.norm == 2 and objective.power > 1
    # A norm above 2 curves the cost as a power does, and the full step would overshoot in the same way.
    factor = 2 / objective.power if chen else 2 / max(objective.power, objective.norm, 2)
    while True:
        step = factor * here.step
        length = math.hypot(*step)
        while (ahead := objective.evaluate(here.point + step)).cost > here.cost * (1 + _ROUNDING):
            step = step / 2
        here = ahead
        yield here, length


def relaxed(objective: Objective, here: Evaluation, settings: Settings) -> Iterates:
    """A constant multiple of Weiszfeld's step (thesis eq. 3.1), with no safeguard."""
    while True:
        step = settings.step * here.step
        here = objective.evaluate(here.point + step)
        yield here, math.hypot(*step)


def feedback(objective: Objective, here: Evaluation, settings: Settings) -> Iterates:
    """Weiszfeld's iterate times its ratio to the current one, to the power t (thesis 2.1 and appendix A)."""
    # The ratio needs positive coordinates. An axis that has others gets a new zero, below all the sites.
    lowest = np.minimum(objective.sites.min(axis=1), here.point)
    origin = np.where(lowest > objective.origin, objective.origin, lowest - _CLEARANCE)
    last = np.zeros_like(here.point)
    for number in count(1):
        height = here.point - origin
        growth = here.step.sum() / height.sum() if settings.single_factor else here.step / height
        # Written as an addition, the step keeps its digits however far away the origin is.
        with np.errstate(all="ignore"):
            step = here.step + (height + here.step) * np.expm1(settings.exponent * np.log1p(growth))
        length = math.hypot(*step)
        if not length < math.inf:
            return
        # A coordinate that turns back goes half the way (eq. 2.2).
        last = np.where(step * last < 0, step / 2, step) if number > 2 else step
        here = objective.evaluate(here.point + last)
        # A negative t can cancel Weiszfeld's step, and standing still is then no sign of the optimum.
        yield here, max(length, math.hypot(*here.step)) if settings.exponent < 0 else length


def aitken(objective: Objective, here: Evaluation, _: Settings) -> Iterates:
    """The limit of the geometric series that two Weiszfeld steps begin (thesis eq. 3.2).

    Where the series has no limit, or the limit costs more, the constant step stands in (thesis 1.5).
    """
    while True:
        first, ahead = here.step, objective.evaluate(here.point + here.step)
        if not ahead.on_site:
            shrinking = first * (first - ahead.step) > 0
            factor = np.divide(
                first, first - ahead.step, out=np.full_like(first, _BEST_CONSTANT), where=shrinking
            )
            ahead = objective.evaluate(here.point + factor * first)
            if ahead.cost > here.cost * (1 + _ROUNDING):
                ahead = objective.evaluate(here.point + _BEST_CONSTANT * first)
        length, here = math.dist(here.point, ahead.point), ahead
        yield here, length


def bracketing(objective: Objective, here: Evaluation, _: Settings) -> Iterates:
    """A Newton step toward the middle of a bracket on the least cost (thesis 1.4).

    A failed step raises the lower end, which proves nothing. So whenever Weiszfeld's step is sure to cost
    less than that end, the bracket opens again.
    """
    # Any two sites give a first lower end: the best pair with the first site is taken.
    apart = np.linalg.norm(objective.sites - objective.sites[:, :1], axis=0)
    lower = float((apart * np.minimum(objective.weights, objective.weights[0])).max())
    while True:
        downhill = here.step * here.pulls.sum()
        slope, sure_gain = math.hypot(*downhill), float(downhill @ here.step) / 2
        if sure_gain <= _ROUNDING * here.cost:
            # The method steers by costs, and they differ only by rounding.
            yield here, 0.0
            return
        if lower > here.cost - sure_gain:
            lower = max(0.0, here.cost * (1 - 2 * slope / objective.weights.sum()))
        middle = (lower + here.cost) / 2
        length = (here.cost - middle) / slope
        trial = objective.evaluate(here.point + downhill / slope * length)
        if trial.cost < here.cost:
            here = trial
        else:
            lower = middle
        yield here, length


STEPS: dict[str, Callable[[Objective, Evaluation, Settings], Iterates]] = {
    "weiszfeld": weiszfeld,
    "feedback": feedback,
    "relaxed": relaxed,
    "aitken": aitken,
    "bracketing": bracketing,
}
