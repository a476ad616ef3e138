"""How many switches: the fewest that meet the rules, or the cheapest number."""

import math
from dataclasses import replace

from solver.constrained.set_cover import fewest_in_reach
from starsite.model.scenario import Scenario
from starsite.planning.evaluate.assemble import assemble
from starsite.planning.evaluate.solution import Solution
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.constrained import MOST_PAIRS
from starsite.planning.solve.engines import is_plain, solve
from starsite.planning.solve.formulate import formulate
from starsite.planning.solve.infeasibility import most_switches, prove_infeasible
from starsite.planning.solve.projection import fast_projection

_SCREENING = 0.08  # of the effort, for each number that is looked at
_FINALISTS = 3
_CLOSE = 0.004  # a number whose screening is within this share of the best gets the full effort too
_ROUGH = 0.04  # under rules, a screening may be this far above what the full effort finds
_NEIGHBOURS = 4


def choose_count(scenario: Scenario, budget: Budget) -> Solution | None:
    """The layout for the best number. None if no number was found to meet the rules."""
    counts = Counts(scenario, budget)
    fewest = counts.fewest(max(scenario.existing_count, 1), insist=not scenario.seeks_cheapest)
    if fewest is None:
        return None
    if not scenario.seeks_cheapest:
        counts.work_on(fewest)
        found = counts.layout(fewest)
        doubt = f"No plan with fewer than {fewest} switches was found, but none is proven impossible."
        return found if fewest <= counts.ruled_out + 1 else replace(found, warnings=(scenario.reword(doubt),))
    least = counts.cheapest(fewest)
    close = [count for count, (cost, _) in counts.seen.items() if cost <= least * (1 + _CLOSE)]
    for count in sorted(close, key=counts.cost)[:_FINALISTS]:
        counts.work_on(count)
    # A time limit has room for the finalists only, and the multi-source engine's screenings are accurate.
    if budget.time_limit is None and not is_plain(scenario):
        counts.work_on_neighbours()
    return counts.layout(min(counts.worked, key=counts.cost))


def most_tried(scenario: Scenario) -> int:
    most = most_switches(scenario)
    return max(most if is_plain(scenario) else min(most, MOST_PAIRS // len(scenario.sites)), 1)


class Counts:
    """Screens one number of switches after another with a short search, and remembers each."""

    def __init__(self, scenario: Scenario, budget: Budget) -> None:
        self.scenario, self.budget, self.most = scenario, budget, most_tried(scenario)
        self.seen: dict[int, tuple[float, Solution | None]] = {}
        self.worked: list[int] = []  # the numbers that have had the full effort
        self.ruled_out = 0  # it is proven that this many or fewer cannot meet the rules

    def cost(self, count: int) -> float:
        if count not in self.seen:
            self.seen[count] = self._try(count, _SCREENING)
        return self.seen[count][0]

    def fewest(self, first: int, insist: bool) -> int | None:
        """From `first` up. With `insist`, the last number that failed gets a longer try."""
        scenario = self.scenario
        low = first - 1
        if scenario.strict_reach is not None:
            low = max(
                low,
                scenario.existing_count
                + fewest_in_reach(formulate(scenario, fast_projection(scenario)))[0]
                - 1,
            )
        while low < self.most and (infeasibility := prove_infeasible(self._with(low + 1))) is not None:
            if infeasibility.permanent:
                return None
            low += 1
        self.ruled_out, high, step = low, low + 1, 1
        while high > self.most or self.cost(high) == math.inf:
            if high >= self.most:
                return None
            low, high, step = high, min(high + step, self.most), 2 * step
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self.cost(middle) == math.inf else (low, middle)
        while insist and high - 1 > self.ruled_out:
            self.seen[high - 1] = self._try(high - 1, 0.5, first_feasible=True)
            if self.cost(high - 1) == math.inf:
                break
            high -= 1
        return high

    def cheapest(self, fewest: int) -> float:
        """The total is close to convex in the number, so stride downhill and then look a little further."""
        best, step = fewest, 1
        while best < self.most and self.cost(further := min(best + step, self.most)) < self.cost(best):
            best, step = further, 2 * step
        while True:
            reach = (-step, step) if step > 1 else (-1, 1, -2, 2)
            around = [
                best + each
                for each in reach
                if max(fewest - 1, self.ruled_out + 1) <= best + each <= self.most
            ]
            better = min([best, *around], key=self.cost)
            if better == best and step == 1:
                return self.cost(best)
            best, step = better, step if better != best else step // 2

    def work_on(self, count: int) -> None:
        self.seen[count] = min(self._try(count, 1.0), self.seen[count], key=lambda outcome: outcome[0])
        self.worked.append(count)

    def work_on_neighbours(self) -> None:
        """Near the cheapest number, the totals differ by less than a screening can tell."""
        for _ in range(_NEIGHBOURS):
            least = min(map(self.cost, self.worked))
            leaders = [count for count in self.worked if self.cost(count) <= least * (1 + _CLOSE)]
            beside = sorted({count + step for count in leaders for step in (-1, 1)} - {*self.worked})
            hopeful = [
                count
                for count in beside
                if self.ruled_out < count <= self.most and self.cost(count) <= least * (1 + _ROUGH)
            ]
            if not hopeful:
                return
            self.work_on(min(hopeful, key=self.cost))

    def layout(self, count: int) -> Solution:
        _, found = self.seen[count]
        assert found is not None
        return found

    def _with(self, count: int) -> Scenario:
        return self.scenario.with_options(switches=count)

    def _try(self, count: int, effort: float, first_feasible: bool = False) -> tuple[float, Solution | None]:
        scenario, limit = self._with(count), self.budget.time_limit
        if prove_infeasible(scenario) is not None:
            return math.inf, None
        done = len(self.seen) / (len(self.seen) + 10)
        budget = Budget(
            lambda _: self.budget.watch(done),
            None if limit is None else limit * effort / 4,
            self.budget.thoroughness * effort,
            first_feasible,
        )
        found = solve(scenario, budget)
        if found.impossible:
            self.ruled_out = max(self.ruled_out, count)
        return (assemble(scenario, found).cost, found) if found.feasible else (math.inf, None)
