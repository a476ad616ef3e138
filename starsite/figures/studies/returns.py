"""What each added switch brings, and what a sweep says about the number to build."""

import math
from collections.abc import Sequence

from starsite.figures import style
from starsite.model.formatting import format_share
from starsite.model.plan import Plan
from starsite.model.results.coverage import load_within, mean_distance
from starsite.model.results.studies import Sweep
from starsite.model.results.today import today_summary
from starsite.model.rules.catalog import Rule
from starsite.model.scenario import Scenario
from starsite.model.settings import STEEP_POWER

SAVING, PAYBACK = "Saving over today", "Payback"

_MOST_OF_THE_SAVING = 0.8
_ROUNDING = 1e-9  # of the cost


def count_switches(scenario: Scenario, count: int) -> str:
    """Such as "3 warehouses"."""
    return scenario.reword(style.format_count(count, "switch"))


def on_one_scale(sweep: Sweep) -> bool:
    """Under a very steep power each cost has a yardstick of its own."""
    return len({plan.scenario.measure.name for plan in sweep.plans}) == 1


def switches_are_free(sweep: Sweep) -> bool:
    """Then the most switches are the cheapest, which decides nothing."""
    scenario = sweep.plans[0].scenario
    priced = Rule.SWITCH_COST in scenario.rules.in_force or scenario.rules.backbone
    return not priced and scenario.cost_model.exponent <= STEEP_POWER


def single_steps(sweep: Sweep) -> dict[int, float]:
    """The sweep's savings that are one switch's alone, by its number."""
    return {
        after.scenario.switches: saving if abs(saving) > _ROUNDING * after.cost else 0.0
        for before, after, saving in zip(sweep.plans, sweep.plans[1:], sweep.savings, strict=False)
        if saving is not None and after.scenario.switches == before.scenario.switches + 1
    }


def against_today(sweep: Sweep, plans: Sequence[Plan]) -> tuple[list[float | None], list[str]]:
    """The columns SAVING and PAYBACK for these plans of the sweep. One that does not apply is empty."""
    if not (on_one_scale(sweep) and sweep.cheapest.scenario.baseline.today):
        return [], []
    savings = [plan.migration.saving if plan.migration else None for plan in plans]
    figures = [summary and summary.figure("payback") for summary in map(today_summary, plans)]
    return savings, [figure.text if figure else "" for figure in figures] if any(figures) else []


def recommended_plan(sweep: Sweep) -> Plan:
    """The cheapest plan or, while switches are free, the first that brings most of the whole saving."""
    if not switches_are_free(sweep):
        return sweep.cheapest
    enough = _MOST_OF_THE_SAVING * (sweep.plans[0].cost - sweep.cheapest.cost)
    return next(plan for plan in sweep.plans if sweep.plans[0].cost - plan.cost >= enough)


def usual_distance(sweep: Sweep) -> float | None:
    """A round distance within which the plans' shares of the load differ."""
    bands = load_within(sweep.plans[(len(sweep.plans) - 1) // 2])
    return bands[(len(bands) - 1) // 3][0] if bands else None


def sweep_finding(sweep: Sweep) -> str:
    if not on_one_scale(sweep):
        return "At this power the costs cannot be put on one scale."
    best, first, last = recommended_plan(sweep), sweep.plans[0], sweep.plans[-1]
    scenario, count = best.scenario, best.scenario.switches
    switches, cost = count_switches(scenario, count), scenario.measure.describe(best.cost)
    if len(sweep.plans) == 1:
        return f"With {switches} the cost is {cost}."
    if switches_are_free(sweep) and best is not first and best is not last:
        share = (first.cost - best.cost) / (first.cost - sweep.cheapest.cost)
        span = f"from {first.scenario.switches} to {last.scenario.switches}"
        return f"{switches} bring {format_share(share, 0)} of all that is saved by going {span}."
    finding = f"{switches} {'is' if count == 1 else 'are'} cheapest, at {cost}"
    if scenario.cost_model.minimax:
        finding = f"{switches} {'gives' if count == 1 else 'give'} the cheapest worst link, at {cost}"
    if best is not first:
        less = scenario.measure.format(first.cost - best.cost)
        finding += f": {less} less than with {first.scenario.switches}"
    return f"{finding}."


def distances_in_words(sweep: Sweep) -> str:
    """Empty when there is no load, or nothing to compare."""
    first, best = sweep.plans[0], recommended_plan(sweep)
    if best is first or math.isnan(mean_distance(first)):
        return ""
    before, after = (style.format_distance(mean_distance(plan), plan.scenario) for plan in (first, best))
    return first.scenario.reword(f"They take the average distance to a switch from {before} to {after}.")
