"""When the rules cannot be met: why, and the smallest changes that would work. Each change is tried."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from starsite.model.errors import InfeasibleError
from starsite.model.plan import Network, covered_share, round_trips
from starsite.model.rules.catalog import Rule
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario
from starsite.planning.evaluate.assemble import assemble
from starsite.planning.evaluate.pricing import separations
from starsite.planning.evaluate.solution import Solution
from starsite.planning.evaluate.verify import breaches
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.count import Counts
from starsite.planning.solve.engines import solve
from starsite.planning.solve.infeasibility import least_capacity, most_switches, prove_infeasible

_EFFORT = 0.08
_STEPS = 9


def refusal(scenario: Scenario, nearest: Solution | None, budget: Budget | None) -> InfeasibleError:
    """`nearest` is the search's best attempt, or None when counting alone proved the rules impossible.

    Without a budget, no changes are tried.
    """
    if nearest is None:
        infeasibility = prove_infeasible(scenario)
        assert infeasibility is not None
        cause, impossible = infeasibility.words, True
    else:
        broken = " ".join(breaches(scenario, assemble(scenario, nearest).network))
        cause, impossible = f"The nearest attempt fails here. {broken}", nearest.impossible
    verdict = (
        "The rules are impossible to meet." if impossible else "No plan was found, though one may exist."
    )
    if budget is None or scenario.switches > most_switches(scenario):
        return InfeasibleError(f"{verdict} {cause}")
    limit = None if budget.time_limit is None else budget.time_limit / 20
    changes = _Remedies(
        scenario, Budget(lambda _: budget.watch(1.0), limit, _EFFORT, first_feasible=True), nearest
    ).all()
    advice = f"Use {', or '.join(changes)}." if changes else "No change to one rule alone was found to work."
    return InfeasibleError(f"{verdict} {cause} {advice}")


class _Remedies:
    def __init__(self, scenario: Scenario, budget: Budget, nearest: Solution | None) -> None:
        self.scenario, self.budget, self.nearest = scenario, budget, nearest

    def all(self) -> list[str]:
        changes = (
            self._switches(),
            self._capacity(),
            self._reach(),
            self._latency(),
            self._cover(),
            self._separation(),
        )
        return [self.scenario.reword(change) for change in changes if change]

    def _switches(self) -> str | None:
        counts = Counts(self.scenario, replace(self.budget, thoroughness=1.0))
        count = counts.fewest(self.scenario.switches + 1, insist=False)
        return None if count is None else f"at least {count:,} switches"

    def _capacity(self) -> str | None:
        scenario, rules = self.scenario, self.scenario.rules
        if Rule.CAPACITY not in rules.in_force:
            return None
        own = [
            each for each in (rules.existing, rules.candidates) if each and np.isfinite(each.capacities).any()
        ]

        def raised(locations: Locations | None, capacity: float) -> Locations | None:
            return locations and replace(locations, capacities=np.maximum(locations.capacities, capacity))

        def change(capacity: float) -> Scenario:
            return scenario.with_options(
                capacity=rules.capacity and max(rules.capacity, capacity),
                existing=raised(rules.existing, capacity),
                candidates=raised(rules.candidates, capacity),
            )

        failing = 0.0 if own else max(rules.capacity or 0.0, least_capacity(scenario) * (1 - 1e-6))
        loose = least_capacity(scenario) * scenario.switches
        value = self._tightest(change, lambda network: network.loads.max(), failing, loose)
        return (value and f"a capacity of {value:,g} or more{' at every switch' * bool(own)}") or None

    def _reach(self) -> str | None:
        scenario, reach = self.scenario, self.scenario.rules.max_distance
        if reach is None or scenario.rules.cover < 1:
            return None
        value = self._tightest(
            lambda value: scenario.with_options(max_distance=None if value == math.inf else value),
            lambda network: network.links.distance.max(),
            reach,
            math.inf,
        )
        return None if value is None else f"a reach of {scenario.distance_words(value)} or more"

    def _latency(self) -> str | None:
        scenario, limit = self.scenario, self.scenario.rules.max_latency
        if limit is None or scenario.rules.cover < 1:
            return None
        value = self._tightest(
            lambda value: scenario.with_options(max_latency=None if value == math.inf else value),
            lambda network: round_trips(scenario, network).max(),
            limit,
            math.inf,
        )
        return None if value is None else f"a latency limit of {value:g} ms or more"

    def _cover(self) -> str | None:
        scenario = self.scenario
        if scenario.rules.cover == 1 or self.nearest is None:
            return None
        network = assemble(scenario, self.nearest).network
        share = math.floor(1000 * covered_share(scenario, network)) / 1000
        if not share or breaches(scenario.with_options(cover=share), network):
            return None
        return f"a share of {share:g} or less within the reach"

    def _separation(self) -> str | None:
        scenario, separation = self.scenario, self.scenario.rules.min_separation
        if not separation or not scenario.dual.any():
            return None
        # Negated, so that here too a higher value is a looser rule.
        value = self._tightest(
            lambda value: scenario.with_options(min_separation=-value),
            lambda network: -separations(scenario, network).min(),
            -separation,
            0.0,
        )
        return None if value is None else f"a separation of {scenario.distance_words(abs(value))} or less"

    def _tightest(
        self,
        change: Callable[[float], Scenario],
        used: Callable[[Network], float],
        failing: float,
        loose: float,
    ) -> float | None:
        """Bisect between a value that fails and what a plan under a loose one uses."""

        def attempt(value: float) -> float | None:
            changed = change(value)
            if prove_infeasible(changed) is not None or not (found := solve(changed, self.budget)).feasible:
                return None
            return min(value, _round_up(used(assemble(changed, found).network)))

        known = [] if (working := attempt(loose)) is None else [working]
        # The nearest attempt is a plan too, if this is the only rule that it breaks.
        if self.nearest and not breaches(
            change(loose), network := assemble(change(loose), self.nearest).network
        ):
            known.append(_round_up(used(network)))
        if not known:
            return None
        working = min(known)
        for step in range(_STEPS):
            middle = _round_up(failing + (working - failing) * (0.5 if step else 1e-6))
            if not failing < middle < working:
                if step:
                    break
                continue
            if (outcome := attempt(middle)) is None:
                failing = middle
            else:
                working = outcome
        return working


def _round_up(value: float) -> float:
    """To three significant digits, or to a whole number if that is finer."""
    if value == 0:
        return 0.0
    digits = max(2 - math.floor(math.log10(abs(value))), 0)
    return round(math.ceil(round(value * 10.0**digits, 6)) / 10.0**digits, digits)
