"""The bound for minimax with several switches that may stand anywhere."""

from collections.abc import Iterator

from solver.bounds.center import MOST_SWITCHES, center_bounds
from starsite.model.plan import Plan
from starsite.model.scenario import Scenario
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.formulate import formulate
from starsite.planning.solve.projection import fast_projection


def has_circles(scenario: Scenario) -> bool:
    """Whether the cost is minimax over straight distance, so that a limit is a circle about each site."""
    return scenario.cost_model.variations == {"minimax"}


def why_no_minimax_proof(scenario: Scenario) -> str | None:
    if scenario.switches - scenario.existing_count <= MOST_SWITCHES:
        return None
    return scenario.reword(f"There is no proof for minimax with more than {MOST_SWITCHES} new switches.")


def minimax_bounds(plan: Plan, budget: Budget) -> Iterator[float]:
    """Ever higher bounds. They leave out where building is barred, and the rounding of billed miles."""
    scenario, projection = plan.scenario, fast_projection(plan.scenario)
    problem, switches = formulate(scenario, projection), projection.points(plan.network.positions)
    return center_bounds(problem, switches, scenario.search.gap, budget.time_limit, budget.watch)
