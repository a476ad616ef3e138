"""Bounds for switches that may stand anywhere, from a relaxed problem.

It keeps the tariff, the existing switches, dual homing, the reach, the switch cost and the barred areas. The
switches keep their capacities, but may share a site's load unless the sites are few. It drops the separation,
the backbone and the rounding of billed miles.
"""

from collections.abc import Callable, Iterator

import numpy as np

from geo.embedding import CHORDS, SPHERE
from solver.bounds.capacity_duals import capacity_duals
from solver.bounds.forbidden_regions import ForbiddenRegions
from solver.bounds.lagrangian import Banding, Bound, Capacities, lower_bounds
from solver.bounds.partitions import MOST_SPLIT, Groups, partition_bound, subsets
from starsite.model.checks import Floats, Indices
from starsite.model.plan import Plan
from starsite.model.rules.catalog import Rule
from starsite.model.scenario import Scenario
from starsite.planning.evaluate import pricing
from starsite.planning.evaluate.siting import allowed_area, listed_places
from starsite.planning.solve.budget import Budget
from starsite.planning.solve.formulate import formulate, strict_straight_reach
from starsite.planning.solve.infeasibility import most_switches
from starsite.planning.solve.multisource import solve_multisource
from starsite.planning.solve.projection import exact_projection, fast_projection

_DUAL_SHARES = 1.0, 0.7, 0.45, 0.25, 0.1, 0.0
_MOST_COUNTS = 6  # numbers of switches that are proven one by one


def relaxed_bounds(plan: Plan, budget: Budget) -> Iterator[float]:
    relaxation, scenario, best = _Relaxation(plan), plan.scenario, 0.0
    few = len(scenario.sites) <= MOST_SPLIT and not (scenario.dual.any() or relaxation.banding)
    if few and Rule.CAPACITY in scenario.in_force:
        yield (best := relaxation.by_partitions(budget))
        if best >= plan.cost * (1 - scenario.search.gap):
            return
    for bound in _lagrangian_bounds(plan, relaxation, budget):
        yield max(bound, best)


def _lagrangian_bounds(plan: Plan, relaxation: "_Relaxation", budget: Budget) -> Iterator[float]:
    scenario = plan.scenario
    goal, count = plan.cost * (1 - scenario.search.gap), scenario.switches
    if not (scenario.auto and scenario.seeks_cheapest):
        for bound in relaxation.bounds(plan.network.positions, goal, budget):
            yield max(bound.cost, float(relaxation.beside_links(count)))
        return
    # The multipliers that prove one number of switches give a line under the cost of every other number.
    counts = np.arange(
        max(scenario.existing_count, 1 + int(scenario.dual.any())), most_switches(scenario) + 1
    )
    least, proven = relaxation.beside_links(counts), set()
    for _ in range(_MOST_COUNTS):
        proven.add(count)
        positions = plan.network.positions
        if count != scenario.switches:
            fewer = scenario.with_options(switches=min(count, scenario.existing_count + len(scenario.sites)))
            positions = np.resize(solve_multisource(fewer, budget.part(0.1)).positions, (count, 2))
            if (area := allowed_area(scenario)) is not None:
                new = positions[scenario.existing_count :]
                new[:] = np.where(area.allows(new)[:, None], new, area.nearest(new))
        # Proving a neighbour to its own cost, beyond the goal, is what makes its line slope the right way.
        for bound in relaxation.bounds(
            positions, goal if count == scenario.switches else np.inf, budget.part(1 / 3)
        ):
            with np.errstate(invalid="ignore"):
                line = np.where(counts == count, bound.cost, bound.cost - bound.saving * (counts - count))
            least = np.maximum(least, line - 1e-9 * plan.cost)
            yield float(least.min())
        weak = [each for each in counts[least < goal].tolist() if each not in proven]
        if not weak:
            return
        count = min(weak, key=lambda each: abs(each - scenario.switches))


