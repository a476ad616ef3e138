"""The engine for the multi-source Weber problem: the plain cost, with switches anywhere."""

import numpy as np

from solver.multisource.solve import locate
from starsite.model.checks import Floats
from starsite.model.scenario import Scenario
from starsite.planning.evaluate.pricing import rates
from starsite.planning.evaluate.solution import Solution
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.refine import refine


def solve_multisource(scenario: Scenario, budget: Budget, start: Floats | None = None) -> Solution:
    metric, existing = scenario.metric, scenario.rules.existing
    weights = rates(scenario) * (1 + scenario.dual)
    fixed = np.empty((0, 2)) if existing is None else existing.positions
    layout = locate(
        metric.site_points(scenario.sites),
        weights,
        scenario.switches,
        existing=metric.points(fixed),
        curved=metric.curved,
        seed=scenario.search.seed,
        time_limit=budget.time_limit,
        start=None if start is None else metric.points(start),
        thoroughness=budget.thoroughness,
        watch=budget.watch,
    )
    positions = np.vstack([fixed, metric.positions(layout.switches[len(fixed) :])])
    if metric.curved:
        return Solution(*refine(scenario.sites.positions, weights, positions, len(fixed)))
    return Solution(positions, layout.assignment)
