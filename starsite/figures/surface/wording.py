"""The words for a switch at another position. All of it is plain text."""

from collections.abc import Sequence

from starsite.figures.map.captions import describe_extra
from starsite.model.formatting import format_share
from starsite.model.plan import Plan
from starsite.model.results.surface import Objection, PricedPosition
from starsite.model.scenario import Scenario


def describe_objections(scenario: Scenario, objections: Sequence[Objection]) -> str:
    """As in: In a no-build zone, and beyond the reach of some of its sites."""
    words = scenario.reword(", and ".join(objection.value for objection in objections))
    return words[:1].upper() + words[1:]


def describe_change(plan: Plan, cost: float) -> str:
    """A total beside the plan's, as in: $120 a month more (2.1%)."""
    extra = cost - plan.cost
    words = describe_extra(plan, extra)
    if abs(extra) <= 1e-9 * plan.cost:
        return words.capitalize()
    return f"{words} ({format_share(abs(extra) / plan.cost)})" if plan.cost else words


def describe_trial(plan: Plan, trial: PricedPosition) -> list[str]:
    """A place that the rules bar is given no price, so that it cannot look like an offer."""
    if trial.objections:
        return ["Not allowed", describe_objections(plan.scenario, trial.objections)]
    return [describe_change(plan, trial.cost), f"Total {plan.scenario.measure.describe(trial.cost)}"]


def short_extra(plan: Plan, extra: float) -> str:
    """As in: +$120."""
    amount = plan.scenario.measure.format(abs(extra) if abs(extra) > 1e-9 * plan.cost else 0.0)
    return ("−" if extra < -1e-9 * plan.cost else "+") + amount
