"""The rules that are set, and what they mean for the proof and for what-ifs, in a planner's words."""

from starsite.figures import style
from starsite.model.costs.measure import LoadUnit
from starsite.model.formatting import format_gap, format_share
from starsite.model.plan import Plan
from starsite.model.scenario import Scenario


def rules_by_group(scenario: Scenario) -> dict[str, list[str]]:
    """A few words for each rule that is set, under the key of the sidebar's section that sets it."""
    rules, model = scenario.rules, scenario.cost_model

    def far(distance: float | None) -> str:
        return style.format_distance(distance or 0, scenario)

    def cost(amount: float | None) -> str:
        return scenario.measure.format(amount or 0)

    load = LoadUnit.of(scenario.sites).symbol or "unit of load"
    groups: dict[str, list[tuple[object, str]]] = {
        "redundancy": [
            (rules.dual_home, "Dual homing"),
            (rules.min_separation, f"{far(rules.min_separation)} apart"),
        ],
        "existing": [(rules.existing, f"{scenario.existing_count:,} existing or pinned")],
        "where": [
            (rules.candidates, style.format_count(len(rules.candidates or ()), "candidate")),
            (rules.min_population is not None, f"Cities of {rules.min_population or 0:,.0f} or more"),
            (rules.metros, "Data-center markets"),
            (rules.on_land, "On land"),
        ],
        "zones": [(rules.avoid, style.format_count(len(rules.avoid), "no-build zone"))],
        "limits": [
            (rules.capacity, f"Capacity {style.format_load(rules.capacity or 0, scenario)}"),
            (rules.max_distance, f"Reach {far(rules.max_distance)}"),
            (rules.max_latency, f"Estimated round trip {rules.max_latency or 0:g} ms"),
            (rules.cover < 1, f"For {format_share(rules.cover)} of the load"),
        ],
        "costs": [
            (rules.switch_cost, f"{cost(rules.switch_cost)} a switch"),
            (rules.load_cost, f"{cost(rules.load_cost)} per {load}"),
            (scenario.auto, "Number chosen for you"),
        ],
        "backbone": [
            (
                rules.backbone is not None,
                f"Backbone {rules.backbone_shape} at {cost(rules.backbone)} per {scenario.units or 'unit'}",
            )
        ],
        "routes": [
            (model.circuity != 1, f"Route factor {model.circuity:g}"),
            (model.billed_miles, "Billed miles"),
            *((True, feature.label.capitalize()) for feature in scenario.tariff_features),
        ],
    }
    return {
        group: [scenario.reword(words) for is_set, words in entries if is_set]
        for group, entries in groups.items()
    }


def rules_in_words(scenario: Scenario) -> list[str]:
    return [words for group in rules_by_group(scenario).values() for words in group]


def proof_note(plan: Plan) -> str:
    """Why a wide gap need not mean a poor plan, when that is so."""
    if plan.gap is None or not plan.gap_caveat:
        return ""
    return plan.scenario.reword(
        f"The proof does not fully count {' or '.join(plan.relaxed)}, so its {format_gap(plan.gap)} "
        "may include what the rules cost. It does not mean that a plan so much cheaper exists."
    )
