"""Several switches among plain arrays."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

import solver.multisource.solve
from solver.published.several_switches import probabilistic
from solver.published.several_switches.links import LinkCost, Links
from solver.published.several_switches.methods import FROM_A_START, solve
from starsite.api.arrays import as_arrays, as_numbers, check_numbers
from starsite.model.checks import LARGEST_NUMBER, Floats, Indices, check_whole
from starsite.model.errors import InputError
from starsite.model.methods import METHODS, check_method
from starsite.model.scenario import Scenario
from starsite.model.settings import CostModel, Search
from starsite.model.sites import Sites
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.engines import solve as solve_scenario
from starsite.planning.solve.published_several import check_size


@dataclass(frozen=True, slots=True, eq=False)
class Layout:
    """Switch positions, and the switch that serves each site."""

    switches: Floats
    assignment: Indices
    cost: float
    lower_bound: float | None = None  # from drezner
    iterations: int | None = None  # from the papers' methods
    probabilities: Floats | None = None  # from probabilistic: a row for each site, a column for each switch

    def joint_distance(self, points: ArrayLike) -> Floats:
        """Iyigun and Ben-Israel's joint distance from each of these points to the switches, at weight 1."""
        at, weights = as_arrays(points, None)
        check_numbers(at, weights)
        return probabilistic.joint_distance(at, self.switches)


def locate(
    points: ArrayLike,
    weights: ArrayLike | None,
    k: int,
    seed: int = 0,
    time_limit: float | None = None,
    start: ArrayLike | None = None,
    *,
    method: str | None = None,
    power: float = 1.0,
    norm: float = 2.0,
    link_cost: LinkCost | None = None,
) -> Layout:
    """Place k switches among points on a plane, as docs/python.md describes."""
    at, weighing = as_arrays(points, weights)
    check_numbers(at, weighing)
    check_whole("The number of switches", k, 1)
    if k > len(at):
        raise InputError(
            f"{k:,} switches are more than {len(at):,} points can use. Use {len(at):,} or fewer."
        )
    k, search, costs = int(k), Search(seed, time_limit, method=method), CostModel(power=power, norm=norm)
    first = None if start is None else _as_start(start, k)
    if method is not None:
        check_method(method, k, costs.variations)
    checked = None if link_cost is None else _checked(link_cost, method, power)
    links = Links(at, weighing, float(power), float(norm), checked)
    if method is not None and not METHODS[method].default:
        layout = _as_published(method, links, k, search, first)
    elif links.plain:
        found = solver.multisource.solve.locate(
            at, weighing, k, seed=seed, time_limit=time_limit, start=first
        )
        return Layout(found.switches, found.assignment, found.cost)
    else:
        scenario = Scenario(Sites.at(at, geographic=False, weights=weighing), k, costs, search)
        placed = solve_scenario(scenario, Budget(time_limit=time_limit), first)
        layout = Layout(
            placed.positions, placed.allocation, float(links.costs(placed.positions[placed.allocation]).sum())
        )
    if not math.isfinite(layout.cost):
        raise InputError(
            f"At a power of {power:g} the cost is beyond any number. Give x and y in a larger unit."
        )
    return layout


def _as_published(method: str, links: Links, count: int, search: Search, start: Floats | None) -> Layout:
    if count == 1:
        raise InputError(f"The method {method} places one switch. Give it to weber, not to locate.")
    if start is not None and method not in FROM_A_START:
        raise InputError(f"The method {method} takes no start, since it tries splits of the sites.")
    check_size(method, links, count)
    found = solve(method, links, count, seed=search.seed, start=start, time_limit=search.time_limit)
    shares = probabilistic.probabilities(links.points, found.switches) if method == "probabilistic" else None
    return Layout(found.switches, found.assignment, found.cost, found.lower_bound, found.iterations, shares)


def _as_start(start: ArrayLike, count: int) -> Floats:
    first = as_numbers("start", start)
    if first.shape != (count, 2) or not (np.abs(first) <= LARGEST_NUMBER).all():
        raise InputError(f"The start must be {count} finite pairs of x and y, one for each switch.")
    return first


def _checked(link_cost: LinkCost, method: str | None, power: float) -> LinkCost:
    if not callable(link_cost):
        raise InputError(f"The link cost must be a function of weights and distances, not {link_cost!r}.")
    if method not in ("rotation", "fibonacci"):
        raise InputError("A link cost of your own needs the method rotation or fibonacci.")
    if power != 1:
        raise InputError("A link cost of your own takes no power. Raise the distances within it.")

    def priced(weights: Floats, distances: Floats) -> Floats:
        costs = as_numbers("link costs", link_cost(weights.copy(), distances))
        if costs.shape != distances.shape or not np.isfinite(costs).all():
            raise InputError(
                "The link cost must return one finite cost for each distance, even a distance of 0, "
                f"but for {len(distances):,} distances it returned {np.array2string(costs, threshold=6)}."
            )
        return costs

    return priced
