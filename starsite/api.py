"""The functions that the app, the command line and Python callers all go through."""

import math
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

import solver.search.locate
import solver.weber
from solver.compiling import is_compiling, on_first_compilation
from solver.search.locate import Layout
from solver.weber import WeberPoint
from starsite.files.reading import read_sites
from starsite.model.checks import LARGEST_NUMBER, Floats, check_whole
from starsite.model.errors import InputError
from starsite.model.plan import Plan, Progress
from starsite.model.scenario import Scenario, Search
from starsite.model.sites import Sites
from starsite.planning.run import make_plan

__all__ = ["is_compiling", "locate", "on_first_compilation", "plan", "read_sites", "weber"]


def plan(
    sites: Sites | Scenario | pd.DataFrame,
    switches: int | None = None,
    *,
    start: Plan | None = None,
    progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> Plan:
    """Place the switches at the least cost, and prove how close to the best possible that is.

    The options are those of the command line, as docs/python.md lists them. `progress` is called often, and
    may end the run by raising. Given an earlier plan as `start`, its first report carries a quick plan; the
    final plan does not depend on `start`.
    """
    if switches is not None:
        options["switches"] = switches
    if isinstance(sites, pd.DataFrame):
        sites = read_sites(sites, tariff=options.get("tariff"))
    if isinstance(sites, Sites):
        # The sites come in together with the options, since they may need its tariff.
        options["sites"], sites = sites, Scenario(Sites.at([], geographic=sites.geographic))
    if not isinstance(sites, Scenario):
        raise InputError(
            f"The sites must come from read_sites or be a DataFrame, not {type(sites).__name__}."
        )
    return make_plan(sites.with_options(**options) if options else sites, start, progress)


def weber(points: ArrayLike, weights: ArrayLike | None = None) -> WeberPoint:
    """The place on a plane with the least sum of weight times distance to the points."""
    at, weighing = _as_arrays(points, weights)
    result = solver.weber.weber(at, weighing)
    # The solver's own passes notice bad numbers, which saves a pass over a million points.
    if not math.isfinite(result.cost):
        _check_numbers(at, weighing)
    return result


def locate(
    points: ArrayLike,
    weights: ArrayLike | None,
    k: int,
    seed: int = 0,
    time_limit: float | None = None,
    start: ArrayLike | None = None,
) -> Layout:
    """Place k switches among points on a plane. With k positions as `start`, the result is no worse."""
    at, weighing = _as_arrays(points, weights)
    _check_numbers(at, weighing)
    check_whole("The number of switches", k, 1)
    if k > len(at):
        raise InputError(
            f"{k:,} switches are more than {len(at):,} points can use. Use {len(at):,} or fewer."
        )
    search, first = Search(seed, time_limit), None
    if start is not None:
        first = _as_numbers("start", start)
        if first.shape != (k, 2) or not (np.abs(first) <= LARGEST_NUMBER).all():
            raise InputError(f"The start must be {k} finite pairs of x and y, one for each switch.")
    return solver.search.locate.locate(
        at, weighing, int(k), seed=search.seed, time_limit=time_limit, start=first
    )


def _as_numbers(label: str, values: ArrayLike) -> Floats:
    try:
        return np.ascontiguousarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"The {label} must be an array of numbers: {error}") from error


def _as_arrays(points: ArrayLike, weights: ArrayLike | None) -> tuple[Floats, Floats]:
    at = _as_numbers("points", points)
    if at.ndim != 2 or at.shape[1] != 2 or not len(at):
        raise InputError(
            f"The points must be one or more pairs of x and y, not an array of shape {at.shape}."
        )
    weighing = np.ones(len(at)) if weights is None else _as_numbers("weights", weights)
    if weighing.shape != (len(at),):
        raise InputError(f"{len(at):,} points need as many weights, not an array of shape {weighing.shape}.")
    return at, weighing


def _check_numbers(points: Floats, weights: Floats) -> None:
    if not (usable := np.abs(points) <= LARGEST_NUMBER).all():
        _refuse("points", points, int(usable.all(axis=1).argmin()), "x and y must be finite")
    if not (usable := (weights >= 0) & (weights <= LARGEST_NUMBER)).all():
        _refuse("weights", weights, int(usable.argmin()), "a weight must be finite, not negative")


def _refuse(label: str, values: Floats, row: int, rule: str) -> NoReturn:
    raise InputError(f"{label}[{row}] is {values[row]}, but {rule} and no larger than {LARGEST_NUMBER:g}.")
