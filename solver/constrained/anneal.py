"""Simulated annealing over relocation moves, each repaired by allocation and location under the rules.

Both steps put a high penalty on a broken rule. The acceptance test weighs the penalties less, and adapts
their weight so as to spend about half its time among infeasible layouts: the way between two good layouts
often leads through them.
"""

import math

import numpy as np

from solver.constrained.allocation import assign
from solver.constrained.location import nearest_slots, place
from solver.constrained.state import FREE, Score, State, score
from solver.problem import Problem
from solver.runtime.arrays import Floats, Points, Watcher
from solver.runtime.budget import WorkMeter

_START_TEMPERATURE = 0.04  # the first temperature, as a share of a switch's mean cost
_COOLINGS = 3
_MOVES = 500  # for each switch, at a thoroughness of 1
_FEWEST_MOVES = 40  # however few the sites
_MOST_WORK = 3.5e9  # work is counted in nanoseconds or so
_CALL = 45_000  # the work of one step beyond its sites
_SHARPNESS = 6.0, 60.0  # at the start and the end of a cooling
_PASSES = 6
_LOOKAHEAD = 3.0  # a repair is given up when this many more passes as good as the last would not do
_ADAPTING = 1.1  # the factor by which each move changes the strictness


def search(
    problem: Problem,
    start: Points,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    thoroughness: float = 1.0,
    watch: Watcher | None = None,
    first_feasible: bool = False,
) -> State:
    """The best layout found from these new switches, or the one that comes nearest to meeting the rules."""
    each = min(thoroughness * _MOVES, max(thoroughness * 25 * len(problem.points), _FEWEST_MOVES))
    moves = each * len(start)
    run = _Search(
        problem, WorkMeter(_MOST_WORK * thoroughness, time_limit, watch), np.random.default_rng(seed)
    )
    current = run.first_state(start)
    best, least, made = current, score(problem, current), 0
    while moves and (least.penalty or (least.value > 0 and not first_feasible)):
        used = max(run.meter.used, 0.0 if time_limit else made / moves)
        if used >= 1:
            break
        cooled, made = used * _COOLINGS % 1, made + 1
        run.sharpness = _SHARPNESS[0] + (_SHARPNESS[1] - _SHARPNESS[0]) * cooled**2
        now = score(problem, current, run.sharpness)
        run.penalty_weight = min(max(run.penalty_weight * _ADAPTING ** (1 if now.penalty else -1), 1e-6), 1.0)
        temperature = (
            _START_TEMPERATURE * now.distance_cost / len(start) + 0.2 * run.penalty_weight * now.penalty
        ) * (1 - cooled)
        goal = run.penalized_cost(now) + temperature * run.rng.exponential()
        trial, outcome = run.try_move(current, goal)
        if run.penalized_cost(outcome) < goal:
            current = trial
        if (outcome := score(problem, trial) if problem.steep else outcome).rank < least.rank:
            best, least = trial, outcome
    return best


