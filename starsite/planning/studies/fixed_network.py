"""Plans in which no switch moves: the existing switches alone, and what is left of a plan after a change."""

from dataclasses import replace

import numpy as np

from starsite.model.checks import Indices
from starsite.model.errors import InputError
from starsite.model.plan import Plan
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario
from starsite.planning.evaluate.assemble import assemble
from starsite.planning.evaluate.verify import breaches
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.engines import solve
from starsite.planning.solve.infeasibility import prove_infeasible
from starsite.planning.today import UNLIMITED, as_built


def with_fixed_switches(plan: Plan, switches: Indices) -> Scenario:
    """The plan's scenario with just these of its switches, as existing ones on their own terms."""
    network, geographic = plan.network, plan.scenario.sites.geographic
    capacities = np.where(np.isinf(network.capacities), np.nan, network.capacities)
    terms = capacities, network.costs - network.load_costs * network.loads, network.load_costs
    everyone = Locations(
        np.array(network.names, object), network.positions, geographic, *np.maximum(terms, 0)
    )
    return as_built(plan.scenario, everyone.select(switches))


def allocate_only(scenario: Scenario, budget: Budget) -> tuple[Plan, str | None]:
    """Link the sites to existing switches alone.

    When that cannot meet the rules, the plan is the one without them, and the reason comes with it.
    """
    if (infeasibility := prove_infeasible(scenario)) is None:
        found = solve(scenario, budget)
        plan = assemble(scenario, found)
        if found.feasible:
            return plan, None
        reason = " ".join(breaches(scenario, plan.network))
    else:
        reason = infeasibility.words
    existing = scenario.rules.existing
    assert existing is not None
    unlimited = replace(existing, capacities=np.full(len(existing), np.nan))
    dual_home = scenario.rules.dual_home and len(existing) > 1
    free = scenario.with_options(existing=unlimited, dual_home=dual_home, **UNLIMITED)
    return assemble(free, solve(free, budget)), reason


def existing_network(scenario: Scenario, budget: Budget) -> Plan:
    """The existing switches alone. Rules that they break are set aside, and a warning says so."""
    if not (existing := scenario.rules.existing):
        raise InputError(scenario.reword("There are no existing switches to price. Upload or pin them."))
    plan, reason = allocate_only(as_built(scenario, existing), budget)
    if reason is None:
        return plan
    warning = scenario.reword("The existing switches alone are priced without the rules.")
    return replace(plan, warnings=(*plan.warnings, f"{warning} {reason}"))
