"""Turn a stored plan back into a Plan, without searching and without taking its word."""

import math
from dataclasses import replace

import numpy as np

from starsite.model.checks import Indices
from starsite.model.plan import Plan
from starsite.model.project import Project, Saved, StoredPlan
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario
from starsite.planning.bounds.prove import proven
from starsite.planning.evaluate.assemble import assemble
from starsite.planning.evaluate.siting import listed_places
from starsite.planning.evaluate.solution import Solution
from starsite.planning.evaluate.verify import breaches
from starsite.planning.today import todays_network, with_migration

STALE = "The project's plan does not match its sites and settings, so it is made afresh."

_ROUNDING = 1e-9  # of the cost; libraries differ in their last digits


def restore_plan(project: Project) -> Plan | None:
    """None if there is no plan, or if it breaks a rule or does not cost what it says."""
    stored, scenario = project.plan, project.scenario
    if stored is None:
        return None
    listed, rows = listed_places(scenario), None
    if listed is not None and (rows := _listed_rows(scenario, stored, listed)) is None:
        return None
    backup = np.full(len(stored.allocation), -1)
    backup[scenario.dual] = stored.backup
    found = Solution(stored.positions, stored.allocation, backup=backup, listed=rows, trunks=stored.trunks)
    plan, bound = assemble(scenario, found), stored.lower_bound
    priced = math.isclose(plan.cost, stored.cost, rel_tol=_ROUNDING) and (bound or 0) <= stored.cost
    if not priced or breaches(plan.scenario, plan.network):
        return None
    plan = with_migration(plan, todays_network(scenario))
    return proven(replace(plan, warnings=stored.warnings), bound)


def restore_saved(project: Project) -> tuple[Saved, ...]:
    return tuple(
        Saved(name, each.title, each.scenario, restore_plan(each)) for name, each in project.scenarios
    )


def _listed_rows(scenario: Scenario, stored: StoredPlan, listed: Locations) -> Indices | None:
    """Found by position, since the list leaves out barred candidates and a release may add places."""
    offered, rows = scenario.rules.candidates, list[int]()
    for switch, at in enumerate(stored.positions[scenario.existing_count :]):
        here = np.flatnonzero((listed.positions == at).all(axis=1))
        if offered is None:
            here = here[~np.isin(here, rows)]
        else:
            here = here[(offered.positions[: stored.candidates[switch]] == at).all(axis=1).sum() :]
        if not len(here) or here[0] in rows:
            return None
        rows.append(int(here[0]))
    return np.array(rows, dtype=np.int64)
