"""What happens when each switch fails in turn."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from solver.runtime.arrays import Watcher
from starsite.model.checks import Indices
from starsite.model.plan import Plan
from starsite.model.results.studies import Failure
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.engines import is_plain
from starsite.planning.studies.fixed_network import allocate_only, with_fixed_switches
from starsite.planning.whatif.move import Move

_EFFORT = 0.5  # leaves out the exact assignment, which would take seconds for each switch


def failures(plan: Plan, watch: Watcher) -> list[Failure]:
    links, count, found = plan.network.links, len(plan.network.names), []
    site_loads, dual = plan.scenario.loads, plan.scenario.dual
    for switch in range(count):
        watch(switch / count)
        hit = np.unique(links.site[links.switch == switch])
        cut_off = hit[~dual[hit]]
        rehoming, reason = (
            _rehome(plan, switch) if count > 1 else (None, plan.scenario.reword("There is no other switch."))
        )
        parted, beyond = _split(plan, switch)
        found.append(
            Failure(
                switch,
                cut_off,
                float(site_loads[cut_off].sum()),
                np.setdiff1d(hit[dual[hit]], beyond),
                rehoming,
                reason,
                parted,
                beyond,
                float(site_loads[beyond].sum()),
            )
        )
    return found


def _split(plan: Plan, failed: int) -> tuple[Indices, Indices]:
    """The switches outside the largest part of the remaining backbone, and the sites left with only them.

    The largest part is the one linked to most load, and of equals the one with most switches.
    """
    ends, links, count = plan.network.trunks.ends, plan.network.links, len(plan.network.names)
    if not len(ends):
        return np.arange(0), np.arange(0)
    kept = ends[(ends != failed).all(axis=1)]
    graph = sparse.coo_array((np.ones(len(kept)), (kept[:, 0], kept[:, 1])), shape=(count, count))
    parts, part = connected_components(graph, directed=False)
    working, alive = np.delete(np.arange(count), failed), links.switch != failed
    site, reached = np.divmod(np.unique(links.site[alive] * parts + part[links.switch[alive]]), parts)
    loads = np.bincount(reached, plan.scenario.loads[site], parts)
    largest = np.lexsort((-np.bincount(part[working], minlength=parts), -loads))[0]
    return working[part[working] != largest], np.setdiff1d(site, site[reached == largest])


def _rehome(plan: Plan, switch: int) -> tuple[float, str | None]:
    if is_plain(plan.scenario):
        return Move.of(plan, switch).cost_without - plan.cost, None
    others = np.delete(np.arange(len(plan.network.names)), switch)
    left = with_fixed_switches(plan, others)
    if len(others) == 1:  # it can take over every site, though it cannot be its own backup
        left = left.with_options(dual_home=False, min_separation=0.0)
    after, reason = allocate_only(left, Budget(thoroughness=_EFFORT))
    # Under a steep power the two costs may each have a yardstick of their own.
    with np.errstate(over="ignore"):
        scale = (
            np.float64(after.scenario.yardstick / plan.scenario.yardstick) ** plan.scenario.cost_model.power
        )
    return float(after.breakdown["access"] * scale) - plan.breakdown["access"], reason
