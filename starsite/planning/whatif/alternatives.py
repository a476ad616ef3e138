"""Other places to build, and what they cost beside the plan: centers of gravity, and cities."""

import heapq
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from geo import geodesic, places
from starsite.model.checks import Flags, Floats, Texts, check_number
from starsite.model.metrics.base import Metric
from starsite.model.plan import Plan
from starsite.planning.evaluate.pricing import rates
from starsite.planning.evaluate.siting import listed_places
from starsite.planning.whatif.aggregate import Aggregation
from starsite.planning.whatif.grouping import Node
from starsite.planning.whatif.move import Move, cost_of_layout
from starsite.planning.whatif.objections import allowed_at

# Nearer cities than this are one choice, like Phoenix and Mesa. Washington and Baltimore are two.
CITIES_APART_KM = 50
_COSINE_APART = np.cos(CITIES_APART_KM / 6371)

# Totals that differ by less than this share are equal but for rounding.
_TIE = 1e-12

# With more sites than this, cities are ranked on an aggregation and only the finalists are priced exactly.
_MOST_SITES_SEARCHED = 5_000
_FINALISTS = 3


@dataclass(frozen=True, slots=True, eq=False)
class CityChoice:
    name: str
    position: Floats
    extra_cost: float  # over the plan; below zero when an existing switch stands somewhere dearer


def gravity_positions(plan: Plan) -> Floats:
    """Each switch at the rate-weighted center of gravity of its sites. Existing switches stay."""
    scenario = plan.scenario
    positions = plan.network.positions.copy()
    weights = rates(scenario)
    served_by = plan.network.links.switch[: len(scenario.sites)]
    for switch in range(scenario.existing_count, len(positions)):
        if len(own := np.flatnonzero((served_by == switch) & (weights > 0))):
            positions[switch] = scenario.metric.center_of_gravity(scenario.sites, own, weights[own])
    return positions


def gravity_cost(plan: Plan) -> float:
    """The total cost with the switches at `gravity_positions`, whatever rules that breaks."""
    return cost_of_layout(plan, gravity_positions(plan))


def best_cities(plan: Plan, min_population: float, count: int = 3) -> list[list[CityChoice]]:
    """For each switch, the cities of at least this size where it costs least while the others stay.

    The first is the cheapest. Each next one is the cheapest that is `CITIES_APART_KM` from those before it.
    There are fewer than `count` when no more meet the rules, and none on a plane or with listed places.
    """
    check_number("The smallest population", min_population)
    switches = range(len(plan.network.names))
    if not plan.scenario.sites.geographic or listed_places(plan.scenario) is not None:
        return [[] for _ in switches]
    cities = _cities(plan.scenario.metric, min_population)
    if len(cities.names) == 0:
        return [[] for _ in switches]
    aggregation = Aggregation.of(plan) if len(plan.scenario.sites) > _MOST_SITES_SEARCHED else None
    return [
        list(itertools.islice(_ranked_cities(plan, aggregation, switch, cities), count))
        for switch in switches
    ]


@dataclass(frozen=True, eq=False)
class _Cities:
    names: Texts
    positions: Floats
    tree: Node

    @cached_property
    def directions(self) -> Floats:
        return geodesic.unit_vectors(self.positions)


@lru_cache(maxsize=4)
def _cities(metric: Metric, min_population: float) -> _Cities:
    towns = places.cities(min_population)
    usable = metric.covers(towns.positions)
    positions = towns.positions[usable]
    return _Cities(towns.labels[usable], positions, Node.covering(metric, positions))


def _ranked_cities(
    plan: Plan, aggregation: Aggregation | None, switch: int, cities: _Cities
) -> Iterator[CityChoice]:
    rules = plan.scenario.rules
    if rules.avoid or plan.scenario.strict_reach or rules.min_separation:
        allowed = allowed_at(plan, switch, cities.positions, towns=True)
        positions = cities.positions[allowed]
        cities = _Cities(cities.names[allowed], positions, Node.covering(cities.tree.metric, positions))
    move, here = Move.of(plan, switch), plan.network.positions[switch]
    searched, finalists = (move, 1) if aggregation is None else (aggregation.move(switch), _FINALISTS)
    eligible = np.ones(len(cities.names), np.bool_)
    while eligible.any():
        rows = _search(searched, here, cities, eligible)[:finalists]
        costs = move.costs(cities.positions[rows])
        best = rows[costs.argmin()]
        yield CityChoice(cities.names[best], cities.positions[best].copy(), float(costs.min()) - plan.cost)
        eligible &= cities.directions @ cities.directions[best] <= _COSINE_APART


def _search(move: Move, here: Floats, cities: _Cities, eligible: Flags) -> list[int]:
    """The cheapest eligible city, then the runners-up that were priced on the way.

    Branch and bound: open the node with the lowest bound, until none can hold a cheaper city.
    """
    tree = cities.tree
    # Starting from the nearest city makes it the answer when no other is cheaper.
    squares = np.square(tree.points - tree.metric.cartesian(here)).sum(axis=1)
    best = int(np.where(eligible, squares, np.inf).argmin())
    priced = {best: float(move.costs(cities.positions[best]))}
    order = itertools.count()
    waiting = [(0.0, next(order), move, tree)]
    while waiting and waiting[0][0] < priced[best] * (1 - _TIE):
        _, _, move, node = heapq.heappop(waiting)
        bounded = move.bound_nodes(cities.positions, node.children)
        for child, cost, bound, narrowed in zip(node.children, *bounded, strict=True):
            if eligible[child.center]:
                priced[child.center] = cost
                if cost < priced[best] * (1 - _TIE):
                    best = child.center
            if len(child.rows) > 1 and bound < priced[best] and eligible[child.rows].any():
                heapq.heappush(waiting, (bound, next(order), narrowed, child))
    return sorted(priced, key=lambda row: (row != best, priced[row]))
