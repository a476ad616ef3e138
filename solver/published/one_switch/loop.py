"""The loop that every published method for one switch runs in."""

import math
from dataclasses import replace
from typing import NamedTuple

from solver.published.one_switch.landing import LANDINGS, Landed, kuhn
from solver.published.one_switch.objective import Evaluation, Objective
from solver.published.one_switch.steps import STEPS, Settings
from solver.runtime.arrays import Floats, Watcher

_DIVERGED = 1e100  # an iterate this far away has diverged
_PROVEN = 1e-7  # share of the cost
_PATIENCE = 1000  # iterations between two checks on whether a slow run has in fact arrived


class Run(NamedTuple):
    """The iterates of one run, and how it ended."""

    path: list[Floats]
    converged: bool
    site: int | None = None  # the one that it ended on


def run_method(
    objective: Objective, start: Floats, tolerance: float, settings: Settings, watch: Watcher | None
) -> Run:
    """Iterate until a step is shorter than the tolerance. Leaving a site counts as an iteration."""
    method, path, visited = STEPS[settings.method], [start], set[int]()
    here = objective.evaluate(start)
    iterates = method(objective, here, settings)

    def rerun(others: Objective) -> Floats:
        return run_method(others, start, tolerance, replace(settings, landing="kuhn"), watch).path[-1]

    while len(path) <= settings.max_iterations:
        if watch is not None:
            watch(len(path) / settings.max_iterations)
        if here.on_site:
            site = objective.nearest(here.point)
            # A restart comes back to an optimal site for ever, so a second landing is tested.
            land = kuhn if site in visited else LANDINGS[settings.landing]
            visited.add(site)
            onward = land(Landed(objective, site, start, rerun))
            if onward is None:
                return Run(path, objective.descent_from(site) is None, site)
        else:
            here, length = next(iterates, (here, math.inf))
            if not length < _DIVERGED:
                break
            path.append(here.point)
            if here.on_site or (length >= tolerance and len(path) % _PATIENCE):
                continue
            optimal, onward = _beside_site(objective, here)
            if optimal is not None:
                return Run(path, True, optimal)
            if onward is None:
                if length < tolerance or (settings.tolerance is None and _is_proven(objective, here)):
                    return Run(path, True)
                continue
        path.append(onward)
        here = objective.evaluate(onward)
        iterates = method(objective, here, settings)
    return Run(path[: settings.max_iterations + 1], False)


def _is_proven(objective: Objective, here: Evaluation) -> bool:
    """Whether the bound shows the iterate to be optimal. Where the cost is flat, steps may never end."""
    return objective.power == 1 and math.log(here.cost) - objective.log_bound(here.point) < _PROVEN


def _beside_site(objective: Objective, here: Evaluation) -> tuple[int | None, Floats | None]:
    """The nearest site if it is the optimum, or else a cheaper place that a step from it reaches.

    Steps shrink beside any site, optimal or not, so a short one alone does not show that the run is over.
    """
    if not objective.plain:
        return None, None
    site = objective.nearest(here.point)
    onward = objective.descent_from(site)
    if onward is None:
        return site, None
    return None, onward if objective.evaluate(onward).cost < here.cost * (1 - 1e-12) else None
