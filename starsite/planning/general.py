"""Find the switches under a power, a norm or minimax, starting from those for the plain cost."""

import numpy as np

from geo.embedding import SPHERE
from solver.arrays import Watcher
from solver.general.ground import Plane, Sphere
from solver.general.problem import Problem, State
from solver.general.search import polish, search
from starsite.model.checks import Floats
from starsite.model.errors import InputError
from starsite.model.scenario import Scenario
from starsite.planning.chart import Chart
from starsite.planning.earth import true_ground
from starsite.planning.found import Found
from starsite.planning.plain import place_plainly
from starsite.planning.pricing import rates

MOST_PAIRS = 20_000_000  # the search holds the length from every switch to every site
_START_EFFORT = 0.1


def place_generally(
    scenario: Scenario,
    time_limit: float | None,
    start: Floats | None,
    thoroughness: float,
    watch: Watcher | None,
) -> Found:
    if len(scenario.sites) * scenario.switches > MOST_PAIRS:
        raise InputError(
            f"With this cost model, sites times switches can be at most {MOST_PAIRS:,}, not "
            f"{len(scenario.sites) * scenario.switches:,}. Merge nearby sites, or use fewer switches."
        )
    first_limit = None if time_limit is None else time_limit * _START_EFFORT
    plain = place_plainly(
        scenario, time_limit=first_limit, start=start, thoroughness=thoroughness * _START_EFFORT
    )
    chart, weights, fixed = Chart.of(scenario), rates(scenario), scenario.existing_count
    live, power, positions = weights > 0, scenario.cost_model.exponent, plain.positions
    if not live.any():
        return plain
    if scenario.switches > 1:
        ground = Sphere(SPHERE.radius) if chart.curved else Plane(scenario.cost_model.norm)
        found = search(
            Problem(ground, chart.sites[live], weights[live], power, fixed),
            chart.points(positions if start is None else np.vstack([positions[:fixed], start])),
            seed=scenario.search.seed,
            time_limit=None if time_limit is None else 0.8 * time_limit,
            thoroughness=thoroughness,
            watch=watch,
        )
        positions = np.vstack([positions[:fixed], chart.positions(found.switches[fixed:])])
    truth, sites, switches = true_ground(scenario, chart, positions)
    switches = polish(Problem(truth, sites[live], weights[live], power, fixed), switches, watch).switches
    owner = State.of(Problem(truth, sites, weights, power, fixed), switches).owner
    placed = switches[fixed:] if chart.curved else chart.positions(switches[fixed:])
    return Found(np.vstack([positions[:fixed], placed]), owner)
