"""What the lower bound and the gap mean, and what they do not."""

from starsite.figures import style
from starsite.model.formatting import format_gap
from starsite.model.plan import Plan
from starsite.model.scenario import Scenario
from starsite.planning.bounds.prove import why_no_proof
from starsite.report.parts import Column, Section, Share, Table, in_prose

_WIDE_GAP = 0.01
_LIMITS = (
    "The proof is about the sites, prices and rules under Assumptions. It cannot say that those are right, "
    "that demand will stay as it is, or that land, power and carriers are to be had at each place."
)


def is_best(plan: Plan) -> bool:
    return plan.gap is not None and plan.gap < 1e-9  # rounding error


def verdict(plan: Plan) -> str:
    if plan.gap is None:
        return "There is no proof of how near that is to the best possible."
    if is_best(plan):
        return f"It is proven that no plan {_plans_covered(plan.scenario)} does better."
    gap = format_gap(plan.gap)
    words = f"It is proven that no plan {_plans_covered(plan.scenario)} does more than {gap} better."
    if plan.gap >= _WIDE_GAP:
        words += " That is the limit of the proof, not a saving that is known to exist."
    return words


def proof(plan: Plan) -> Section:
    scenario, bound, gap = plan.scenario, plan.lower_bound, plan.gap
    if bound is None or gap is None:
        return Section(
            [
                f"{_why_none(plan)} The plan is the best that the search found. Its cost was worked out "
                "again from its links and it meets every rule, but a cheaper plan may exist."
            ]
        )
    floor = plan.cost if is_best(plan) else scenario.measure.round_down(bound)
    claim = "has a dearest link under" if scenario.cost_model.minimax else "costs less than"
    opening = (
        f"No plan {_plans_covered(scenario)} {claim} {scenario.measure.describe(floor)}. "
        "That figure is a lower bound: it is proven for every such plan, not only for those that were tried."
    )
    if is_best(plan):
        return Section([f"{opening} This plan reaches it, though others may be equally good.", _LIMITS])
    paragraphs = [
        f"{opening} The gap between it and this plan, at most {format_gap(gap)} of the cost, is all "
        "that any further search could save. It does not mean that a cheaper plan exists: this one may "
        "already be the best."
    ]
    if relaxed := plan.relaxed:
        paragraphs.append(
            f"The proof does not fully count {in_prose(relaxed)}. The plan itself does, and the bound still "
            "holds, but the gap may then include a cost that no plan can avoid."
        )
    shares = [Share(1.0, ""), Share(1 - gap, "")]
    costs = [scenario.measure.format(cost) for cost in (plan.cost, floor)]
    columns = [
        Column("", "text", ["This plan", "Lower bound"]),
        Column("Cost", "number", costs, unit=scenario.measure.unit),
        Column("", "share", shares),
    ]
    return Section([*paragraphs, _LIMITS], [Table("bound", "", columns)])


def _plans_covered(scenario: Scenario) -> str:
    """The plans that the bound holds for."""
    any_count = scenario.auto and scenario.seeks_cheapest
    count = "any number of switches" if any_count else style.format_count(scenario.switches, "switch")
    return scenario.reword(f"with {count}{' and the same rules' * bool(scenario.rules.in_force)}")


def _why_none(plan: Plan) -> str:
    if not plan.scenario.search.proof:
        return "The proof was turned off for this plan."
    return why_no_proof(plan) or "No proof had been finished for this plan when the report was made."