class _Relaxation:
    """The scenario as the Lagrangian bound takes it, and the costs that it adds to that bound."""

    def __init__(self, plan: Plan) -> None:
        self.scenario = scenario = plan.scenario
        rules, metric, self.axes = scenario.rules, scenario.metric, None
        self.points, self.scale, self.sites = metric.points, metric.scale, metric.site_points(scenario.sites)
        self.weights, banding = _rates(scenario)
        self.positions: Callable[[Floats], Floats] = lambda points: metric.positions(points[:, :2])
        if metric.curved:
            links, sites = plan.network.links, scenario.sites.positions
            ends = sites[links.site], plan.network.positions[links.switch]
            tightest = max(
                CHORDS, SPHERE, key=lambda stand_in: self.weights[links.site] @ stand_in.distance(*ends)
            )
            self.points, self.sites, self.axes = tightest.points, tightest.points(sites), tightest.axes
            self.positions = tightest.positions
            self.scale = tightest.radius / metric.meters
        self.banding = banding and banding._replace(starts=banding.starts / self.scale)
        existing = rules.terms_of(rules.existing)[: scenario.existing_count]
        offered = rules.terms_of(listed_places(scenario))
        self.loads = scenario.loads
        self.load = load = float(self.loads @ (1 + scenario.dual))
        capacity = float(offered[:, 0].max(initial=0.0)) * (1 + 1e-7)
        self.capacity = capacity if 0 < capacity < load else np.inf
        self.duals = _capacity_duals(plan) if np.isfinite(existing[:, 0]).any() else np.zeros(len(existing))
        self.dual_offset = float(self.duals @ np.minimum(existing[:, 0], load)) * (1 + 1e-7)
        self.load_costs, self.new_load_cost = existing[:, 2], float(offered[:, 2].min(initial=np.inf))
        self.new_cost = float(offered[:, 1].min()) if len(offered) else 0.0
        self.settled = pricing.fixed_total(scenario) + existing[:, 1].sum()

    def beside_links(self, counts: Indices | int, share: float = 0.0) -> Floats:
        """The least that so many switches cost apart from mileage, with this share of the capacity duals."""
        own = self.settled + self.new_cost * (counts - self.scenario.existing_count)
        return np.asarray(
            (own + self.load * self._least_charge(share)) * (1 - 1e-12) - share * self.dual_offset
        )

    def _least_charge(self, share: float) -> float:
        """What every unit of load pays, wherever it goes."""
        return float((self.load_costs + share * self.duals).min(initial=self.new_load_cost))

    def by_partitions(self, budget: Budget) -> float:
        """The least cost over every way to give each site whole to a switch."""
        scenario, fixed = self.scenario, self.scenario.existing_count
        problem, members = formulate(scenario, exact_projection(scenario)), subsets(len(self.loads))
        carried, tables = members @ self.loads, []
        for slot, at in enumerate(problem.existing):
            charges = problem.charges(problem.geometry.lengths(at, problem.points), slot)
            fits = carried <= problem.terms.capacities[slot] * (1 + 1e-7)
            tables.append(np.where(fits, members @ charges, np.inf))
        own = np.where(carried <= self.capacity, self.new_cost + self.new_load_cost * carried, np.inf)
        count = scenario.switches - fixed
        if scenario.auto and scenario.seeks_cheapest:
            own[0], count = 0.0, len(self.loads)
        groups = Groups(self.sites, self.weights * self.scale, self.axes, own)
        reach = strict_straight_reach(scenario) * (1 + 1e-7) / self.scale
        return float(self.settled + partition_bound(groups, count, tables, reach, budget.watch)) * (1 - 1e-12)

    def bounds(self, positions: Floats, goal: float, budget: Budget) -> Iterator[Bound]:
        """The plan's duals may be too high for other layouts, so lower ones are tried while that helps."""
        best, shares = -np.inf, _DUAL_SHARES if self.dual_offset else (0.0,)
        for share in shares:
            before = best
            for bound in self._bounds(positions, goal, share, budget.part(1 / len(shares))):
                if bound.cost > best:
                    best = bound.cost
                    yield bound
            if best >= goal or best == before:
                return

    def _bounds(self, positions: Floats, goal: float, share: float, budget: Budget) -> Iterator[Bound]:
        scenario, beside = self.scenario, float(self.beside_links(len(positions), share))
        extra = self.load_costs + share * self.duals - self._least_charge(share)
        for bound in lower_bounds(
            self.sites,
            self.weights,
            self.points(positions),
            existing=scenario.existing_count,
            dual=scenario.dual,
            reach=strict_straight_reach(scenario) * (1 + 1e-7) / self.scale,
            limit=Capacities(self.loads, self.capacity, extra / self.scale),
            banding=self.banding,
            forbidden=self._forbidden(),
            axes=self.axes,
            goal=(goal - beside) / self.scale,
            enough=scenario.search.gap,
            time_limit=budget.time_limit,
            watch=budget.watch,
        ):
            yield Bound(beside + bound.cost * self.scale, bound.saving * self.scale - self.new_cost)

    def _forbidden(self) -> ForbiddenRegions | None:
        # A regional grid covers too little of the Earth to hold every edge.
        if self.scenario.metric.region or (area := allowed_area(self.scenario)) is None:
            return None
        edge_points, step = area.outline
        slack = 0.6 * (np.radians(step) if self.scenario.metric.curved else step)
        return (
            ForbiddenRegions(self.points(edge_points), slack, lambda at: ~area.allows(self.positions(at)))
            if step
            else None
        )


def _capacity_duals(plan: Plan) -> Floats:
    """For the existing switches."""
    projection, network = fast_projection(plan.scenario), plan.network
    duals = capacity_duals(
        formulate(plan.scenario, projection), projection.points(network.positions), network.capacities
    )
    return duals[: plan.scenario.existing_count]


def _rates(scenario: Scenario) -> tuple[Floats, Banding | None]:
    """Each site's highest price per unit of straight length, and its bands as shares of that."""
    problem = formulate(scenario, fast_projection(scenario))
    if not problem.bands:
        return problem.weights, None
    starts = np.unique(np.concatenate([each.lengths[:-1] for each in problem.bands]))
    weights, shares = problem.weights.copy(), np.ones((len(problem.weights), len(starts)))
    for sites, breaks, costs in problem.bands:
        slopes = (np.diff(costs) / np.diff(breaks))[np.searchsorted(breaks, starts, "right") - 1]
        weights[sites] *= slopes.max()
        shares[sites] = slopes / (slopes.max() or 1.0)
    return weights, Banding(starts, shares)
