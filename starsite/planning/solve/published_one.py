"""Place one switch by a published method, on a plane, the V&H grid or the true Earth."""

import math

import numpy as np

from geo import geodesic
from solver.published.one_switch.descent import Descent, iterate
from solver.published.one_switch.steps import Settings
from starsite.model.checks import Floats
from starsite.model.scenario import Scenario
from starsite.planning.evaluate.pricing import rates
from starsite.planning.evaluate.solution import Solution
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.constrained import solve_constrained

_MOST_PLANES = 300
_STILL = 1e-3  # metres
_EIGHTH_CIRCLE = 4_970_000.0  # metres; with every site this near the switch, the cost is convex


def solve_published_one(scenario: Scenario, budget: Budget, start: Floats | None = None) -> Solution:
    """These methods start where their papers do, and run to their end whatever the time limit."""
    method, model, weights = str(scenario.search.method), scenario.cost_model, rates(scenario)

    def run(points: Floats, first: Floats | None = None) -> Descent:
        settings = Settings(method)
        return iterate(
            points, weights, settings, power=model.power, norm=model.norm, start=first, watch=budget.watch
        )

    metric, sites, warnings = scenario.metric, scenario.sites.positions, []
    if metric.curved:
        # The plane of true distances and directions about the switch agrees with the Earth in cost and slope
        # there, so a switch that such a plane does not move is at a minimum on the Earth.
        position, converged = geodesic.mean_position(sites, weights), False
        if model.power < 1:
            # Every site is then a local minimum, and no one plane can rank them all truly.
            position = solve_constrained(scenario, Budget(budget.watch)).positions[0]
        for _ in range(_MOST_PLANES):
            offsets = geodesic.offsets(position, sites)
            result = run(offsets, np.zeros(2))
            away = np.linalg.norm(offsets - result.point, axis=1)
            position = sites[away.argmin()] if away.min() < 1e-6 else geodesic.travel(position, result.point)
            if not result.converged or (converged := math.hypot(*result.point) < _STILL):
                break
        if model.power >= 1 and away[weights > 0].max(initial=0) > _EIGHTH_CIRCLE:
            warnings.append(
                f"The method {method} finds the best place near its start, and with sites this far apart "
                "there may be a better one elsewhere. The default method searches the whole Earth."
            )
    else:
        result = run(metric.site_points(scenario.sites))
        position, converged = metric.positions(result.point[None])[0], result.converged
    if not converged:
        warnings.append(f"The method {method} did not converge. The switch stands where it stopped.")
    return Solution(position[None], np.zeros(len(sites), np.int64), warnings=tuple(warnings))
