"""Find the switches under any cost model and rules, starting from those for the plain cost."""

from dataclasses import replace

import numpy as np

from solver.constrained.anneal import search
from solver.constrained.polish import polish, select, transplant
from solver.constrained.set_cover import fewest_in_reach
from solver.constrained.state import State, score
from solver.problem import Problem
from solver.runtime.arrays import Watcher
from starsite.model.checks import Floats
from starsite.model.errors import InputError
from starsite.model.scenario import Scenario
from starsite.planning.evaluate.siting import listed_places
from starsite.planning.evaluate.solution import Found, Pace
from starsite.planning.solve.formulate import pose
from starsite.planning.solve.geometry import Terrain, fast_terrain, true_terrain
from starsite.planning.solve.multisource import place_plainly

MOST_PAIRS = 20_000_000  # the search holds the length from every switch to every site
_START, _SEARCH, _EXACT = 0.1, 0.65, 0.1  # shares of the effort


def place_generally(scenario: Scenario, pace: Pace, start: Floats | None = None) -> Found:
    _check_size(scenario)
    fast, true, fixed = fast_terrain(scenario), true_terrain(scenario), scenario.existing_count
    rough, problem = pose(scenario, fast), pose(scenario, true)
    if start is None:
        start = _first_guess(scenario, pace.part(_START))
    # One free switch is placed globally by the polish.
    thoroughness = 0.0 if scenario.switches == 1 and problem.places_freely else pace.thoroughness

    def attempt(positions: Floats, thoroughness: float, watch: Watcher) -> State:
        found = search(
            rough,
            fast.points(positions),
            seed=scenario.search.seed,
            time_limit=pace.part(_SEARCH).time_limit if thoroughness else None,
            thoroughness=thoroughness,
            watch=watch,
            until_legal=pace.any_will_do,
        )
        switches = np.vstack([problem.existing, true.points(fast.positions(found.switches[fixed:]))])
        if problem.candidates is not None:
            switches[fixed:] = problem.candidates[found.slots[fixed:] - fixed]
        return _finish(problem, transplant(problem, switches, found), pace)

    state, impossible = attempt(start, thoroughness, pace.watch), False
    if score(problem, state).fines and problem.reach < np.inf and pace.final:
        fewest, cover = fewest_in_reach(rough)
        impossible = fewest > len(start)
        if cover is not None and len(cover) <= len(start):
            again = np.vstack([fast.positions(cover), start[len(cover) :]])
            state = _better(problem, state, attempt(again, thoroughness / 2, lambda _: pace.watch(1.0)))
    if pace.final and not impossible and (score(problem, state).fines or problem.candidates is not None):
        chosen, impossible = select(problem, state, pace.part(_EXACT).time_limit)
        if chosen is not None:
            state = _better(problem, state, _finish(problem, chosen, pace))
    return replace(
        _found(scenario, true, state), legal=not score(problem, state).fines, impossible=impossible
    )


def _check_size(scenario: Scenario) -> None:
    if (pairs := len(scenario.sites) * scenario.switches) > MOST_PAIRS:
        raise InputError(
            f"With these rules or this cost model, sites times switches can be at most {MOST_PAIRS:,}, not "
            f"{pairs:,}. Merge nearby sites, or use fewer switches."
        )


def _first_guess(scenario: Scenario, pace: Pace) -> Floats:
    """The new switches for the plain cost. Dual homing may have use for more of them than there are sites."""
    fixed = scenario.existing_count
    fewer = replace(scenario, switches=min(scenario.switches, fixed + len(scenario.sites)))
    return np.resize(place_plainly(fewer, pace).positions[fixed:], (scenario.switches - fixed, 2))


def _finish(problem: Problem, state: State, pace: Pace) -> State:
    return polish(problem, state, pace.watch, pace.part(_EXACT).time_limit, exact=pace.final)


def _better(problem: Problem, first: State, second: State) -> State:
    return min(first, second, key=lambda state: score(problem, state).rank)


def _found(scenario: Scenario, terrain: Terrain, state: State) -> Found:
    fixed, existing, listed = scenario.existing_count, scenario.rules.existing, listed_places(scenario)
    chosen = None if listed is None else state.slots[fixed:] - fixed
    new = terrain.positions(state.switches[fixed:]) if listed is None else listed.positions[chosen]
    first, second = state.homes
    sites = np.arange(len(first))
    swap = (second >= 0) & (state.lengths[second, sites] < state.lengths[first, sites])
    return Found(
        new if existing is None else np.vstack([existing.positions, new]),
        np.where(swap, second, first),
        backup=np.where(swap, first, second),
        listed=chosen,
        trunks=state.trunks,
    )
