"""A scenario cut down to what the papers' methods can plan."""

from dataclasses import replace

from starsite.model.scenario import Scenario
from starsite.model.settings import CostModel, Search


def plain_scenario(scenario: Scenario) -> Scenario:
    """The same sites in the same money, without rules, at one price for each unit of straight distance."""
    model, tariff = scenario.cost_model, scenario.cost_model.tariff
    costs = CostModel(
        model.distance,
        model.units,
        replace(tariff, tiers=tuple(replace(tier, fixed=0.0, bands=()) for tier in tariff.tiers)),
        rate=model.rate,
        currency=scenario.measure.currency.code,
        period=model.period,
    )
    search = Search(scenario.search.seed, proof=False)
    return Scenario(scenario.sites, cost_model=costs, search=search, facility=scenario.facility)
