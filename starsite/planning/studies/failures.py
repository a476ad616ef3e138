"""What happens when each switch fails in turn."""

import numpy as np

from solver.runtime.arrays import Watcher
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
        found.append(
            Failure(switch, cut_off, float(site_loads[cut_off].sum()), hit[dual[hit]], rehoming, reason)
        )
    return found


def _rehome(plan: Plan, switch: int) -> tuple[float, str | None]:
    if is_plain(plan.scenario):
        return Move.of(plan, switch).cost_without - plan.cost, None
    others = np.delete(np.arange(len(plan.network.names)), switch)
    after, reason = allocate_only(with_fixed_switches(plan, others), Budget(thoroughness=_EFFORT))
    # Under a steep power the two costs may each have a yardstick of their own.
    with np.errstate(over="ignore"):
        scale = (
            np.float64(after.scenario.yardstick / plan.scenario.yardstick) ** plan.scenario.cost_model.power
        )
    return float(after.breakdown["access"] * scale) - plan.breakdown["access"], reason
