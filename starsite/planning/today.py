"""Today's network on a scenario's prices, and what going over to a plan saves and costs."""

from dataclasses import replace

import numpy as np

from starsite.model.checks import Flags, Indices, refuse_any
from starsite.model.plan import Migration, Plan
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario
from starsite.planning.evaluate.assemble import assemble
from starsite.planning.evaluate.solution import Solution
from starsite.planning.evaluate.verify import breaches
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.engines import solve

# The limits on where to build say nothing about switches that stand already.
_BUILT = {
    "candidates": None,
    "min_population": None,
    "metros": False,
    "avoid": (),
    "on_land": False,
    "method": None,
}
UNLIMITED = {"cover": 1.0, "capacity": None, "max_distance": None, "max_latency": None, "min_separation": 0.0}
_SAME_PLACE_METERS = 100.0  # coordinates of one building differ by less
_ROUNDING = 1e-9


def todays_network(scenario: Scenario) -> Plan | None:
    """Each site is linked as its file says, or else at the least cost, whatever limits that breaks."""
    if not (today := scenario.baseline.today):
        return None
    served_by = _served_by(scenario)
    dual_home = scenario.rules.dual_home and len(today) > 1
    standing = as_built(scenario, today).with_options(dual_home=dual_home)
    unlimited = replace(today, capacities=np.full(len(today), np.nan))
    cheapest = solve(standing.with_options(existing=unlimited, **UNLIMITED), Budget())
    return assemble(standing, _relinked(cheapest, served_by))


def with_migration(plan: Plan, today: Plan | None) -> Plan:
    if today is None:
        return plan
    scenario, same = plan.scenario, _same_places(plan, today)
    moved = moved_links(plan, today, np.arange(len(scenario.sites)))
    opened, closed = (np.asarray(~same.any(axis=axis)) for axis in (1, 0))
    baseline = scenario.baseline
    once = float(baseline.move_cost * moved.sum() + baseline.opening_cost * opened.sum())
    # Under a steep power the two costs may each have a yardstick of their own.
    with np.errstate(over="ignore"):
        scale = np.float64(today.scenario.yardstick / scenario.yardstick) ** scenario.cost_model.power
    saving = float(today.cost * scale) - plan.cost
    monthly = saving * scenario.measure.period.per_year / 12
    payback = once / monthly if saving > _ROUNDING * plan.cost else None
    broken = tuple(breaches(today.scenario, today.network))
    return replace(plan, migration=Migration(today, saving, moved, opened, closed, once, payback, broken))


def moved_links(plan: Plan, before: Plan, rows: Indices) -> Flags:
    """The plan's links that must be ordered anew, since their site had none to that place before.

    `rows` gives each of the plan's sites its row in `before`, or -1 if it is not there.
    """
    links, earlier = plan.network.links, before.network.links
    if not (rows >= 0).any():
        return np.ones(len(links.site), np.bool_)
    # A site has two links at most, so its earlier links fit in two rows.
    ends = np.full((2, len(before.scenario.sites)), -1)
    ends[earlier.backup.astype(np.int64), earlier.site] = earlier.switch
    was = np.where(rows < 0, -1, ends[:, rows])[:, links.site]
    return np.asarray(~(_same_places(plan, before)[links.switch, was] & (was >= 0)).any(axis=0))


def as_built(scenario: Scenario, switches: Locations) -> Scenario:
    """The scenario with these switches standing and no others."""
    # The currency may have come from a list of places that is dropped here.
    currency = scenario.measure.currency.code
    return scenario.with_options(existing=switches, switches=len(switches), currency=currency, **_BUILT)


def _served_by(scenario: Scenario) -> Indices:
    """Each site's row among today's switches, or -1. "Dallas" will do for "Dallas, TX", and the reverse."""
    sites, today = scenario.sites, scenario.baseline.today
    assert today is not None
    names, rows = [" ".join(name.casefold().split()) for name in today.names], {"": -1}
    for written in dict.fromkeys(sites.served_by[sites.served_by != ""].tolist()):
        wanted = " ".join(written.casefold().split())
        fitting = [row for row, name in enumerate(names) if name == wanted] or [
            row
            for row, name in enumerate(names)
            if wanted == name.split(",")[0] or name == wanted.split(",")[0]
        ]
        if len(fitting) != 1:
            count, listed = "more than one" if fitting else "none", "; ".join(today.names[:10])
            ours = scenario.reword(f"which names {count} of today's switches")
            cause = f'served by "{written}", {ours} ({listed}). Make the names agree.'
            refuse_any("Site", sites.names, sites.served_by == written, cause)
        rows[written] = fitting[0]
    return np.array([rows[written] for written in sites.served_by.tolist()], np.int64)


def _relinked(cheapest: Solution, served_by: Indices) -> Solution:
    """A backup link goes to the cheapest switch other than the primary one."""
    allocation, backup = np.where(served_by < 0, cheapest.allocation, served_by), cheapest.backup
    if backup is not None:
        backup = np.where((backup >= 0) & (allocation != cheapest.allocation), cheapest.allocation, backup)
    return replace(cheapest, allocation=allocation, backup=backup)


def _same_places(plan: Plan, today: Plan) -> Flags:
    """A row for each of the plan's switches, and a column for each of today's."""
    metric, sites = plan.scenario.metric, plan.scenario.sites
    near = _SAME_PLACE_METERS / metric.meters if metric.geographic else _ROUNDING * np.ptp(sites.positions)
    return np.asarray(metric.lengths(plan.network.positions[:, None], today.network.positions) <= near)
