"""One switch among plain arrays."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solver.published.one_switch.descent import Descent, iterate
from solver.published.one_switch.landing import LANDINGS
from solver.published.one_switch.steps import STEPS, Settings
from solver.weber.newton import weber_point
from solver.weber.solve import best_place
from starsite.api.arrays import as_arrays, as_numbers, check_numbers
from starsite.model.checks import LARGEST_NUMBER, Floats, check_choice, check_flag, check_number, check_whole
from starsite.model.errors import InputError
from starsite.model.methods import check_method
from starsite.model.settings import CostModel

_OWN_SETTINGS = {"step": "relaxed", "exponent": "feedback", "single_factor": "feedback"}


def weber(
    points: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    power: float = 1.0,
    norm: float = 2.0,
    minimax: bool = False,
    method: str | None = None,
    start: ArrayLike | None = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    landing: str | None = None,
    step: float | None = None,
    exponent: float | None = None,
    single_factor: bool | None = None,
) -> Descent:
    """The place with the least sum of weight times distance to points on a plane or in space.

    `power`, `norm` and `minimax` change the cost. `method` names a published method, and the keywords after
    it steer that method. docs/python.md describes them all.
    """
    at, weighing = as_arrays(points, weights, in_space=True)
    # The plain call takes microseconds, so it is recognised before anything else is done.
    plain = power == 1 and norm == 2 and minimax is False and at.shape[1] == 2
    unset = (method, tolerance, max_iterations, landing, step, exponent, single_factor).count(None) == 7
    if plain and unset and start is None:
        return _plainly(at, weighing)

    steering = {
        "start": start,
        "tolerance": tolerance,
        "max_iterations": max_iterations,
        "landing": landing,
        "step": step,
        "exponent": exponent,
        "single_factor": single_factor,
    }
    given = {name: value for name, value in steering.items() if value is not None}
    check_numbers(at, weighing)
    if method is not None:
        check_choice("The method", method, ("newton", *STEPS))
    check_flag("Minimax", minimax)
    # Chen's approximation is the one case in which minimax takes a power.
    chen = minimax and method == "weiszfeld" and power != 1
    costs = CostModel(power=power, norm=norm, minimax=minimax and not chen).variations
    if chen:
        check_number("The power of Chen's approximation", power, 1, above=True)
    if method is not None:
        check_method(method, 1, costs)
    if at.shape[1] == 3:
        _check_space(method, costs)
        if method is None and power >= 1:
            # Of the methods for the plain cost, Aitken's suffers least from nearly collinear sites.
            method = "weiszfeld" if costs else "aitken"
    if method not in STEPS:
        if given:
            raise InputError(
                f"{', '.join(given)} can only be used with one of the methods {', '.join(STEPS)}."
            )
        return _exactly(at, weighing, power, norm, minimax) if costs else _plainly(at, weighing)

    begin = _as_start(given.pop("start", None), at)
    settings = _settings(method, costs, given)
    return iterate(at, weighing, settings, power=power, norm=norm, minimax=minimax, start=begin)


def _plainly(points: Floats, weights: Floats) -> Descent:
    x, y, cost, lower_bound = weber_point(points, weights)
    # The solver's own passes notice bad numbers, which saves a pass over a million points.
    if not math.isfinite(cost):
        check_numbers(points, weights)
    return Descent(np.array((x, y)), cost, lower_bound)


def _exactly(points: Floats, weights: Floats, power: float, norm: float, minimax: bool) -> Descent:
    point, cost, lower_bound = best_place(points, weights, power=power, norm=norm, minimax=minimax)
    return Descent(point, cost, lower_bound if math.isfinite(cost) else None)


def _check_space(method: str | None, costs: frozenset[str]) -> None:
    if method == "newton":
        raise InputError("The method newton works on a plane. For three dimensions, name no method.")
    if "norm" in costs:
        raise InputError("A norm other than 2 works on a plane, but these points have three dimensions.")
    if "minimax" in costs:
        raise InputError(
            "The exact minimax point is found on a plane. In three dimensions, add "
            'method="weiszfeld" and a high power, such as 100, for Chen\'s approximation.'
        )


def _as_start(start: Any, points: Floats) -> Floats | None:
    if start is None:
        return None
    place = as_numbers("start", start)
    if place.shape != points.shape[1:] or not (np.abs(place) <= LARGEST_NUMBER).all():
        raise InputError(f"The start must be one point of {points.shape[1]} finite numbers, not {start!r}.")
    return place


def _settings(method: str, costs: frozenset[str], given: dict[str, Any]) -> Settings:
    for name, owner in _OWN_SETTINGS.items():
        if name in given and method != owner:
            raise InputError(f"{name} is a setting of the method {owner}, not of {method}.")
    settings = Settings(method, **given)
    check_choice("The landing", settings.landing, LANDINGS)
    if costs and given.get("landing", "hyperbolic") != "hyperbolic":
        raise InputError(f"Under a power or a norm the landing is always hyperbolic, not {settings.landing}.")
    if settings.tolerance is not None:
        check_number("The tolerance", settings.tolerance, above=True)
    check_whole("max_iterations", settings.max_iterations, 1)
    check_number("The step", settings.step, above=True)
    check_number("The exponent", settings.exponent, -1, above=True)
    check_flag("single_factor", settings.single_factor)
    return settings
