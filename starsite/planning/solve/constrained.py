"""The engine for any cost model and rules. It starts from the solution for the plain cost."""

from dataclasses import replace

import numpy as np

from solver.constrained.polish import polish, select, with_switches
from solver.constrained.search.runs import search
from solver.constrained.search.siting import space_of
from solver.constrained.set_cover import fewest_in_reach
from solver.constrained.state import State, score
from solver.problem import Problem
from solver.runtime.arrays import Watcher
from starsite.model.checks import Flags, Floats
from starsite.model.errors import InputError
from starsite.model.scenario import Scenario
from starsite.planning.evaluate.siting import allowed_area, listed_places
from starsite.planning.evaluate.solution import Solution
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.formulate import formulate
from starsite.planning.solve.multisource import solve_multisource
from starsite.planning.solve.projection import Projection, exact_projection, fast_projection

MOST_PAIRS = 20_000_000  # the search holds the length from every switch to every site
_START, _SEARCH, _EXACT = 0.1, 0.65, 0.1  # shares of the effort


def solve_constrained(
    scenario: Scenario, budget: Budget, start: Floats | None = None, *, exempt: Flags | None = None
) -> Solution:
    """`exempt` marks the sites to which the reach does not apply."""
    _check_size(scenario)
    fast, true, fixed = fast_projection(scenario), exact_projection(scenario), scenario.existing_count
    rough, problem = (replace(formulate(scenario, each), exempt=exempt) for each in (fast, true))
    area = allowed_area(scenario)
    space = space_of(rough, None if area is None else lambda points: area.allows(fast.positions(points)))
    if start is None:
        start = _first_guess(scenario, budget.part(_START))
    # One free switch is placed globally by the polish.
    thoroughness = 0.0 if scenario.switches == 1 and problem.places_freely else budget.thoroughness

    def attempt(positions: Floats, thoroughness: float, watch: Watcher) -> State:
        found = search(
            rough,
            space,
            fast.points(positions),
            seed=scenario.search.seed,
            time_limit=budget.part(_SEARCH).time_limit if thoroughness else None,
            thoroughness=thoroughness,
            watch=watch,
            first_feasible=budget.first_feasible,
        )
        switches = np.vstack([problem.existing, true.points(fast.positions(found.switches[fixed:]))])
        if problem.candidates is not None:
            switches[fixed:] = problem.candidates[found.slots[fixed:] - fixed]
        elif problem.area is not None:
            switches[fixed:] = problem.area.nearest(switches[fixed:])
        return _finish(problem, with_switches(problem, switches, found), budget)

    state, impossible = attempt(start, thoroughness, budget.watch), False
    if score(problem, state).penalty and problem.reach < np.inf and budget.final:
        fewest, cover = fewest_in_reach(_bound_by_reach(rough))
        impossible = fewest > len(start)
        if cover is not None and len(cover) <= len(start):
            again = np.vstack([fast.positions(cover), start[len(cover) :]])
            state = _better(problem, state, attempt(again, thoroughness / 2, lambda _: budget.watch(1.0)))
    if budget.final and not impossible and (score(problem, state).penalty or problem.candidates is not None):
        chosen, impossible = select(problem, state, budget.part(_EXACT).time_limit)
        if chosen is not None:
            state = _better(problem, state, _finish(problem, chosen, budget))
    return replace(
        _solution(scenario, true, state), feasible=not score(problem, state).penalty, impossible=impossible
    )


def _check_size(scenario: Scenario) -> None:
    if (pairs := len(scenario.sites) * scenario.switches) > MOST_PAIRS:
        raise InputError(
            scenario.reword(
                f"With these rules or this cost model, sites times switches can be at most {MOST_PAIRS:,}, "
                f"not {pairs:,}. Merge nearby sites, or use fewer switches."
            )
        )


def _first_guess(scenario: Scenario, budget: Budget) -> Floats:
    """The new switches for the plain cost. Dual homing may have use for more of them than there are sites."""
    fixed = scenario.existing_count
    fewer = replace(scenario, switches=min(scenario.switches, fixed + len(scenario.sites)))
    return np.resize(solve_multisource(fewer, budget).positions[fixed:], (scenario.switches - fixed, 2))


def _bound_by_reach(problem: Problem) -> Problem:
    """The problem of just reaching the sites that are not exempt."""
    if problem.exempt is None:
        return problem
    kept = ~problem.exempt
    sites = {name: getattr(problem, name)[kept] for name in ("points", "weights", "loads", "dual")}
    return replace(problem, **sites, bands=(), exempt=None)


def _finish(problem: Problem, state: State, budget: Budget) -> State:
    return polish(problem, state, budget.watch, budget.part(_EXACT).time_limit, exact=budget.final)


def _better(problem: Problem, first: State, second: State) -> State:
    return min(first, second, key=lambda state: score(problem, state).rank)


def _solution(scenario: Scenario, projection: Projection, state: State) -> Solution:
    fixed, existing, listed = scenario.existing_count, scenario.rules.existing, listed_places(scenario)
    chosen = None if listed is None else state.slots[fixed:] - fixed
    new = projection.positions(state.switches[fixed:]) if listed is None else listed.positions[chosen]
    first, second = state.allocation
    sites = np.arange(len(first))
    swap = (second >= 0) & (state.lengths[second, sites] < state.lengths[first, sites])
    return Solution(
        new if existing is None else np.vstack([existing.positions, new]),
        np.where(swap, second, first),
        backup=np.where(swap, first, second),
        listed=chosen,
        trunks=state.trunks,
    )
