"""Demand aggregation: a large plan with nearby sites merged, quick enough to price at thousands of positions.

Its costs may be drawn and ranked, but not quoted.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import fmin

from geo import geodesic
from starsite.model.checks import Floats, Indices
from starsite.model.plan import Links, Plan
from starsite.model.settings import STEEP_POWER
from starsite.planning.evaluate.pricing import link_costs, link_lengths, rates, total
from starsite.planning.whatif.move import Move, keeps_allocation

# Merging around centers of gravity errs only in the second order, so this few keep a drawing true.
_GROUPS = 120
_GROUPS_PER_SWITCH = 40


@dataclass(frozen=True, slots=True, eq=False)
class Aggregation:
    plan: Plan  # the same switches, with nearby sites merged
    shortfall: float  # the cost that merging lost
    exact: bool

    @classmethod
    def of(cls, plan: Plan) -> "Aggregation":
        most = _GROUPS + _GROUPS_PER_SWITCH * len(plan.network.names)
        # Merged sites have neither tiers nor backup links.
        if (
            len(plan.scenario.sites) <= most
            or plan.scenario.tariff_features
            or keeps_allocation(plan.scenario)
        ):
            return cls(plan, 0.0, exact=True)
        merged = _merged(plan, most)
        return cls(merged, plan.cost - merged.cost, exact=False)

    def move(self, switch: int) -> Move:
        """The switch set free, at a cost that agrees with the real plan's where the switch stands now."""
        move = Move.of(self.plan, switch)
        return replace(move, settled=move.settled + self.shortfall)

    def best_position(self, switch: int) -> Floats:
        """Where the switch costs least while the others stay. Only an existing one stands elsewhere."""
        scenario = self.plan.scenario
        current: Floats = self.plan.network.positions[switch]
        if switch >= scenario.existing_count:
            return current
        move = self.move(switch)
        starts = np.vstack([current, scenario.sites.positions])
        start: Floats = starts[move.costs(starts).argmin()]
        geographic = scenario.sites.geographic
        size = np.abs(geodesic.offsets(start, starts) if geographic else starts - start).max()

        def position(step: Floats) -> Floats:
            return geodesic.travel(start, size * step) if geographic else start + size * step

        def cost(step: Floats) -> float:
            return float(move.costs(position(step)))

        # Nelder-Mead needs no gradient, which the cost lacks at every site.
        step = fmin(
            cost,
            np.zeros(2),
            xtol=1e-8,
            ftol=np.inf,
            disp=False,
            initial_simplex=0.05 * np.eye(3, 2, k=-1),
        )
        return position(np.asarray(step))


def _merged(plan: Plan, most: int) -> Plan:
    scenario, network = plan.scenario, plan.network
    # Sites that pay nothing still need a center, should they make up a whole group.
    paid = rates(scenario)
    weights = np.maximum(paid, 1e-15 * (paid.max() or 1))
    points = scenario.metric.site_cartesian(scenario.sites)
    served_by = network.links.switch[: len(points)]
    group = _groups(points, weights, served_by, most)
    centers, paid = _means(points, weights, group), np.bincount(group, paid).astype(float)
    if scenario.cost_model.exponent > STEEP_POWER:
        centers, paid = _dearest(plan, points, group)
    sites = scenario.metric.sites_at(centers, weights=paid)
    # The merged weights hold the rate and the tariff's prices already.
    prepaid = scenario.with_options(
        distance=scenario.metric.name,
        rate=1.0 if scenario.priced else None,
        currency=scenario.measure.currency.code,
    )
    merged = replace(prepaid, sites=sites, yardstick=scenario.yardstick)
    site = np.arange(len(sites))
    switch = np.empty_like(site)
    switch[group] = served_by
    lengths = link_lengths(merged, site, network.positions[switch])
    links = Links(site, switch, np.zeros(len(site), dtype=bool), lengths, link_costs(merged, site, lengths))
    return Plan(
        merged,
        replace(network, links=links),
        float(total(merged, links.cost, network.costs.sum())),
        lower_bound=None,
    )


def _dearest(plan: Plan, points: Floats, group: Indices) -> tuple[Floats, Floats]:
    """Each group's dearest site, at a rate that makes it cost what the group does."""
    scenario, costs = plan.scenario, plan.network.links.cost[: len(points)]
    order = np.lexsort((-costs, group))
    chosen = order[np.unique(group[order], return_index=True)[1]]
    if scenario.cost_model.minimax:
        return points[chosen], rates(scenario)[chosen]
    shares = np.divide(costs, costs[chosen][group], out=np.ones(len(costs)), where=costs[chosen][group] > 0)
    return points[chosen], rates(scenario)[chosen] * np.bincount(group, shares)


def _groups(points: Floats, weights: Floats, served_by: Indices, most: int) -> Indices:
    """Start from each switch's sites, and keep halving the groups whose merging would lose most."""
    group = _renumbered(served_by)
    while (count := int(group.max()) + 1) < most:
        offsets = points - _means(points, weights, group)[group]
        spreads = np.column_stack([np.bincount(group, weights * np.abs(along)) for along in offsets.T])
        loss = spreads.max(axis=1)
        worst = np.argsort(-loss, kind="stable")[: most - count]
        chosen = np.zeros(count, dtype=bool)
        chosen[worst] = loss[worst] > loss.max() / 4
        beyond = offsets[np.arange(len(points)), spreads.argmax(axis=1)[group]] > 0
        group = _renumbered(2 * group + (chosen[group] & beyond))
        if group.max() < count:
            break
    return group


def _means(points: Floats, weights: Floats, group: Indices) -> Floats:
    sums = np.column_stack([np.bincount(group, weights * along) for along in points.T])
    return np.asarray(sums / np.bincount(group, weights)[:, None])


def _renumbered(labels: Indices) -> Indices:
    """The same groups, numbered without gaps."""
    return np.asarray((np.cumsum(np.bincount(labels) > 0) - 1)[labels])
