"""What a comparison and a study of demand found, in words for the page and the report."""

import numpy as np

from starsite.figures import style
from starsite.model.formatting import format_share
from starsite.model.plan import Plan
from starsite.model.results.studies import Comparison, DemandStudy
from starsite.model.results.today import TodaySummary

_ROUNDING = 1e-9  # of the cost


def saving_finding(first: str, second: str, before: Plan, after: Plan, saving: float | None) -> str:
    """`first` and `second` name the two plans as in the middle of a sentence."""
    subject, scenario = second[0].upper() + second[1:], after.scenario
    if saving is None:
        ours, theirs = before.scenario.measure.name, scenario.measure.name
        both = f" ({ours}, and {theirs})" * (ours != theirs)
        return f"These two count cost in different measures{both}, so there is no saving to give."
    if abs(saving) <= _ROUNDING * before.cost:
        return f"{subject} costs the same as {first}."
    amount = scenario.measure.describe(abs(saving))
    if scenario.cost_model.minimax:
        return f"The dearest link costs {amount} {'less' if saving > 0 else 'more'} in {second}."
    if annual := scenario.measure.annual:
        amount += f", or {annual.describe(scenario.measure.period.per_year * abs(saving))},"
    verb, link = ("saves", "over") if saving > 0 else ("costs", "more than")
    return f"{subject} {verb} {amount} {link} {first}."


def today_finding(name: str, summary: TodaySummary) -> str:
    """The summary's headline, said of the plan that has this name in the middle of a sentence."""
    return f"{name[0].upper()}{name[1:]} {summary.headline[0].lower()}{summary.headline[1:]}"


def links_finding(before: Plan, after: Plan, comparison: Comparison) -> str:
    """How many links the second plan needs that the first has not."""
    moved, shared = int(comparison.moved.sum()), len(comparison.rows)
    links = f"{moved:,} of {style.format_count(len(comparison.moved), 'link')}"
    words = f"{links} must be ordered anew." if moved else "No link moves."
    if shared < max(len(before.scenario.sites), len(after.scenario.sites)):
        return f"They do not serve the same sites, and have {shared:,} in common. {words}"
    return words


def _broken(study: DemandStudy) -> tuple[int, int]:
    """The samples in which the present switches break a rule, and all the samples."""
    return int(np.isnan(study.kept).sum()) + study.unplanned, len(study.kept) + study.unplanned


def demand_finding(plan: Plan, study: DemandStudy) -> tuple[str, str]:
    (broken, samples), losses, reword = _broken(study), study.losses, plan.scenario.reword
    opening = f"With each site's demand up to {format_share(study.spread, 0)} off, the plan"
    remark = reword(
        f"That is against placing the switches afresh for each of {style.format_count(samples, 'sample')}."
    )
    if broken:
        remark = "The losses are those of the other samples. " * bool(len(losses))
        if study.unplanned:
            remark += reword(f"In {study.unplanned:,}, no plan with this many switches was found at all.")
        return f"{opening} breaks a rule in {broken:,} of {style.format_count(samples, 'sample')}.", remark
    if losses.max() <= _ROUNDING * plan.cost:
        return f"{opening} stays as cheap as any that was found.", remark
    worst = plan.scenario.measure.describe(losses.max())
    return f"{opening} loses {worst} in the worst sample.", remark


def loss_figures(plan: Plan, study: DemandStudy) -> list[tuple[str, str, str]]:
    """Each is a label, a value and a note."""
    (broken, samples), figures = _broken(study), []
    for label, percentile in (("Median loss", 50), ("95th percentile", 95), ("Worst loss", 100)):
        if not len(study.losses):
            figures.append((label, "–", "no sample keeps the rules"))
            continue
        loss = float(np.percentile(study.losses, percentile))
        loss *= loss > _ROUNDING * plan.cost
        note = f"{format_share(loss / (plan.cost or 1))} of the plan's cost"
        figures.append((label, plan.scenario.measure.format(loss), note))
    return [*figures, ("Breaks a rule in", f"{broken:,}", f"of {style.format_count(samples, 'sample')}")]
