"""The bound with a backbone: some weight is set aside for the trunks, and the rest proven without them."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from geo.embedding import CHORDS
from solver.bounds.anchors import SetAside, Supply, set_aside
from solver.distances import in_space
from solver.runtime.budget import WorkMeter
from starsite.model.checks import LARGEST_NUMBER, Floats
from starsite.model.plan import Plan
from starsite.model.scenario import Scenario
from starsite.planning.evaluate import pricing
from starsite.planning.evaluate.assemble import assemble
from starsite.planning.evaluate.solution import Solution
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.discrete import is_discrete, solve_discrete
from starsite.planning.solve.engines import is_plain
from starsite.planning.solve.formulate import formulate
from starsite.planning.solve.multisource import solve_multisource
from starsite.planning.solve.projection import fast_projection

_ROUNDS = 6
_QUICK = 0.015  # of the default effort, for a layout of the remaining weights
_KEPT = (
    1e-3  # of every site's weight, since a site without any would drop out of the reach and the capacities
)
_ROUNDING = 1e-7


def counts_trunks(scenario: Scenario) -> bool:
    """Whether the bound can count trunks: they have a price, and links cost in step with straight length."""
    return bool(scenario.rules.backbone) and not scenario.cost_model.variations


def backbone_bounds(
    plan: Plan, budget: Budget, prove: Callable[[Plan, Budget], Iterator[float]]
) -> Iterator[float]:
    """Ever higher bounds. `prove` gives those of a plan without a backbone."""
    split, best = _Split(plan), 0.0
    rest, credit = split.best(budget)
    # The last few tenths of a percent are not worth proving beside the gap that the trunks leave.
    gap = max(plan.scenario.search.gap, min((plan.cost - credit - rest.cost) / plan.cost / 50, 0.005))
    rest = replace(rest, scenario=rest.scenario.with_options(gap=gap))
    for bound in prove(rest, budget.part(0.5) if budget.time_limit else budget):
        yield (best := max(best, bound + credit))
    if credit and best < plan.cost - plan.breakdown["backbone"]:
        whole = split.priced(split.remaining(0.0))
        for bound in prove(whole, budget.part(0.2) if budget.time_limit else budget):
            yield (best := max(best, bound))


class _Split:
    """The ways to split each site's weight between the trunks and its own links."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.scenario = plan, plan.scenario
        scenario, problem = plan.scenario, formulate(plan.scenario, fast_projection(plan.scenario))
        self.backbone, slopes = problem.backbone, problem.weights.copy()
        for sites, breaks, costs in problem.bands:
            slopes[sites] *= (np.diff(costs) / np.diff(breaks)).min()
        # The least that a site's links cost together for each unit of the shorter one's straight length.
        self.weights = slopes * (1 + scenario.dual)
        metric = scenario.metric
        self.points = (
            self._in_space(scenario.sites.positions)
            if metric.curved
            else in_space(metric.site_points(scenario.sites)) * metric.scale
        )

    def best(self, budget: Budget) -> tuple[Plan, float]:
        """A plan for the remaining weights, and what to add to its bound.

        The bound is concave in the weights set aside, so each round mixes in the anchors that suit the last
        layout (Frank and Wolfe).
        """
        meter = WorkMeter(_ROUNDS, budget.part(0.3).time_limit, budget.part(0.3).watch)
        mixed = self._set_aside(self.priced(self.remaining(0.0)))
        found: list[tuple[Plan, float]] = []
        while True:
            rest = self.remaining(mixed.weights)
            fixed = pricing.fixed_total(self.scenario) - pricing.fixed_total(rest)
            credit = (mixed.credit + fixed) * (1 - _ROUNDING)
            if (layout := _quick_layout(rest, budget.part(_QUICK), self.plan.network.positions)) is None:
                return self.priced(rest), credit
            found.append((assemble(rest, layout), credit))
            if meter.used >= 1 or len(found) == _ROUNDS:
                return max(found, key=lambda each: each[0].cost + each[1])
            new, share = self._set_aside(found[-1][0]), 1 / (len(found) + 1)
            mixed = SetAside(
                mixed.weights + share * (new.weights - mixed.weights),
                mixed.credit + share * (new.credit - mixed.credit),
            )

    def remaining(self, aside: Floats | float) -> Scenario:
        """The scenario without the backbone and without this weight, but with the same loads."""
        scenario = self.scenario
        demand = 1 - aside / np.where(self.weights > 0, self.weights, 1.0)
        demand *= 1.0 if scenario.demand is None else scenario.demand
        loads = np.minimum(scenario.loads / np.where(demand > 0, demand, 1.0), LARGEST_NUMBER)
        rules = replace(scenario.rules, backbone=None, backbone_shape="tree")
        return replace(scenario, sites=replace(scenario.sites, loads=loads), rules=rules, demand=demand)

    def priced(self, rest: Scenario) -> Plan:
        """The plan's own switches and links, in a scenario without the backbone."""
        network = self.plan.network
        links = replace(
            network.links, cost=pricing.link_costs(rest, network.links.site, network.links.distance)
        )
        trunks = replace(network.trunks, cost=0 * network.trunks.cost)
        cost = float(links.cost.sum() + network.costs.sum())
        return Plan(rest, replace(network, links=links, trunks=trunks), cost, None, ())

    def _set_aside(self, layout: Plan) -> SetAside:
        assert self.backbone is not None
        scenario, links = self.scenario, layout.network.links
        mileage = pricing.link_costs(scenario, links.site, links.distance) - pricing.link_costs(
            scenario, links.site, 0 * links.distance
        )
        prices = np.bincount(links.site, mileage) / np.where(self.weights > 0, self.weights, 1.0)
        supply = Supply(self.points, self.weights * (1 - _KEPT), prices, links.switch[~links.backup])
        switches = self._in_space(layout.network.positions)
        return set_aside(supply, switches, scenario.existing_count, self.backbone)

    def _in_space(self, positions: Floats) -> Floats:
        """On the Earth, distances there are true chords."""
        metric = self.scenario.metric
        if metric.curved:
            return CHORDS.points(positions) * (CHORDS.radius / metric.meters)
        return in_space(metric.points(positions)) * metric.scale


def _quick_layout(rest: Scenario, budget: Budget, positions: Floats) -> Solution | None:
    """With as many switches as these, where an engine is quick."""
    rest = replace(rest, auto=False)
    if is_plain(rest):
        return solve_multisource(rest, budget, positions[rest.existing_count :])
    if (
        is_discrete(rest)
        and (found := solve_discrete(rest, budget, positions[rest.existing_count :])).feasible
    ):
        return found
    return None
