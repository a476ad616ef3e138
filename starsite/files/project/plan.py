"""The plan in a project: only what cannot be worked out from the rest."""

from typing import Any

import numpy as np

from starsite.files.project.section import Section
from starsite.files.project.sites import read_positions, write_positions
from starsite.model.checks import Indices, check_positions
from starsite.model.plan import Plan
from starsite.model.project import StoredPlan
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario


def write_plan(plan: Plan) -> dict[str, Any]:
    network, sites = plan.network, plan.scenario.sites
    content = {
        "cost": float(plan.cost),
        "switches": write_positions(network.positions, sites.geographic),
        "primary": network.links.switch[: len(sites)].tolist(),
    }
    if network.links.backup.any():
        content["backup"] = network.links.switch[len(sites) :].tolist()
    if (candidates := plan.scenario.rules.candidates) is not None:
        content["candidates"] = _candidate_rows(plan, candidates)
    if len(ends := network.trunks.ends):
        content["trunks"] = {"from": ends[:, 0].tolist(), "to": ends[:, 1].tolist()}
    if plan.lower_bound is not None:
        content["lower_bound"] = float(plan.lower_bound)
    if plan.warnings:
        content["warnings"] = list(plan.warnings)
    return content


def read_plan(section: Section, scenario: Scenario) -> StoredPlan | None:
    """None if it is not a plan for this scenario."""
    geographic, existing, offered = (
        scenario.sites.geographic,
        scenario.rules.existing,
        scenario.rules.candidates,
    )
    switches, trunks = section.section("switches"), section.section("trunks")
    positions = read_positions(switches, geographic)
    check_positions("Switch", np.full(len(positions), "in the plan", object), positions, geographic)
    starts = trunks.column("from", int, default=0)
    plan = StoredPlan(
        positions=positions,
        allocation=section.column("primary", int),
        backup=section.column("backup", int, default=0),
        candidates=section.column("candidates", int, default=0),
        trunks=np.column_stack([starts, trunks.column("to", int, len(starts), 0)]),
        cost=section.value("cost", float),
        lower_bound=section.optional("lower_bound", float),
        warnings=section.texts("warnings"),
    )
    for part in (switches, trunks, section):
        part.finish()
    count, new = len(positions), len(positions) - scenario.existing_count
    fits = (
        (scenario.auto or count == scenario.switches)
        and new >= 0
        and len(plan.allocation) == len(scenario.sites) > 0
        and len(plan.backup) == scenario.dual.sum()
        and all(_within(numbers, count) for numbers in (plan.allocation, plan.backup, plan.trunks))
        and (offered is None or (len(plan.candidates) == new and _within(plan.candidates, len(offered))))
        and (existing is None or np.allclose(positions[: len(existing)], existing.positions, 1e-12, 1e-9))
    )
    return plan if fits else None


def _within(numbers: Indices, count: int) -> bool:
    return bool(((numbers >= 0) & (numbers < count)).all())


def _candidate_rows(plan: Plan, candidates: Locations) -> list[int]:
    """Which candidate each new switch is. Several may share a position, on different terms."""
    network, rows = plan.network, list[int]()
    capacities, switch_costs, load_costs = plan.scenario.rules.terms_of(candidates).T
    for switch in range(plan.scenario.existing_count, len(network.names)):
        fitting = (
            (candidates.positions == network.positions[switch]).all(axis=1)
            & (capacities == network.capacities[switch])
            & (switch_costs + load_costs * network.loads[switch] == network.costs[switch])
        )
        fitting[rows] = False
        rows.append(int((fitting * (1 + (candidates.names == network.names[switch]))).argmax()))
    return rows
