"""Hand a scenario, with its number of switches settled, to the code that places them."""

import numpy as np

from starsite.model.checks import Floats
from starsite.model.methods import METHODS
from starsite.model.scenario import Scenario
from starsite.planning.evaluate.solution import Found, Pace
from starsite.planning.solve.constrained import place_generally
from starsite.planning.solve.multisource import place_plainly
from starsite.planning.solve.published_one import place_one_switch
from starsite.planning.solve.published_several import place_several

# With these alone every site takes its nearest switch, and every switch the Weber point of its sites.
_PLAIN_RULES = {"existing switches", "a switch cost", "a load cost", "fixed charges"}


def is_published(scenario: Scenario) -> bool:
    """Whether one of the papers' methods is asked for."""
    return scenario.search.method is not None and not METHODS[scenario.search.method].default


def is_plain(scenario: Scenario) -> bool:
    """Whether the fast search can plan this."""
    rules = scenario.rules
    load_costs = np.append(rules.terms_of(rules.existing)[:, 2], rules.load_cost)
    chosen = {*rules.in_force, *scenario.tariff_features, *scenario.cost_model.variations}
    return chosen <= _PLAIN_RULES and not np.ptp(load_costs)


def place(scenario: Scenario, pace: Pace, start: Floats | None = None) -> Found:
    """`start` has a position for each new switch."""
    if is_published(scenario) and scenario.switches > 1:
        return place_several(scenario, pace.time_limit, pace.watch)
    if is_published(scenario):
        return place_one_switch(scenario, pace.watch)
    return (place_plainly if is_plain(scenario) else place_generally)(scenario, pace, start)
