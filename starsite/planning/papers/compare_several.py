"""Compare the methods for several switches."""

import time
from dataclasses import replace

import numpy as np

from geo import geodesic
from solver.published.several_switches.probabilistic import joint_distance, probabilities
from solver.published.several_switches.rotation import profile
from solver.runtime.arrays import Watcher
from starsite.model.checks import Floats
from starsite.model.errors import InputError
from starsite.model.methods import METHODS
from starsite.model.results.compare_several import Entry, Memberships, SeveralComparison, Turns
from starsite.model.scenario import Scenario
from starsite.model.sites import select_sites
from starsite.planning.evaluate import pricing
from starsite.planning.papers.plain import plain_scenario
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.multisource import solve_multisource
from starsite.planning.solve.published_several import LocalPlane, run_method
from starsite.planning.whatif.window import beside, box_around

MOST_TURNS = 5_000  # the curve solves both halves at every turn
_GRID = 90
_WARM_UP_SITES = 100


def methods_for(switches: int) -> list[str]:
    return [name for name, method in METHODS.items() if method.fewest <= switches <= method.most]


def compare_for_several(
    scenario: Scenario, switches: int, methods: list[str], watch: Watcher
) -> SeveralComparison:
    """These methods under the plain cost and without rules."""
    sites, scenario = scenario.sites, plain_scenario(scenario).with_options(switches=switches)
    plane, entries, refusals = LocalPlane.of(scenario), {}, []
    for number, name in enumerate(methods):

        def watch_one(share: float, number: int = number) -> None:
            watch((number + share) / len(methods))

        try:
            entries[name] = _timed_run(scenario.with_options(method=name), plane, watch_one)
        except InputError as error:
            refusals.append(str(error))
    middle = geodesic.mean_position(sites.positions) if sites.geographic else sites.positions[0]
    low, high = box_around(sites.positions, middle, sites.geographic, 0.08)
    x, y = np.linspace(low, high, _GRID).T
    memberships = None
    if "probabilistic" in entries:
        memberships = _memberships(plane, entries["probabilistic"].path[-1], x, y)
    turning = entries.keys() & {"rotation", "fibonacci"} and len(sites) <= MOST_TURNS

    def placed(positions: Floats) -> Floats:
        return beside(positions, (low + high) / 2, sites.geographic)

    entries = {name: replace(entry, path=placed(entry.path)) for name, entry in entries.items()}
    turns = _turns(plane) if turning else None
    return SeveralComparison(
        scenario,
        x,
        y,
        placed(sites.positions),
        plane.links.weights,
        entries,
        tuple(refusals),
        turns,
        memberships,
    )


def _timed_run(scenario: Scenario, plane: LocalPlane, watch: Watcher) -> Entry:
    """A first run, which may compile or load code, is not timed."""
    # The default's code depends on the problem's size. The papers' methods are slower, and theirs does not.
    trial = scenario if scenario.search.method == "relocate" else _with_few_sites(scenario)
    _run(trial, LocalPlane.of(trial), lambda _: watch(0))
    return _run(scenario, plane, watch)


def _with_few_sites(scenario: Scenario) -> Scenario:
    """They have no tiers, which alone might be priced otherwise than among all the sites."""
    sites = select_sites(scenario.sites, np.arange(len(scenario.sites))[:_WARM_UP_SITES])
    return replace(scenario, sites=replace(sites, tiers=np.full(len(sites), "", object)), switches=2)


def _run(scenario: Scenario, plane: LocalPlane, watch: Watcher) -> Entry:
    began = time.perf_counter()
    if scenario.search.method == "relocate":
        found, outcome = solve_multisource(scenario, Budget(watch)), None
    else:
        found, outcome = run_method(scenario, plane, None, watch)
    seconds = time.perf_counter() - began
    path = found.positions[None]
    if outcome is not None:
        path = plane.positions(outcome.path.reshape(-1, 2)).reshape(outcome.path.shape)
        path[-1] = found.positions
    site = np.arange(len(found.allocation))
    cost = float(
        plane.links.weights @ pricing.link_lengths(scenario, site, found.positions[found.allocation])
    )
    iterations = None if outcome is None else outcome.iterations
    return Entry(
        path, found.allocation, cost, found.exact, iterations, bool(outcome and outcome.cut_short), seconds
    )


def _turns(plane: LocalPlane) -> Turns:
    angles, costs, probes = profile(plane.links)
    return Turns(np.degrees(angles), costs * plane.scale, probes)


def _memberships(plane: LocalPlane, positions: Floats, x: Floats, y: Floats) -> Memberships:
    switches, grid = plane.points(positions), np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    heights = joint_distance(plane.points(grid), switches).reshape(len(y), len(x))
    return Memberships(heights * plane.scale, probabilities(plane.links.points, switches))
