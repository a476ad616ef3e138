"""Hand a scenario to the code that places its switches."""

from solver.arrays import Watcher
from starsite.model.checks import Floats
from starsite.model.methods import METHODS, check_method
from starsite.model.scenario import Scenario
from starsite.planning.found import Found
from starsite.planning.general import place_generally
from starsite.planning.one_switch import place_one_switch
from starsite.planning.plain import place_plainly
from starsite.planning.several_switches import place_several


def is_published(scenario: Scenario) -> bool:
    """Whether one of the papers' methods is asked for."""
    return scenario.search.method is not None and not METHODS[scenario.search.method].default


def place(
    scenario: Scenario,
    *,
    time_limit: float | None = None,
    start: Floats | None = None,
    thoroughness: float = 1.0,
    watch: Watcher | None = None,
) -> Found:
    if (method := scenario.search.method) is not None:
        check_method(method, scenario.switches, scenario.cost_model.variations, scenario.rules.in_force)
    if is_published(scenario) and scenario.switches > 1:
        return place_several(scenario, time_limit, watch)
    if is_published(scenario):
        return place_one_switch(scenario, watch)
    if scenario.cost_model.variations:
        return place_generally(scenario, time_limit, start, thoroughness, watch)
    return place_plainly(scenario, time_limit=time_limit, start=start, thoroughness=thoroughness, watch=watch)
