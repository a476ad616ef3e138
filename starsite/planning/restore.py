"""Turn a stored plan back into a Plan, without searching and without taking its word."""

import math
from dataclasses import replace

from starsite.model.plan import Plan
from starsite.model.project import Project
from starsite.planning.assemble import assemble
from starsite.planning.found import Found

STALE = "The project's plan does not match its sites and settings, so the switches are placed afresh."

_ROUNDING = 1e-9  # of the cost; libraries differ in their last digits


def restore_plan(project: Project) -> Plan | None:
    """None if there is no plan, or if it does not cost what it says, which would void its proof too."""
    stored = project.plan
    if stored is None:
        return None
    plan = assemble(project.scenario, Found(stored.positions, stored.owner))
    bound = stored.lower_bound
    if not math.isclose(plan.cost, stored.cost, rel_tol=_ROUNDING) or not (bound or 0) <= stored.cost:
        return None
    bound = None if bound is None else min(bound, plan.cost)
    return replace(plan, lower_bound=bound, warnings=stored.warnings)
