"""Place two switches or more by one of the papers' methods."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from geo.grid import LocalGrid
from solver.constrained.allocation import assign
from solver.constrained.polish import polish
from solver.constrained.state import FREE, State
from solver.problem import Problem
from solver.published.several_switches.links import Links
from solver.published.several_switches.methods import Outcome, solve
from solver.runtime.arrays import Watcher
from starsite.model.checks import Floats, Indices
from starsite.model.costs.tariff import METERS_PER_UNIT
from starsite.model.errors import InputError
from starsite.model.metrics.base import Metric
from starsite.model.scenario import Scenario
from starsite.planning.evaluate.pricing import rates
from starsite.planning.evaluate.solution import Solution
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.projection import Earth
from starsite.planning.solve.refine import refine

_MOST_SITES = {"drezner": 2_000, "rotation": 20_000}  # the work grows with the cube and with the square
_MOST_PROBABILITIES = 2_000_000
_EXACT = 1e-7  # a bound within this share of the cost differs from it by rounding


@dataclass(frozen=True, slots=True, eq=False)
class LocalPlane:
    """The scenario on a plane: its own, the V&H grid, or for the true Earth one fitted to the sites."""

    metric: Metric
    grid: LocalGrid | None
    links: Links
    scale: float  # the scenario's units of distance in one of the plane's

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        metric, weights, costs = scenario.metric, rates(scenario), scenario.cost_model
        grid, points, scale = None, metric.site_points(scenario.sites), metric.scale
        if metric.curved:
            sites = scenario.sites.positions
            grid = LocalGrid.fit(sites[weights > 0] if weights.any() else sites)
            points, scale = grid.to_plane(sites), 1 / METERS_PER_UNIT[costs.units]
        return cls(metric, grid, Links(points, weights, float(costs.power), float(costs.norm)), scale)

    def points(self, positions: Floats) -> Floats:
        return self.metric.points(positions) if self.grid is None else self.grid.to_plane(positions)

    def positions(self, points: Floats) -> Floats:
        return self.metric.positions(points) if self.grid is None else self.grid.to_earth(points)


def check_size(method: str, links: Links, count: int) -> None:
    size = len(links.that_matter().weights)
    if size > (most := _MOST_SITES.get(method, size)):
        raise InputError(
            f"The method {method} takes at most {most:,} sites, not {size:,}. Use fibonacci or relocate."
        )
    if method == "probabilistic" and (pairs := len(links.weights) * count) > _MOST_PROBABILITIES:
        raise InputError(
            f"With the method probabilistic, sites times switches can be at most {_MOST_PROBABILITIES:,}, "
            f"not {pairs:,}. Use cooper or relocate."
        )


def solve_published_several(scenario: Scenario, budget: Budget, start: Floats | None = None) -> Solution:
    """These methods start where their papers do."""
    return run_method(scenario, LocalPlane.of(scenario), budget.time_limit, budget.watch)[0]


def run_method(
    scenario: Scenario, plane: LocalPlane, time_limit: float | None, watch: Watcher | None
) -> tuple[Solution, Outcome]:
    """The scenario's switches, and the method's own account of its work on the plane."""
    method, count = str(scenario.search.method), scenario.switches
    check_size(method, plane.links, count)
    outcome = solve(method, plane.links, count, seed=scenario.search.seed, time_limit=time_limit, watch=watch)
    positions, allocation = plane.positions(outcome.switches), outcome.assignment
    if plane.metric.curved:
        # The probabilistic centers are not meant to be the best places for their sites, so they stay.
        staying = count if method == "probabilistic" else 0
        positions, allocation = _on_the_earth(
            scenario.sites.positions, plane.links, positions, staying, watch
        )
    proven = outcome.lower_bound is not None and outcome.lower_bound >= outcome.cost * (1 - _EXACT)
    stopped = f"The method {method} was stopped after {outcome.iterations:,} iterations, before its end."
    warnings = (stopped,) if outcome.cut_short else ()
    return Solution(positions, allocation, proven and not plane.metric.curved, warnings), outcome


def _on_the_earth(
    sites: Floats, links: Links, switches: Floats, staying: int, watch: Watcher | None
) -> tuple[Floats, Indices]:
    """Carry on assigning and placing by true distance."""
    live = links.weights > 0
    if links.plain or not live.any():
        return refine(sites, links.weights, switches, staying)
    problem = Problem.without_rules(Earth(1.0), sites, links.weights, switches[:staying], links.power)
    state = State.of(problem, switches, np.full(len(switches), FREE))
    assign(problem, state)
    state = polish(problem, state, watch or Budget().watch, None, exact=False)
    return state.switches, state.allocation[0]
