"""Lower bounds for a plan, in the scenario's own costs."""

import math
from collections.abc import Iterator

import numpy as np

from geo import geodesic
from geo.embedding import CHORDS, SPHERE
from solver.arrays import Watcher
from solver.general.single import proven_gap
from solver.proof.bound import MOST_SITES, lower_bounds
from solver.weber import weber
from starsite.model.plan import Plan
from starsite.model.tariff import METERS_PER_UNIT
from starsite.planning.chart import Chart
from starsite.planning.earth import true_ground
from starsite.planning.pricing import rates

# Within this many metres of a point, any two positions are less than a quarter circle apart even where the
# Earth curves most. There the cost is convex and holds its optimum (Afsari 2011).
_CONVEX_REACH = 4_970_000.0
_GEODESIC_ERROR = 1e-7  # metres; pyproj's geodesics are good to 15 nanometres


def why_no_proof(plan: Plan) -> str | None:
    scenario = plan.scenario
    if scenario.switches > 1 and (variations := scenario.cost_model.variations):
        return f"There is no proof for several switches with {' and '.join(sorted(variations))}."
    if len(scenario.sites) > MOST_SITES and scenario.switches > 1:
        return f"There is no proof for several switches with more than {MOST_SITES:,} sites."
    return None


def prove(plan: Plan, time_limit: float | None, watch: Watcher | None) -> Iterator[float]:
    """Ever higher bounds, until the scenario's gap is reached or the effort is spent."""
    scenario = plan.scenario
    if plan.cost == 0 or scenario.existing_count == scenario.switches:
        # Nothing could move, and every site has its cheapest link.
        yield plan.cost
        return
    if scenario.cost_model.variations:
        yield plan.cost * (1 - _general_gap(plan, watch))
        return
    if scenario.switches == 1 and (bound := _convex_bound(plan)) is not None:
        yield bound
        return
    sites, switches, weights = scenario.sites.positions, plan.network.positions, rates(scenario)
    chart, axes = Chart.of(scenario), None
    points, layout, scale = chart.sites, chart.points(switches), chart.scale
    if chart.curved:
        served_by = switches[plan.network.links.switch[: len(sites)]]
        tightest = max(
            CHORDS, SPHERE, key=lambda stand_in: (weights * stand_in.distance(sites, served_by)).sum()
        )
        points, layout, axes = tightest.points(sites), tightest.points(switches), tightest.axes
        scale = tightest.radius / METERS_PER_UNIT[scenario.cost_model.units]
    goal = plan.cost * (1 - scenario.search.gap) / scale
    fixed = scenario.existing_count
    for bound in lower_bounds(
        points, weights, layout, existing=fixed, axes=axes, goal=goal, time_limit=time_limit, watch=watch
    ):
        yield bound * scale


def _general_gap(plan: Plan, watch: Watcher | None) -> float:
    """For one switch under any cost model."""
    scenario = plan.scenario
    weights, power = rates(scenario), scenario.cost_model.exponent
    ground, sites, (switch,) = true_ground(scenario, Chart.of(scenario), plan.network.positions)
    sites, weights = sites[weights > 0], weights[weights > 0]
    return proven_gap(ground, sites, weights, power, switch, scenario.search.gap, watch)


def _convex_bound(plan: Plan) -> float | None:
    """For one switch, the slope at the answer proves it wherever the cost is convex."""
    scenario = plan.scenario
    weights = rates(scenario)
    if scenario.distance != "geodesic":
        chart = Chart.of(scenario)
        # About one of the sites, large coordinates leave more digits for the answer.
        return weber(chart.sites - chart.sites[weights.argmax()], weights).lower_bound * chart.scale
    offsets = geodesic.offsets(plan.network.positions[0], scenario.sites.positions[weights > 0])
    weights, lengths = weights[weights > 0], np.hypot(offsets[:, 0], offsets[:, 1])
    if lengths.max() > _CONVEX_REACH:
        return None
    away = lengths > 0
    pull = (offsets[away] * (weights[away] / lengths[away])[:, None]).sum(axis=0)
    steepness = max(0.0, math.hypot(*pull) - weights[~away].sum())
    # As on a plane, the optimum is within 2 cost / weight of the switch.
    cost, total = float((weights * lengths).sum()), float(weights.sum())
    bound = cost * (1 - 2 * steepness / total - 1e-9) - _GEODESIC_ERROR * total
    return max(bound, 0.0) / METERS_PER_UNIT[scenario.cost_model.units]