class _Search:
    """The moves of one annealing run, with its adaptive penalty weight."""

    def __init__(self, problem: Problem, meter: WorkMeter, rng: np.random.Generator) -> None:
        self.problem, self.meter, self.rng = problem, meter, rng
        self.sharpness, self.penalty_weight = math.inf, 0.01
        self.fixed = len(problem.existing)
        self.coupled = bool(problem.separation or problem.backbone)

    def penalized_cost(self, outcome: Score) -> float:
        return outcome.value + self.penalty_weight * outcome.penalty

    def first_state(self, start: Points) -> State:
        """The start, moved to allowed places and repaired."""
        slots = np.concatenate([np.arange(self.fixed), np.full(len(start), FREE)])
        state = State.of(self.problem, np.vstack([self.problem.existing, start]), slots)
        for row, at in enumerate(start):
            self._put(state, self.fixed + row, at, 1)
        assign(self.problem, state)
        return self._repair(state, list(range(len(slots))), math.inf)[0]

    def try_move(self, state: State, goal: float) -> tuple[State, Score]:
        """Relocate a switch or two and repair, giving up once `goal` is out of reach."""
        problem, rng, trial = self.problem, self.rng, state.copy()
        site = self._costly_site(state)
        nearest_first = self.fixed + np.argsort(state.lengths[self.fixed :, site])
        movers = [
            int(nearest_first[int(rng.random() * len(nearest_first[: 3 if rng.random() < 0.6 else None]))])
        ]
        target = problem.points[site]
        if rng.random() < (0.4 if self.coupled or problem.limited else 0.1):
            # Switches that hold each other in place can only be freed by a push.
            at = state.switches[movers[0]]
            direction = problem.geometry.offsets(at, target[None])[0]
            target = problem.geometry.travel(
                at, np.hypot(*direction) * 10 ** (-2.5 * rng.random()) * rng.normal(size=2)
            )
        if (problem.backbone or problem.dual.any()) and len(nearest_first) > 1 and rng.random() < 0.25:
            # Two switches in one place stay there unless they leave together.
            spacings = problem.geometry.lengths(state.switches[movers[0]], state.switches[self.fixed :])
            spacings[movers[0] - self.fixed] = np.inf
            movers.append(self.fixed + int(spacings.argmin()))
        for switch in movers:
            self._put(trial, switch, target, 4)
        stale = assign(problem, trial) | self._neighbours(trial, movers)
        # The movers go last, or they would return to where the others still hold them.
        return self._repair(trial, [*sorted(stale - {*movers}), *movers], goal)

    def _costly_site(self, state: State) -> int:
        """A site drawn about in proportion to what its link is charged, and now and then any site."""
        size = len(self.problem.points)
        charges = state.charges[state.allocation[0], np.arange(size)]
        if self.rng.random() < 0.2 or not (largest := charges.max()):
            return int(self.rng.random() * size)
        chances = np.cumsum((charges / largest) ** (4 if self.problem.steep else 1))
        return int(np.searchsorted(chances, self.rng.random() * chances[-1]))

    def _put(self, state: State, switch: int, at: Floats, choices: int) -> None:
        """Move a switch to an allowed place near this one."""
        problem, slot = self.problem, FREE
        if problem.candidates is not None:
            slots = nearest_slots(problem, at, choices, state.slots[state.slots != FREE])[:choices]
            slot = int(slots[int(self.rng.random() ** 2 * len(slots))] if len(slots) else state.slots[switch])
            at = problem.candidates[slot - self.fixed]
        elif problem.area is not None:
            at = problem.area.nearest(at[None])[0]
        state.move(problem, switch, at, slot)

    def _neighbours(self, state: State, switches: list[int]) -> set[int]:
        """The switches whose best place depends on where these are."""
        if not self.coupled:
            return set()
        tied = state.spacings < 1.5 * self.problem.separation
        tied[tuple(state.trunks.T)] = tied[tuple(state.trunks.T[::-1])] = True
        return set(np.flatnonzero(tied[switches].any(axis=0)).tolist())

    def _repair(self, state: State, stale: list[int], goal: float) -> tuple[State, Score]:
        """Alternate location of the stale switches and allocation, for a few passes."""
        problem, cost = self.problem, math.inf
        for _ in range(_PASSES):
            placed = [switch for switch in stale if switch >= self.fixed]
            work = sum(place(problem, state, switch) + _CALL for switch in placed)
            changed, outcome = assign(problem, state), score(problem, state, self.sharpness)
            each = 12 * len(state.slots) + 200_000 / len(problem.points) ** 0.5 / 10 if problem.limited else 3
            self.meter.spend(work + 3 * _CALL + each * state.lengths.size + 30 * len(problem.points))
            before, cost = cost, self.penalized_cost(outcome)
            # One placement is not final for switches that pull on each other, or near a limit on a globe.
            stale = sorted(changed | {*placed} if self.coupled or outcome.penalty else changed)
            if (
                not stale
                or cost - _LOOKAHEAD * (before - cost) > goal
                or before - cost <= 1e-5 * outcome.distance_cost
            ):
                break
        return state, outcome
