"""The plan in a project: only what cannot be worked out from the rest."""

from typing import Any

import numpy as np

from starsite.files.project.section import Section
from starsite.files.project.sites import read_positions, write_positions
from starsite.model.checks import check_positions
from starsite.model.plan import Plan
from starsite.model.project import StoredPlan
from starsite.model.scenario import Scenario


def write_plan(plan: Plan) -> dict[str, Any]:
    network, sites = plan.network, plan.scenario.sites
    content = {
        "cost": float(plan.cost),
        "switches": write_positions(network.positions, sites.geographic),
        "primary": network.links.switch[: len(sites)].tolist(),
    }
    if plan.lower_bound is not None:
        content["lower_bound"] = float(plan.lower_bound)
    if plan.warnings:
        content["warnings"] = list(plan.warnings)
    return content


def read_plan(section: Section, scenario: Scenario) -> StoredPlan | None:
    """None if it is not a plan for this scenario."""
    geographic, existing = scenario.sites.geographic, scenario.rules.existing
    switches = section.section("switches")
    positions = read_positions(switches, geographic)
    switches.finish()
    check_positions("Switch", np.full(len(positions), "in the plan", object), positions, geographic)
    owner, cost = section.column("primary", int), section.value("cost", float)
    plan = StoredPlan(
        positions, owner, cost, section.optional("lower_bound", float), section.texts("warnings")
    )
    section.finish()
    fits = (
        len(positions) == scenario.switches >= scenario.existing_count
        and len(owner) == len(scenario.sites) > 0
        and 0 <= owner.min() <= owner.max() < len(positions)
        and (existing is None or np.allclose(positions[: len(existing)], existing.positions, 1e-12, 1e-9))
    )
    return plan if fits else None
