"""Relocate and repair, as in `solver.search`, with an assignment and a placement that know the cost model."""

import math

import numpy as np

from solver.arrays import Points, Watcher
from solver.effort import Effort
from solver.general.cutting import Pulls, lowest
from solver.general.problem import Problem, State, score, sizes
from solver.general.single import EXACT, place_globally, tangent_weights

_HEAT = 0.03  # the first temperature, as a share of a switch's mean cost
_COOLINGS = 3
_MOVES = 500  # for each switch, at full effort
_MOST_WORK = 5e9  # work is counted in nanoseconds or so
_CALL = 25_000  # the work of one step beyond its sites
_ROUGH = 1e-4  # the tolerance of placement during the search
_SHARPNESS = 6.0, 60.0  # at the start and the end of a cooling
_PASSES = 6
_HOPE = 3.0  # a repair is given up when this many more passes as good as the last would not do


def search(
    problem: Problem,
    start: Points,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    thoroughness: float = 1.0,
    watch: Watcher | None = None,
) -> State:
    free = len(start) - problem.existing
    moves = thoroughness * free * min(_MOVES, 25 * len(problem.points))
    run = _Search(problem, Effort(_MOST_WORK * thoroughness, time_limit, watch), np.random.default_rng(seed))
    current = best = run.repair(State.of(problem, start), set(range(len(start))), math.inf, math.inf)
    least, made = score(problem, best), 0
    while free and least > -math.inf:
        used = max(run.effort.used, 0.0 if time_limit else made / moves)
        if used >= 1:
            break
        cooled = used * _COOLINGS % 1
        sharpness = _SHARPNESS[0] + (_SHARPNESS[1] - _SHARPNESS[0]) * cooled**2
        goal = score(problem, current, sharpness) + _HEAT / free * (1 - cooled) * run.rng.exponential()
        trial, made = run.relocate(current, goal, sharpness), made + 1
        if score(problem, trial, sharpness) < goal:
            current = trial
            if (rank := score(problem, trial)) < least:
                best, least = trial, rank
    return best


def polish(problem: Problem, switches: Points, watch: Watcher | None = None) -> State:
    """Move each switch to the exact optimum of its sites, until no site changes its switch."""
    state, stale = State.of(problem, switches), set(range(len(switches)))
    for _ in range(int(np.clip(2e5 / len(problem.points), 2, 50))):
        for switch in sorted(stale - set(range(problem.existing))):
            members = np.flatnonzero(state.owner == switch)
            if len(members):
                part = problem.points[members], problem.weights[members]
                at = place_globally(problem.ground, *part, problem.power, state.switches[switch], watch)
                state.move(problem, switch, at)
        if not (stale := _assign(state)):
            break
    return state


def _assign(state: State) -> set[int]:
    """Returns the switches that won or lost a site."""
    before, state.owner = state.owner, state.lengths.argmin(axis=0)
    changed = before != state.owner
    return {*before[changed].tolist(), *state.owner[changed].tolist()}


class _Search:
    def __init__(self, problem: Problem, effort: Effort, rng: np.random.Generator) -> None:
        self.problem, self.effort, self.rng = problem, effort, rng

    def relocate(self, state: State, goal: float, sharpness: float) -> State:
        """Put a switch on a site, drawn about in proportion to its cost, and repair the layout."""
        problem, rng, trial = self.problem, self.rng, state.copy()
        links = sizes(problem, state)
        chances = np.cumsum((links / links.max()) ** min(max(problem.power, 1.0), 4.0))
        site = int(np.searchsorted(chances, rng.random() * chances[-1]))
        nearest_first = problem.existing + np.argsort(state.lengths[problem.existing :, site])
        switch = int(rng.choice(nearest_first[: 3 if rng.random() < 0.6 else None]))
        trial.move(problem, switch, problem.points[site])
        return self.repair(trial, _assign(trial) | {switch}, goal, sharpness)

    def repair(self, state: State, stale: set[int], goal: float, sharpness: float) -> State:
        cost = score(self.problem, state, sharpness)
        for _ in range(_PASSES):
            for switch in sorted(stale):
                if switch >= self.problem.existing:
                    self._place(state, switch)
            stale, before, cost = _assign(state), cost, score(self.problem, state, sharpness)
            self.effort.spend(4 * _CALL + 3 * state.lengths.size + 40 * len(state.owner))
            if not stale or cost == -math.inf or cost - _HOPE * (before - cost) > goal:
                break
        return state

    def _place(self, state: State, switch: int) -> None:
        problem, members = self.problem, np.flatnonzero(state.owner == switch)
        if not len(members):
            return
        ground, at, weights = problem.ground, state.switches[switch], problem.weights[members]
        if problem.power < 1:
            weights = tangent_weights(weights, state.lengths[switch, members], problem.power, 0.02)
        offsets = ground.offsets(at, problem.points[members])
        pulls = Pulls(offsets, weights, max(problem.power, 1.0), float(ground.norm))
        found = lowest(pulls, EXACT if len(members) <= 3 else _ROUGH)
        if found.site >= 0:
            state.move(problem, switch, problem.points[members[found.site]])
        else:
            state.move(problem, switch, ground.travel(at, np.array(found[:2])))
        each = 4 if problem.power in (1, math.inf) and ground.norm == 2 else 25
        self.effort.spend(_CALL + each * found.cuts * len(members) + ground.pace * len(state.owner))
