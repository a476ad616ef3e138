"""Many plans at once, on local threads or on any executor."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

from solver.runtime.arrays import Watcher
from starsite.api.inputs import Given, noting, period_notes, scenario_of
from starsite.model.errors import InputError
from starsite.model.plan import Plan, Progress
from starsite.model.results.studies import DemandStudy, Sweep
from starsite.planning.studies import demand
from starsite.planning.studies import sweep as sweeping

Receiver = Callable[[Progress], None] | None


def sweep(
    sites: Given,
    switches: Iterable[int],
    *,
    executor: Executor | None = None,
    progress: Receiver = None,
    **options: Any,
) -> Sweep:
    """A plan for each of these numbers of switches, with the options of `plan`."""
    if not isinstance(switches, Iterable):
        raise InputError("A sweep takes several numbers of switches, such as range(1, 13).")
    scenario = scenario_of(sites, options)
    found, notes = (
        sweeping.sweep(scenario, switches, executor, _watcher(progress)),
        period_notes(sites, scenario),
    )
    return replace(found, plans=tuple(noting(plan, *notes) for plan in found.plans))


def vary_demand(
    plan: Plan,
    spread: float,
    samples: int = 50,
    *,
    executor: Executor | None = None,
    progress: Receiver = None,
) -> DemandStudy:
    """Plan again for many demands, each site's within the share `spread` of its own."""
    if not isinstance(plan, Plan):
        raise InputError(f"The plan must come from starsite.plan, not be a {type(plan).__name__}.")
    return demand.vary_demand(plan, spread, samples, executor, _watcher(progress))


def _watcher(progress: Receiver) -> Watcher:
    return lambda share: progress(Progress("search", share)) if progress else None
