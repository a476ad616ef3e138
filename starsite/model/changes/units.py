"""A scenario in other units."""

from dataclasses import replace

from starsite.model.costs.tariff import METERS_PER_UNIT
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario


def change_units(scenario: Scenario, units: str) -> Scenario:
    """The same rules in other units, so that a reach of 100 miles stays that long."""
    changed, rules, model = scenario.with_options(units=units), scenario.rules, scenario.cost_model
    if changed.units == scenario.units:
        return changed
    longer = METERS_PER_UNIT[model.units] / METERS_PER_UNIT[units]
    # Money stays money, but a cost in weight-miles grows with the distances.
    dearer = longer ** (model.power - scenario.priced)

    def times(value: float | None, factor: float) -> float | None:
        return value and float(f"{value * factor:.13g}")

    def repriced(listed: Locations | None) -> Locations | None:
        return listed and replace(
            listed, switch_costs=listed.switch_costs * dearer, load_costs=listed.load_costs * dearer
        )

    return changed.with_options(
        min_separation=times(rules.min_separation, longer),
        max_distance=times(rules.max_distance, longer),
        backbone=times(rules.backbone, dearer / longer),
        switch_cost=times(rules.switch_cost, dearer),
        load_cost=times(rules.load_cost, dearer),
        rate=times(model.rate, 1 / longer),
        today=repriced(scenario.baseline.today),
        move_cost=times(scenario.baseline.move_cost, dearer),
        opening_cost=times(scenario.baseline.opening_cost, dearer),
        existing=repriced(rules.existing),
        candidates=repriced(rules.candidates),
    )
