"""What the browser needs to price a switch while it is dragged. web/drag_prices.js does the pricing."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from starsite.figures.map.rule_layers import limits_on_moving
from starsite.model.metrics.vh_grid import VHGrid
from starsite.model.plan import Plan
from starsite.planning.evaluate.pricing import circuits, rates, tariff_units
from starsite.planning.whatif.move import keeps_allocation


@dataclass(frozen=True, slots=True)
class DragPrices:
    terms: dict[str, Any]  # few, so they go with every map
    links: bytes  # fetched when a switch is pointed at


def drag_prices(plan: Plan) -> DragPrices:
    """Each link is a row of doubles: its site's two coordinates, switch, cost, rate, circuits and tier."""
    scenario, network = plan.scenario, plan.network
    sites, model, metric, links = scenario.sites, scenario.cost_model, scenario.metric, network.links
    tiers = [tier for tier in scenario.tariff.tiers if tier.fixed or tier.bands]
    tier_of = np.full(len(sites), -1)  # for a link that its rate alone prices
    for number, tier in enumerate(tiers):
        tier_of[sites.tiers == tier.name] = number
    points = metric.site_points(sites) if isinstance(metric, VHGrid) else sites.positions
    of_site = np.column_stack([rates(scenario), circuits(scenario), tier_of])
    rows = np.column_stack([points[links.site], links.switch, links.cost, of_site[links.site]])
    terms = {
        "metric": {"name": metric.name, "meters": metric.meters, "scale": metric.scale, "norm": metric.norm},
        "billingStep": metric.mile if model.billed_miles else None,
        "circuity": model.circuity,
        "power": model.power,
        "yardstick": scenario.yardstick,
        "minimax": model.minimax,
        "tariffUnits": tariff_units(scenario),
        "tiers": [{"fixed": tier.fixed, "bands": [(0.0, tier.price), *tier.bands]} for tier in tiers],
        "holdsLinks": keeps_allocation(scenario),
        "ownCosts": float(network.costs.sum()),
        "trunkRate": scenario.rules.backbone or 0.0,
        "trunks": network.trunks.ends.tolist(),
        "switches": network.positions.tolist(),
        "cost": plan.cost,
        "measure": {"sign": scenario.measure.sign, "unit": scenario.measure.unit},
        "caution": "If the rules allow it here" if limits_on_moving(scenario) else None,
    }
    return DragPrices(terms, rows.astype("<f8").tobytes())
