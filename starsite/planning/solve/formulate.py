"""A scenario as the solver's problem. Fixed charges are left out, since no layout changes them."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from solver.problem import Backbone, Bands, Problem, Terms
from starsite.model.checks import Floats
from starsite.model.rules.settings import LENIENCE
from starsite.model.scenario import Scenario
from starsite.planning.evaluate import pricing
from starsite.planning.evaluate.siting import allowed_area, listed_places
from starsite.planning.solve.projection import Projection

if TYPE_CHECKING:
    from starsite.planning.evaluate.allowed_area import AllowedArea

_BEYOND_ANY_LINK = 1e31


@dataclass(frozen=True, slots=True)
class _ProjectedArea:
    area: "AllowedArea"
    projection: Projection

    def nearest(self, points: Floats) -> Floats:
        positions, found = self.projection.positions(points), points.copy()
        if (barred := ~self.area.allows(positions)).any():
            found[barred] = self.projection.points(self.area.nearest(positions[barred]))
        return found


def formulate(scenario: Scenario, projection: Projection) -> Problem:
    rules, model = scenario.rules, scenario.cost_model
    listed, area = listed_places(scenario), allowed_area(scenario)
    groups = [group for group in (rules.existing, listed) if group is not None]
    capacities, costs, load_costs = np.vstack([rules.terms_of(group) for group in (*groups, None)]).T.copy()
    weights, bands = _link_prices(scenario)
    existing = np.empty((0, 2)) if rules.existing is None else rules.existing.positions
    trunk_price = (rules.backbone or 0.0) * model.circuity
    return Problem(
        projection.geometry,
        projection.sites,
        weights,
        scenario.loads,
        scenario.dual,
        projection.points(existing),
        Terms(capacities * (1 + LENIENCE / 2), costs, load_costs),
        power=model.exponent,
        bands=bands,
        reach=strict_straight_reach(scenario) * (1 + LENIENCE / 2),
        separation=rules.min_separation * (1 - LENIENCE / 2) if scenario.dual.any() else 0.0,
        candidates=None if listed is None else projection.points(listed.positions),
        area=None if area is None or listed is not None else _ProjectedArea(area, projection),
        backbone=None if rules.backbone is None else Backbone(trunk_price, rules.backbone_shape == "ring"),
    )


def strict_straight_reach(scenario: Scenario) -> float:
    """`straight_reach` where it holds for every link, and otherwise infinite."""
    return math.inf if scenario.strict_reach is None else straight_reach(scenario)


def straight_reach(scenario: Scenario) -> float:
    """The longest straight distance whose link is within the latency limit, and the reach as billed."""
    model = scenario.cost_model
    reach = (scenario.rules.max_distance or math.inf) / model.circuity
    if reach == math.inf or not model.billed_miles:
        return min(reach, scenario.latency_reach)
    mile = scenario.metric.mile
    # A hair over a whole mile would be billed as the next.
    return min(math.floor(reach / mile * (1 + LENIENCE / 2)) * mile * (1 - LENIENCE), scenario.latency_reach)


def _link_prices(scenario: Scenario) -> tuple[Floats, tuple[Bands, ...]]:
    """Weights for straight lengths. A steep power has no other cost beside it, so needs no route factor."""
    model, bands = scenario.cost_model, []
    weights = pricing.rates(scenario) * (1.0 if model.root != 1 else model.circuity**model.power)
    for tier in scenario.tiers_in_use:
        if tier.bands:
            sites = np.flatnonzero(scenario.sites.tiers == tier.name)
            weights[sites] = pricing.circuits(scenario)[sites]
            routed = np.array([0.0, *(band.start for band in tier.bands), _BEYOND_ANY_LINK])
            lengths = routed / pricing.tariff_units(scenario) / model.circuity
            bands.append(Bands(sites, lengths, tier.mileage_charge(routed)))
    return weights, tuple(bands)
