"""Find the switches for the plain cost, with the fast search."""

import numpy as np

from solver.multisource.solve import locate
from starsite.model.checks import Floats
from starsite.model.scenario import Scenario
from starsite.planning.evaluate.pricing import rates
from starsite.planning.evaluate.solution import Found, Pace
from starsite.planning.solve.projection import Chart
from starsite.planning.solve.refine import refine


def place_plainly(scenario: Scenario, pace: Pace, start: Floats | None = None) -> Found:
    chart, weights, existing = (
        Chart.of(scenario),
        rates(scenario) * (1 + scenario.dual),
        scenario.rules.existing,
    )
    fixed = np.empty((0, 2)) if existing is None else existing.positions
    layout = locate(
        chart.sites,
        weights,
        scenario.switches,
        existing=chart.points(fixed),
        curved=chart.curved,
        seed=scenario.search.seed,
        time_limit=pace.time_limit,
        start=None if start is None else chart.points(start),
        thoroughness=pace.thoroughness,
        watch=pace.watch,
    )
    positions = np.vstack([fixed, chart.positions(layout.switches[len(fixed) :])])
    if chart.curved:
        return Found(*refine(scenario.sites.positions, weights, positions, len(fixed)))
    return Found(positions, layout.assignment)
