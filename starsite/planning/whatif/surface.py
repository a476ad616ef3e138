"""The total cost over a grid of positions for one switch."""

import numpy as np

from starsite.model.checks import Floats, Indices
from starsite.model.plan import Plan
from starsite.model.results.surface import PricedPosition, Surface
from starsite.planning.evaluate.pricing import rates
from starsite.planning.whatif.aggregate import Aggregation
from starsite.planning.whatif.alternatives import gravity_positions
from starsite.planning.whatif.move import Move
from starsite.planning.whatif.window import beside, box_around, ground_scale

# The grid is as fine as this many priced links allow, between two numbers of nodes.
_LINKS = 400_000
_FEWEST_NODES = 2_500
_MOST_NODES = 10_000

# With several switches the view takes in some of the neighbours, where the cost levels off.
_MARGIN_ALONE = 0.08
_MARGIN_AMONG_OTHERS = 0.3


def cost_surface(plan: Plan, switch: int) -> Surface:
    """The total cost as `switch` moves over the area of its sites, while the other switches stay."""
    scenario, network = plan.scenario, plan.network
    sites, geographic = scenario.sites, scenario.sites.geographic
    exact, aggregation = Move.of(plan, switch), Aggregation.of(plan)
    current, best = network.positions[switch], aggregation.best_position(switch)
    pinned = switch < scenario.existing_count
    other = current if pinned else gravity_positions(plan)[switch]

    own = sites.positions[network.links.site[network.links.switch == switch]]
    # A switch on its only site, or with none, has no area of its own to show.
    shown = own if len(own) and np.ptp(own, axis=0).any() else sites.positions
    margin = _MARGIN_AMONG_OTHERS if len(shown) < len(sites) else _MARGIN_ALONE
    box = box_around(np.vstack([shown, other]), best, geographic, margin)

    def placed(positions: Floats) -> Floats:
        return beside(positions, box.mean(axis=0), geographic)

    def in_view(positions: Floats) -> Indices:
        return np.flatnonzero(((box[0] <= placed(positions)) & (placed(positions) <= box[1])).all(axis=1))

    move = aggregation.move(switch)
    x, y = _grid_lines(box, best, geographic, len(move.site))
    best_spot = PricedPosition(best, min(float(exact.costs(best)), plan.cost) if pinned else plan.cost)
    other_spot = PricedPosition(placed(other), plan.cost if pinned else float(exact.costs(other)))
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
