"""Two independent annealing runs, side by side, in rounds short enough to be stopped."""

import math
from functools import partial

import numpy as np

from solver.constrained.search.anneal import Round, Standing, allowed_place, anneal, copy_layout
from solver.constrained.search.repair import Effort, move, repair
from solver.constrained.search.space import Space
from solver.constrained.state import FREE, Score, State, score
from solver.problem import Problem
from solver.runtime.arrays import Points, Watcher
from solver.runtime.budget import LONGEST_ROUND, WorkMeter
from solver.runtime.threads import run_all

_RUNS = 2
_START_TEMPERATURE = 0.04  # the first temperature, as a share of a switch's mean cost
_PENALTY_TEMPERATURE = 0.2
_COOLINGS = 2
_ROUNDS = 40  # at least
_MOVES = 600  # for each switch, at a thoroughness of 1
_FEWEST_MOVES = 40  # however few the sites
_WORK = 5e8  # for 1,000 sites and 10 switches; work is counted in nanoseconds or so
_MOST_WORK = 3.5e9
_SHARPNESS = 6.0, 60.0  # at the start and the end of a cooling
_PASSES, _TOLERANCE, _ENOUGH, _LOOKAHEAD = 6, 1e-4, 1e-5, 3.0


def search(
    problem: Problem,
    space: Space,
    start: Points,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    thoroughness: float = 1.0,
    watch: Watcher | None = None,
    first_feasible: bool = False,
) -> State:
    """The best layout found from these new switches, or the one that comes nearest to meeting the rules.

    The result has no tables.
    """
    size, count = len(problem.points), len(problem.existing) + len(start)
    moves = len(start) * min(thoroughness * _MOVES, max(thoroughness * 40 * size, _FEWEST_MOVES))
    work = min(_WORK * max(size * count / 1e4, 1) ** 0.5 * (1 + 0.4 * problem.limited), _MOST_WORK)
    meter, effort = WorkMeter(work * thoroughness, time_limit, watch), _effort(problem, space, count)
    runs = [
        _Run(problem, space, effort, rng) for rng in np.random.default_rng(seed).spawn(_RUNS if moves else 1)
    ]
    run_all(lambda run: run.begin(start), runs)
    made = 0
    while moves and all(each.penalty or (each.value > 0 and not first_feasible) for each in _scores(runs)):
        used = max(meter.used, 0.0 if time_limit else made / moves)
        if used >= 1:
            break
        cooled = min(used * _COOLINGS % 1 + _COOLINGS / _ROUNDS, 1.0)
        plan = Round(
            _START_TEMPERATURE * (1 - cooled),
            _PENALTY_TEMPERATURE * (1 - cooled),
            2**62 if time_limit else math.ceil(moves / _ROUNDS / _RUNS),
            min(meter.total / _ROUNDS, LONGEST_ROUND) / _RUNS,
            bool(first_feasible),
        )
        sharpness = _SHARPNESS[0] + (_SHARPNESS[1] - _SHARPNESS[0]) * cooled**2
        run_all(partial(_Run.advance, plan=plan, sharpness=sharpness), runs)
        made += sum(run.standing.moves for run in runs)
        meter.spend(sum(run.standing.work for run in runs))
    run_all(_Run.settle, runs)
    return min(runs, key=lambda run: run.standing.least.rank).best


class _Run:
    """One annealing run: its present layout, room to undo a move, and its best layout."""

    def __init__(self, problem: Problem, space: Space, effort: Effort, rng: np.random.Generator) -> None:
        self.problem, self.space, self.effort, self.rng = problem, space, effort, rng
        self.costs = problem.costs

    def begin(self, start: Points) -> None:
        """Take the start, moved to allowed places and repaired."""
        problem, fixed = self.problem, self.costs.fixed
        switches = np.vstack([problem.existing, start])
        slots = np.concatenate([np.arange(fixed), np.full(len(start), FREE)])
        self.state = State.blank(problem, switches, slots, tables=1 + self.costs.by_charge)
        self.kept, self.best = (State.blank(problem, switches, slots, tables=0) for _ in range(2))
        for switch, at in enumerate(self.state.switches.copy()):
            place = at, switch
            if switch >= fixed:
                place = allowed_place(self.costs, self.space, self.state, switch, at, 0.0)
            move(self.costs, self.space, self.state, switch, *place)
        self.standing = Standing(self._repair_all(self.effort), 0.01, 0, 0.0)
        copy_layout(self.state, self.best)

    def advance(self, plan: Round, sharpness: float) -> None:
        layouts, effort = (self.state, self.kept, self.best), self.effort._replace(sharpness=sharpness)
        self.standing = anneal(self.costs, self.space, *layouts, self.standing, plan, effort, self.rng)

    def settle(self) -> None:
        """Take the best layout to a local optimum, which is quicker here than on the true geometry."""
        for switch, (at, slot) in enumerate(zip(self.best.switches, self.best.slots, strict=True)):
            move(self.costs, self.space, self.state, switch, at, slot)
        copy_layout(self.best, self.state)
        each = (
            self.effort.pass_work + self.effort.search_work + 4 * self.effort.move_work * len(self.best.slots)
        )
        passes = int(np.clip(LONGEST_ROUND / each, 1, 60))
        outcome = self._repair_all(self.effort._replace(passes=passes, tolerance=1e-8, enough=1e-9))
        if outcome.rank <= self.standing.least.rank:
            self.standing = self.standing._replace(least=outcome)
            copy_layout(self.state, self.best)

    def _repair_all(self, effort: Effort) -> Score:
        stale = np.ones(len(self.state.slots), np.bool_)
        repair(self.costs, self.space, self.state, effort, stale, 1.0, math.inf, math.inf)
        return score(self.problem, self.state)


def _scores(runs: list[_Run]) -> list[Score]:
    return [run.standing.least for run in runs]


def _effort(problem: Problem, space: Space, count: int) -> Effort:
    """The settings of a repair, with the work of its steps as measured."""
    size, links, norm = len(problem.points), problem.costs.most_links, space.surface.norm
    measuring = 2.5 if space.surface.radius else 1.0 if norm in (1, 2) else 30.0
    pricing = 0.3 if problem.power in (1, 2, math.inf) else 15.0
    pricing += 4 * bool(problem.bands)
    cutting = 1.0 if problem.power in (1, 2) and norm == 2 else 2.0 + 2 * (norm != 2) * measuring + pricing
    pass_work = 1000 + size * (4 + links * (2 + pricing)) + 4 * bool(problem.backbone) * count**2
    search_work = 0.0
    if problem.limited:
        movable = min(size * links, 72 + 2 * count)
        pass_work += 12 * size * count
        search_work = 2 * size * count + 10 * movable * (movable + 2 * count)
    move_work = 1500 + size * (1 + measuring + pricing * problem.costs.by_charge)
    return Effort(
        _PASSES, _TOLERANCE, _ENOUGH, _LOOKAHEAD, math.inf, move_work, cutting, pass_work, float(search_work)
    )
