"""The sections that defend the decision: other numbers of switches, and uncertain demand."""

import numpy as np

from starsite.figures import style
from starsite.figures.studies import findings, returns
from starsite.model.formatting import format_gap, format_number, format_share
from starsite.model.plan import Plan
from starsite.model.results.coverage import mean_distance, share_within
from starsite.model.results.studies import DemandStudy, Sweep
from starsite.report import parts
from starsite.report.parts import Column, Section, Table


def number_section(plan: Plan, sweep: Sweep, within: float | None) -> Section:
    fewest, most = sweep.plans[0].scenario.switches, sweep.plans[-1].scenario.switches
    reword = plan.scenario.reword
    tried = f"Only the numbers from {fewest} to {most} are compared here."
    paragraphs = [reword(_neighbors(plan, sweep)), f"{tried} {returns.sweep_finding(sweep)}"]
    if returns.switches_are_free(sweep):
        paragraphs[-1] += reword(
            " No cost was given for a switch, so more switches always come out cheaper. A switch pays for "
            "itself if it costs less than it saves."
        )
    if sweep.skipped:
        numbers = parts.in_prose([str(count) for count in sweep.skipped])
        paragraphs.append(reword(f"No plan was found with these numbers of switches: {numbers}."))
    table = _numbers_table(plan, sweep, within or returns.usual_distance(sweep))
    return Section(paragraphs, [table] * returns.on_one_scale(sweep))


def _neighbors(plan: Plan, sweep: Sweep) -> str:
    count, steps, words = plan.scenario.switches, returns.single_steps(sweep), []
    for step, sign, other in ((count, 1, "fewer"), (count + 1, -1, "more")):
        if step in steps:
            extra = sign * steps[step]
            amount = plan.scenario.measure.describe(abs(extra))
            change = f"{'add' if extra > 0 else 'save'} {amount}" if extra else "cost the same"
            words.append(f"One {other} would {change}.")
    return " ".join([f"This plan has {style.format_count(count, 'switch')}.", *words])


def _numbers_table(plan: Plan, sweep: Sweep, within: float | None) -> Table:
    scenario, steps = plan.scenario, returns.single_steps(sweep)
    nearest = sorted(sweep.plans, key=lambda each: abs(each.scenario.switches - scenario.switches))
    plans = [each for each in sweep.plans if each in nearest[: parts.MOST_DISCUSSED]]
    counts, unit = [each.scenario.switches for each in plans], scenario.measure.unit
    saved = [scenario.measure.format(steps[count]) if count in steps else "–" for count in counts]
    averages = ["–" if np.isnan(mean) else format_number(mean) for mean in map(mean_distance, plans)]
    columns = [
        Column(
            scenario.reword("Switches"),
            "text",
            [f"{count}{' (this plan)' * (count == scenario.switches)}" for count in counts],
        ),
        Column(
            parts.cost_head(plan), "number", [scenario.measure.format(each.cost) for each in plans], unit=unit
        ),
        Column(scenario.reword("Last switch saves"), "number", saved, unit=unit),
    ]
    savings, paybacks = returns.against_today(sweep, plans)
    if savings:
        texts = ["–" if saving is None else scenario.measure.format(saving) for saving in savings]
        columns.append(Column(returns.SAVING, "number", texts, unit=unit))
    if paybacks:
        columns.append(Column(returns.PAYBACK, "number", [text or "–" for text in paybacks]))
    columns.append(Column("Average distance", "number", averages, unit=scenario.units or "units"))
    if within and not np.isnan(share_within(plan, within)):
        shares = [format_share(share_within(each, within)) for each in plans]
        columns.append(Column(f"Load within {style.format_distance(within, scenario)}", "number", shares))
    gaps = ["–" if each.gap is None else format_gap(each.gap) for each in plans]
    columns.append(Column("Proven within", "number", gaps))
    cut = parts.cut_note(len(plans), len(sweep.plans), "number", "nearest to this plan's")
    return Table("numbers", "", columns, f"Averages and shares go by each site's load. {cut}")


def demand_section(plan: Plan, study: DemandStudy) -> Section:
    method = plan.scenario.reword(
        "In each sample, every site's demand went up or down by its own random share. The loss is what these "
        "switches, kept where they are, cost more than ones placed for that demand. Samples are not a proof."
    )
    labels, values, notes = zip(*findings.loss_figures(plan, study), strict=True)
    columns = [
        Column("Over the samples", "text", labels),
        Column("", "number", values),
        Column("", "text", notes),
    ]
    return Section([" ".join(findings.demand_finding(plan, study)), method], [Table("losses", "", columns)])
