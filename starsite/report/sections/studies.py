"""The sections that defend the decision: other numbers of switches, today's network, uncertain demand."""

import numpy as np

from starsite.figures import style
from starsite.figures.studies import findings, returns
from starsite.model.formatting import format_gap, format_share
from starsite.model.plan import Plan
from starsite.model.results.coverage import mean_distance, share_within
from starsite.model.results.studies import DemandStudy, Sweep
from starsite.planning.studies.comparison import compare
from starsite.report import parts
from starsite.report.parts import Column, Section, Table


def number_section(plan: Plan, sweep: Sweep, within: float | None) -> Section:
    fewest, most = sweep.plans[0].scenario.switches, sweep.plans[-1].scenario.switches
    tried = f"Only the numbers from {fewest} to {most} are compared here."
    paragraphs = [_neighbors(plan, sweep), f"{tried} {returns.sweep_finding(sweep)}"]
    if returns.switches_are_free(sweep):
        paragraphs[-1] += (
            " No cost was given for a switch, so more switches always come out cheaper. A switch pays for "
            "itself if it costs less than it saves."
        )
    if sweep.skipped:
        numbers = parts.in_prose([str(count) for count in sweep.skipped])
        paragraphs.append(f"No plan was found with these numbers of switches: {numbers}.")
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
    columns = [
        Column(
            "Switches",
            "text",
            [f"{count}{' (this plan)' * (count == scenario.switches)}" for count in counts],
        ),
        Column(_cost_head(plan), "number", [scenario.measure.format(each.cost) for each in plans], unit=unit),
        Column("Last switch saves", "number", saved, unit=unit),
        parts.amount_column(
            "Average distance", np.array([mean_distance(each) for each in plans]), scenario.units or "units"
        ),
    ]
    if within and not np.isnan(share_within(plan, within)):
        shares = [format_share(share_within(each, within)) for each in plans]
        columns.append(Column(f"Load within {style.format_distance(within, scenario)}", "number", shares))
    gaps = ["–" if each.gap is None else format_gap(each.gap) for each in plans]
    columns.append(Column("Proven within", "number", gaps))
    cut = parts.cut_note(len(plans), len(sweep.plans), "number", "nearest to this plan's")
    return Table("numbers", "", columns, f"Averages and shares go by each site's weight or bandwidth. {cut}")


def _cost_head(plan: Plan) -> str:
    return "Dearest link" if plan.scenario.cost_model.minimax else "Total cost"


def today_section(plan: Plan, today: Plan) -> Section:
    comparison, scenario = compare(today, plan), plan.scenario
    existing = "existing switch" if today.scenario.switches == 1 else "existing switches"
    saving = findings.saving_finding("today's network", "this plan", today, plan, comparison.saving)
    paragraphs = [
        f"{saving} Today's network is the same sites, linked at the same prices to the {existing} alone. "
        f"Sites that change switch: {len(comparison.changed):,} of {len(comparison.rows):,}. "
        "The cost of making the change is not counted.",
        *(f"About today's network: {warning}" for warning in today.warnings if warning not in plan.warnings),
    ]
    if comparison.saving is None:
        return Section(paragraphs)
    costs = np.array([today.cost, plan.cost])
    columns = [
        Column("", "text", ["Today's network", "This plan"], "Saving"),
        parts.cost_column(_cost_head(plan), costs, scenario.measure, comparison.saving),
    ]
    if (annual := scenario.measure.annual) and not scenario.cost_model.minimax:
        periods = scenario.measure.period.per_year
        columns.append(parts.cost_column("Total cost", periods * costs, annual, periods * comparison.saving))
    return Section(paragraphs, [Table("saving", "", columns)])


def demand_section(plan: Plan, study: DemandStudy) -> Section:
    method = (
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
