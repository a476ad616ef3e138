"""The total cost over a grid of positions for one switch."""

from dataclasses import replace

import numpy as np

from starsite.model.checks import Floats, Indices
from starsite.model.plan import Plan
from starsite.model.results.surface import Surface
from starsite.planning.evaluate.pricing import rates
from starsite.planning.whatif.aggregate import Aggregation
from starsite.planning.whatif.alternatives import gravity_positions
from starsite.planning.whatif.barred import barred_ground, polygons_of
from starsite.planning.whatif.trials import best_allowed, priced_places, try_positions
from starsite.planning.whatif.window import beside, box_around, ground_scale

# The grid is as fine as this many priced links allow, between two numbers of nodes.
_LINKS = 400_000
_FEWEST_NODES = 2_500
_MOST_NODES = 10_000

# With several switches the view takes in some of the neighbours, where the cost levels off.
_MARGIN_ALONE = 0.08
_MARGIN_AMONG_OTHERS = 0.3
_PLACES_IN_VIEW = 3  # the best listed places, however far from the switch's sites


def cost_surface(plan: Plan, switch: int) -> Surface:
    """The total cost as `switch` moves over the area of its sites, while the other switches stay."""
    scenario, network = plan.scenario, plan.network
    sites, geographic = scenario.sites, scenario.sites.geographic
    aggregation = Aggregation.of(plan)
    move, places = aggregation.move(switch), priced_places(plan, switch)
    current, best = network.positions[switch], best_allowed(plan, aggregation, switch)
    pinned = switch < scenario.existing_count
    other = current if pinned else gravity_positions(plan)[switch]

    own = sites.positions[network.links.site[network.links.switch == switch]]
    # A switch on its only site, or with none, has no area of its own to show.
    shown = own if len(own) and np.ptp(own, axis=0).any() else sites.positions
    margin = _MARGIN_AMONG_OTHERS if len(shown) < len(sites) else _MARGIN_ALONE
    rivals = [place.position for place in places[:_PLACES_IN_VIEW] if not place.objections]
    box = box_around(np.vstack([shown, other, *rivals]), best, geographic, margin)

    def placed(positions: Floats) -> Floats:
        return beside(positions, box.mean(axis=0), geographic)

    def in_view(positions: Floats) -> Indices:
        return np.flatnonzero(((box[0] <= placed(positions)) & (placed(positions) <= box[1])).all(axis=1))

    x, y = _grid_lines(box, best, geographic, len(move.site))
    best_spot, other_spot = try_positions(plan, switch, np.array([best, other]))
    if pinned:
        other_spot = replace(other_spot, cost=plan.cost)
    if not pinned or (best_spot.cost > plan.cost and not other_spot.objections):
        best_spot = replace(best_spot, cost=plan.cost)
    other_spot = replace(other_spot, position=placed(other))
    site, paid = in_view(sites.positions), rates(scenario)
    neighbors = np.setdiff1d(in_view(network.positions), [switch])
    site = site[np.argsort(-paid[site], kind="stable")]
    return Surface(
        switch=switch,
        x=x,
        y=y,
        costs=move.costs(np.stack(np.meshgrid(x, y), axis=-1)),
        exact=aggregation.exact,
        best=best_spot,
        gravity=None if pinned else other_spot,
        pinned=other_spot if pinned else None,
        site=site,
        site_positions=placed(sites.positions[site]),
        site_rates=paid[site],
        neighbors=neighbors,
        neighbor_positions=placed(network.positions[neighbors]),
        barred={rule: polygons_of(area) for rule, area in barred_ground(plan, switch, box).items()},
        places=[
            replace(place, position=placed(place.position))
            for place in places
            if len(in_view(place.position[None]))
        ],
    )


def _grid_lines(box: Floats, best: Floats, geographic: bool, sites: int) -> list[Floats]:
    """Nearly square cells, with a node on the best position so that a sharp tip is not cut off."""
    nodes = np.clip(_LINKS / max(sites, 1), _FEWEST_NODES, _MOST_NODES)
    sides = (box[1] - box[0]) * ground_scale(box.mean(axis=0), geographic)
    counts = np.sqrt(nodes * sides / sides[::-1]).astype(int)
    lines = [np.linspace(low, high, count) for low, high, count in zip(box[0], box[1], counts, strict=True)]
    for line, coordinate in zip(lines, best, strict=True):
        line[np.abs(line - coordinate).argmin()] = coordinate
    return lines
