"""A switch tried at other positions: the exact cost of each, and the rules that it would break."""

from collections.abc import Sequence

import numpy as np
import shapely

from geo import geodesic
from starsite.model.checks import Floats
from starsite.model.plan import Plan
from starsite.model.results.surface import Objection, PricedPosition
from starsite.model.rules.settings import LENIENCE
from starsite.planning.evaluate.siting import listed_places
from starsite.planning.whatif.aggregate import Aggregation
from starsite.planning.whatif.barred import barred_ground
from starsite.planning.whatif.move import Move
from starsite.planning.whatif.objections import allowed_at, objections
from starsite.planning.whatif.window import box_around

# Listed places: the nearest are ranked on merged sites, and the best of those priced exactly.
_MOST_RANKED = 1_500
_MOST_PRICED = 60
_FEWEST_PRICED = 8
_EXACT_LINKS = 1_000_000

_EDGE_POINTS = 2_000
_INSET = 1e-4  # of the view: more than the outline of the barred ground can be wrong by, as a rule


def try_positions(
    plan: Plan, switch: int, positions: Floats, names: Sequence[str] | None = None
) -> list[PricedPosition]:
    """The switch at each of `positions` [m, 2]. At a candidate it takes that candidate's own terms."""
    capacities, extra = _terms(plan, switch, positions)
    costs = Move.of(plan, switch).costs(positions) + extra
    broken = objections(plan, switch, positions)
    broken[Objection.CAPACITY] = plan.network.loads[switch] > capacities * (1 + LENIENCE)
    return [
        PricedPosition(
            position,
            float(costs[row]),
            tuple(rule for rule, flags in broken.items() if flags[row]),
            names[row] if names else "",
        )
        for row, position in enumerate(positions)
    ]


def priced_places(plan: Plan, switch: int) -> list[PricedPosition]:
    """The switch at the candidates, large cities or markets: allowed places first, each kind by cost.

    Of a long list, only the best are given.
    """
    scenario = plan.scenario
    listed = scenario.rules.candidates or listed_places(scenario)
    if not listed:
        return []
    most = int(np.clip(_EXACT_LINKS // len(scenario.sites), _FEWEST_PRICED, _MOST_PRICED))
    if len(listed) > most:
        apart = scenario.metric.lengths(plan.network.positions[switch], listed.positions)
        listed = listed.select(np.argsort(apart, kind="stable")[:_MOST_RANKED])
        rough = Aggregation.of(plan).move(switch).costs(listed.positions)
        rough += _terms(plan, switch, listed.positions)[1]
        listed = listed.select(np.lexsort((rough, ~allowed_at(plan, switch, listed.positions)))[:most])
    tried = try_positions(plan, switch, listed.positions, listed.names.tolist())
    return sorted(tried, key=lambda place: (bool(place.objections), place.cost))


def best_allowed(plan: Plan, aggregation: Aggregation, switch: int) -> Floats:
    """Where the switch costs least within the rules. Only an existing one stands elsewhere.

    It is where the switch stands if the rules allow no place.
    """
    scenario = plan.scenario
    current: Floats = plan.network.positions[switch]
    if switch >= scenario.existing_count:
        return current
    if listed_places(scenario) is not None:
        return next((each.position for each in priced_places(plan, switch) if not each.objections), current)
    free = aggregation.best_position(switch)
    if allowed_at(plan, switch, free[None])[0]:
        return free
    # With the lowest point barred, the best is on the edge of the barred ground or in another hollow.
    box = box_around(np.vstack([scenario.sites.positions, current]), free, scenario.sites.geographic, 0.5)
    barred = shapely.union_all(list(barred_ground(plan, switch, box).values()))
    edge = shapely.get_rings(shapely.get_parts(barred.buffer(_INSET * np.ptp(box, axis=0).min(), 2)))
    points = shapely.get_coordinates(shapely.segmentize(edge, shapely.length(edge).sum() / _EDGE_POINTS or 1))
    points = points[((box[0] <= points) & (points <= box[1])).all(axis=1)]
    if scenario.sites.geographic:
        points[:, 0] = geodesic.wrap_longitude(points[:, 0])
    points = np.vstack([current, points, aggregation.plan.scenario.sites.positions[:_EDGE_POINTS]])
    points = points[aggregation.move(switch).costs(points).argsort(kind="stable")]
    for some in np.array_split(points, len(points) // 200 + 1):
        if (allowed := allowed_at(plan, switch, some)).any():
            return np.asarray(some[allowed.argmax()])
    return current


def _terms(plan: Plan, switch: int, positions: Floats) -> tuple[Floats, Floats]:
    """The switch's capacity at each position, and how much more it would itself cost there."""
    network, rules = plan.network, plan.scenario.rules
    # An existing switch takes its own terms along.
    if rules.candidates is None or switch < plan.scenario.existing_count:
        return np.full(len(positions), network.capacities[switch]), np.zeros(len(positions))
    terms = np.vstack([rules.terms_of(rules.candidates), rules.terms_of(None)])
    rows = {key: row for row, key in reversed(list(enumerate(rules.candidates.positions @ [1, 1j])))}
    capacities, costs, load_costs = terms[[rows.get(key, -1) for key in positions @ [1, 1j]]].T
    stays = (positions == network.positions[switch]).all(axis=1)
    extra = costs + load_costs * network.loads[switch] - network.costs[switch]
    return np.where(stays, network.capacities[switch], capacities), np.where(stays, 0, extra)
