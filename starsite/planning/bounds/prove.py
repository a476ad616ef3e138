"""Lower bounds for a plan, in the scenario's own costs."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from geo import geodesic
from solver.bounds.lagrangian import MOST_SITES
from solver.constrained.backbone import EXACT_RING
from solver.runtime.arrays import Watcher
from solver.weber.newton import weber
from solver.weber.solve import proven_gap
from starsite.model.costs.tariff import METERS_PER_UNIT
from starsite.model.plan import Plan
from starsite.model.rules.catalog import Proof, Rule
from starsite.model.scenario import Scenario
from starsite.planning.bounds.backbone import backbone_bounds, counts_trunks
from starsite.planning.bounds.minimax import has_circles, minimax_bounds, why_no_minimax_proof
from starsite.planning.bounds.relaxation import relaxed_bounds
from starsite.planning.evaluate.pricing import fixed_total, link_costs, link_lengths, rates, total
from starsite.planning.evaluate.siting import listed_places
from starsite.planning.evaluate.verify import with_bound
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.capacitated import capacitated_bound, has_few_places
from starsite.planning.solve.discrete import is_discrete, is_listed, solve_discrete
from starsite.planning.solve.engines import is_plain
from starsite.planning.solve.projection import exact_projection

# Within this many metres of a point, any two positions are less than a quarter circle apart even where the
# Earth curves most. There the cost is convex and holds its optimum (Afsari 2011).
_CONVEX_REACH = 4_970_000.0
_GEODESIC_ERROR = 1e-7  # metres; pyproj's geodesics are good to 15 nanometres


def why_no_proof(plan: Plan) -> str | None:
    scenario = plan.scenario
    if _is_listed(scenario) or _is_settled(scenario) or (scenario.switches == 1 and not any_count(scenario)):
        return None
    if has_circles(scenario):
        return why_no_minimax_proof(scenario)
    if variations := scenario.cost_model.variations:
        return scenario.reword(
            f"There is no proof for several switches with {' and '.join(sorted(variations))}."
        )
    if len(scenario.sites) > MOST_SITES:
        return scenario.reword(f"There is no proof for several switches with more than {MOST_SITES:,} sites.")
    return None


def relaxed_rules(scenario: Scenario) -> list[str]:
    """What the bound leaves out or counts only in part, in a planner's words."""
    if _is_settled(scenario):
        return []
    listed, plain = _is_listed(scenario), not scenario.cost_model.variations
    counted = {
        Proof.ALWAYS: True,
        Proof.NEVER: False,
        Proof.LISTED: listed,
        Proof.LISTED_OR_PLAIN: listed or plain,
        Proof.LISTED_OR_WORLDWIDE: listed or (plain and not scenario.metric.region),
    }
    counted[Proof.DISCRETE] = is_discrete(scenario) and not any_count(scenario)
    uneven = scenario.rules.load_costs_differ
    binding = [rule for rule in scenario.in_force if rule is not Rule.LOAD_COST or uneven]
    return [rule.about.relaxed for rule in binding if not counted[rule.about.proof]]


def proven(plan: Plan, bound: float | None) -> Plan:
    """The plan with this bound if it holds, and with the rules that it does not fully count."""
    plan = with_bound(plan, bound)
    return plan if plan.lower_bound is None else replace(plan, relaxed=tuple(relaxed_rules(plan.scenario)))


def prove(plan: Plan, budget: Budget) -> Iterator[float]:
    """Ever higher bounds, until the scenario's gap is reached or the effort is spent."""
    scenario = plan.scenario
    alone = scenario.switches == 1 and not any_count(scenario)
    if plan.cost == 0 or _is_settled(scenario):
        yield plan.cost
    elif counts_trunks(scenario) and not alone:
        yield from backbone_bounds(plan, budget, prove)
    elif Rule.CAPACITY not in scenario.in_force and is_listed(scenario):
        yield _uncoupled_bound(plan, budget)
    elif _is_listed(scenario):
        yield capacitated_bound(plan, budget)
    elif has_circles(scenario) and not alone:
        yield from minimax_bounds(plan, budget)
    elif scenario.cost_model.variations:
        yield _bound_of_one(plan, _unbilled_mileage(plan) * (1 - _general_gap(plan, budget.watch)))
    elif alone and is_plain(scenario) and (bound := _convex_bound(plan)) is not None:
        yield _bound_of_one(plan, bound * scenario.cost_model.circuity)
    else:
        yield from relaxed_bounds(plan, budget)


def any_count(scenario: Scenario) -> bool:
    """Whether the bound must hold for every number of switches."""
    return scenario.auto and scenario.seeks_cheapest


def _is_settled(scenario: Scenario) -> bool:
    """Whether nothing can move, and every site has its cheapest links."""
    rules = scenario.rules
    inexact = (
        Rule.CAPACITY in rules.in_force
        or (rules.cover < 1 and rules.load_costs_differ)
        or scenario.cost_model.billed_miles
    )
    inexact |= rules.backbone_shape == "ring" and scenario.switches > EXACT_RING
    return scenario.existing_count == scenario.switches and not (inexact or any_count(scenario))


def _is_listed(scenario: Scenario) -> bool:
    """Whether there are few enough places for a switch to price every link to every one."""
    return (Rule.CAPACITY not in scenario.in_force and is_listed(scenario)) or has_few_places(scenario)


def _uncoupled_bound(plan: Plan, budget: Budget) -> float:
    """The discrete engine's own bound, without the backbone and the separation."""
    scenario = plan.scenario
    uncoupled = replace(scenario, rules=replace(scenario.rules, backbone=None, min_separation=0.0))
    return (
        solve_discrete(uncoupled, budget, plan.network.positions[scenario.existing_count :]).lower_bound
        or 0.0
    )


def _unbilled_mileage(plan: Plan) -> float:
    """What one switch's links cost before their miles are rounded up."""
    scenario = replace(plan.scenario.with_options(billed_miles=False), yardstick=plan.scenario.yardstick)
    site = np.arange(len(scenario.sites))
    lengths = link_lengths(scenario, site, plan.network.positions[0])
    return float(total(scenario, link_costs(scenario, site, lengths)))


def _bound_of_one(plan: Plan, mileage: float) -> float:
    """With the least that a lone switch and its load can cost."""
    scenario = plan.scenario
    terms = scenario.rules.terms_of(scenario.rules.existing or listed_places(scenario))
    return mileage + fixed_total(scenario) + float((terms[:, 1] + terms[:, 2] * plan.network.loads[0]).min())


def _general_gap(plan: Plan, watch: Watcher | None) -> float:
    """For one switch under any cost model."""
    scenario = plan.scenario
    weights, power = rates(scenario), scenario.cost_model.exponent
    projection = exact_projection(scenario)
    geometry, (switch,) = projection.geometry, projection.points(plan.network.positions)
    sites, weights = projection.sites[weights > 0], weights[weights > 0]
    return proven_gap(geometry, sites, weights, power, switch, scenario.search.gap, watch)


def _convex_bound(plan: Plan) -> float | None:
    """For one switch, the slope at the answer proves it wherever the cost is convex."""
    scenario = plan.scenario
    weights = rates(scenario)
    if not scenario.metric.curved:
        metric = scenario.metric
        points = metric.site_points(scenario.sites)
        # About one of the sites, large coordinates leave more digits for the answer.
        return weber(points - points[weights.argmax()], weights).lower_bound * metric.scale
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
