"""Uncertain demand: plan again for many random demands, and see what the present plan would lose."""

import math
from concurrent.futures import Executor
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.runtime.arrays import Watcher
from starsite.model.checks import Floats, check_number, check_whole
from starsite.model.errors import InfeasibleError, InputError
from starsite.model.plan import Plan
from starsite.model.results.studies import DemandStudy
from starsite.planning.evaluate.assemble import assemble
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.engines import solve
from starsite.planning.solve.infeasibility import prove_infeasible
from starsite.planning.studies.executors import run_tasks
from starsite.planning.studies.fixed_network import allocate_only, with_fixed_switches

MOST_SAMPLES = 1000
_EFFORT = 0.1  # each search starts from the present plan


class _Draw(NamedTuple):
    plan: Plan
    spread: float
    number: int


class _Sample(NamedTuple):
    positions: Floats
    shifts: Floats
    best: float
    kept: float


def vary_demand(
    plan: Plan, spread: float, samples: int, executor: Executor | None, watch: Watcher
) -> DemandStudy:
    """Each site's cost and load are scaled by a factor of its own, drawn evenly from 1 ± spread."""
    check_number("The spread of demand", spread, above=True)
    check_whole("The number of samples", samples, 1)
    if spread > 1 or samples > MOST_SAMPLES:
        raise InputError(f"Demand can vary by up to 100%, in up to {MOST_SAMPLES:,} samples.")
    if plan.scenario.yardstick != 1:
        raise InputError("At this power the costs of different demands cannot be compared. Use a lower one.")
    outcomes = run_tasks(_sample, [_Draw(plan, spread, number) for number in range(samples)], executor, watch)
    if not (found := [outcome for outcome in outcomes if outcome is not None]):
        raise InfeasibleError("No plan was found for any of these demands. Vary them less, or loosen a rule.")
    positions, shifts, best, kept = (np.array(column) for column in zip(*found, strict=True))
    return DemandStudy(spread, positions, shifts, best, kept, samples - len(found))


def _sample(draw: _Draw, watch: Watcher) -> _Sample | None:
    plan, present = draw.plan, draw.plan.network.positions
    rng, budget = (
        np.random.default_rng([plan.scenario.search.seed, draw.number]),
        Budget(watch, thoroughness=_EFFORT),
    )
    demand = rng.uniform(1 - draw.spread, 1 + draw.spread, len(plan.scenario.sites))
    held, reason = allocate_only(
        replace(with_fixed_switches(plan, np.arange(len(present))), demand=demand), budget
    )
    kept = math.nan if reason else held.cost
    scenario = replace(plan.scenario.with_options(switches=len(present), method=None), demand=demand)
    fixed, fresh = scenario.existing_count, None
    if prove_infeasible(scenario) is None and (found := solve(scenario, budget, present[fixed:])).feasible:
        fresh = assemble(scenario, found)
    if fresh is None or kept <= fresh.cost:
        return None if reason else _Sample(present, np.zeros(len(present)), kept, kept)
    gaps = scenario.metric.lengths(present[:, None], fresh.network.positions)
    # Squared, so that a chain of short moves beats one long move beside many that stay.
    rows, matched = linear_sum_assignment(gaps**2)
    return _Sample(fresh.network.positions[matched], gaps[rows, matched], fresh.cost, kept)
