"""The numbers of switches that `starsite sweep` takes, and the table that it prints."""

from argparse import ArgumentTypeError

from starsite.cli.terminal import table
from starsite.model.formatting import format_gap
from starsite.model.results.studies import Sweep
from starsite.planning.studies.sweep import MOST_COUNTS


def counts(text: str) -> list[int]:
    """Such as 1..12, or 2,4,8..10."""
    found: list[int] = []
    for part in text.split(","):
        first, dots, last = part.partition("..")
        try:
            span = range(int(first), int(last if dots else first) + 1)
        except ValueError:
            raise ArgumentTypeError(
                f"use a range such as 1..12, or a list such as 2,4,8, not {text!r}"
            ) from None
        if not span:
            raise ArgumentTypeError(f"{part!r} runs backwards")
        found += span[: MOST_COUNTS + 1]
    return found


def sweep_report(found: Sweep) -> str:
    plans, scenario = found.plans, found.plans[0].scenario
    columns = {scenario.reword("Switches"): [str(plan.scenario.switches) for plan in plans]}
    if any(plan.breakdown["access"] != plan.cost for plan in plans):
        columns["Links"] = [_amount(plan.breakdown["access"]) for plan in plans]
    columns["Total"] = [_amount(plan.cost) for plan in plans]
    columns["Lower bound"] = [_amount(plan.lower_bound) for plan in plans]
    columns["Gap"] = ["" if plan.gap is None else format_gap(plan.gap) for plan in plans]
    columns["Saving"] = ["", *(_amount(saving) for saving in found.savings)]
    if savings := [plan.migration.saving for plan in plans if plan.migration]:
        columns["Over today"] = [_amount(saving) for saving in savings]
    columns[""] = ["cheapest" if plan is found.cheapest else "" for plan in plans]
    if len({plan.scenario.measure.name for plan in plans}) > 1:
        columns["In"] = [plan.scenario.measure.name for plan in plans]
    opening = f"Costs are in {scenario.measure.name}. Each saving is over the row above."
    if savings:
        opening += " The next column is the saving over today's network."
    lines = [opening, "", *table(columns)]
    if caveat := next((plan.gap_caveat for plan in plans if plan.gap_caveat), ""):
        lines += ["", f"Where it is wide, {caveat}."]
    if not any(plan.breakdown["switches"] or plan.breakdown["backbone"] for plan in plans):
        advice = "A switch costs nothing here, so more are never dearer. Give its cost with --switch-cost."
        lines += ["", scenario.reword(advice)]
    return "\n".join(lines)


def _amount(value: float | None) -> str:
    return "" if value is None else f"{value:,.2f}" if abs(value) < 1e15 else f"{value:.6g}"
