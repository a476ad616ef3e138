"""The loop that every published method for one switch runs in."""

import math
from dataclasses import replace
from typing import NamedTuple

from solver.published.one_switch.landing import LANDINGS, Landed, kuhn
from solver.published.one_switch.objective import Terrain, View
from solver.published.one_switch.steps import STEPS, Settings
from solver.runtime.arrays import Floats, Watcher

_ASTRAY = 1e100  # an iterate this far away has diverged
_PROVEN = 1e-7  # share of the cost
_PATIENCE = 1000  # iterations between two checks on whether a slow walk has in fact arrived


class Walk(NamedTuple):
    path: list[Floats]
    converged: bool
    site: int | None = None  # the one that it ended on


def walk(
    terrain: Terrain, start: Floats, tolerance: float, settings: Settings, watch: Watcher | None
) -> Walk:
    """Iterate until a step is shorter than the tolerance. Leaving a site counts as an iteration."""
    method, path, visited = STEPS[settings.method], [start], set[int]()
    here = terrain.look(start)
    iterates = method(terrain, here, settings)

    def rerun(others: Terrain) -> Floats:
        return walk(others, start, tolerance, replace(settings, landing="kuhn"), watch).path[-1]

    while len(path) <= settings.max_iterations:
        if watch is not None:
            watch(len(path) / settings.max_iterations)
        if here.on_site:
            site = terrain.nearest(here.point)
            # A restart comes back to an optimal site for ever, so a second landing is tested.
            land = kuhn if site in visited else LANDINGS[settings.landing]
            visited.add(site)
            onward = land(Landed(terrain, site, start, rerun))
            if onward is None:
                return Walk(path, terrain.way_down(site) is None, site)
        else:
            here, length = next(iterates, (here, math.inf))
            if not length < _ASTRAY:
                break
            path.append(here.point)
            if here.on_site or (length >= tolerance and len(path) % _PATIENCE):
                continue
            optimal, onward = _beside_site(terrain, here)
            if optimal is not None:
                return Walk(path, True, optimal)
            if onward is None:
                if length < tolerance or (settings.tolerance is None and _is_proven(terrain, here)):
                    return Walk(path, True)
                continue
        path.append(onward)
        here = terrain.look(onward)
        iterates = method(terrain, here, settings)
    return Walk(path[: settings.max_iterations + 1], False)


def _is_proven(terrain: Terrain, here: View) -> bool:
    """Along a flat valley the steps may never end, although the cost cannot fall any more."""
    return terrain.power == 1 and math.log(here.cost) - terrain.log_bound(here.point) < _PROVEN


def _beside_site(terrain: Terrain, here: View) -> tuple[int | None, Floats | None]:
    """The nearest site if it is the optimum, or else a cheaper place that a step from it reaches.

    Steps shrink beside any site, optimal or not, so a short one alone does not show that the walk is over.
    """
    if not terrain.plain:
        return None, None
    site = terrain.nearest(here.point)
    onward = terrain.way_down(site)
    if onward is None:
        return site, None
    return None, onward if terrain.look(onward).cost < here.cost * (1 - 1e-12) else None
