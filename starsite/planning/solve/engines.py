"""The engines that place switches, and which of them takes which problem."""

from collections.abc import Callable
from typing import NamedTuple

from starsite.model.checks import Floats
from starsite.model.methods import METHODS
from starsite.model.rules.catalog import Rule
from starsite.model.scenario import Scenario
from starsite.planning.evaluate.solution import Solution
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.capacitated import is_capacitated, solve_with_capacities
from starsite.planning.solve.constrained import solve_constrained
from starsite.planning.solve.discrete import is_discrete, solve_discrete
from starsite.planning.solve.multisource import solve_multisource
from starsite.planning.solve.partial_cover import solve_with_cover
from starsite.planning.solve.published_one import solve_published_one
from starsite.planning.solve.published_several import solve_published_several


class Engine(NamedTuple):
    takes: Callable[[Scenario], bool]
    solve: Callable[[Scenario, Budget, Floats | None], Solution]


def is_published(scenario: Scenario) -> bool:
    """Whether one of the papers' methods is asked for."""
    return scenario.search.method is not None and not METHODS[scenario.search.method].default


def is_plain(scenario: Scenario) -> bool:
    """Whether this is the multi-source Weber problem, but for costs that no layout changes."""
    unvaried = not (scenario.cost_model.variations or scenario.rules.load_costs_differ)
    return unvaried and all(rule.about.plain for rule in scenario.in_force)


def proves_itself(scenario: Scenario) -> bool:
    """Whether the engine proves as it searches, and can choose the cheapest number of switches."""
    return Rule.COVER not in scenario.in_force and (is_discrete(scenario) or is_capacitated(scenario))


# The first that takes a scenario solves it.
ENGINES = (
    Engine(lambda scenario: is_published(scenario) and scenario.switches == 1, solve_published_one),
    Engine(is_published, solve_published_several),
    Engine(is_plain, solve_multisource),
    Engine(lambda scenario: Rule.COVER in scenario.in_force, solve_with_cover),
    Engine(is_discrete, solve_discrete),
    Engine(is_capacitated, solve_with_capacities),
    Engine(lambda _: True, solve_constrained),
)


def solve(scenario: Scenario, budget: Budget, start: Floats | None = None) -> Solution:
    """Place `scenario.switches` switches. `start` has a position for each new one."""
    engine = next(engine for engine in ENGINES if engine.takes(scenario))
    return engine.solve(scenario, budget, start)
