"""Advice on a plan, remembered so that a page which runs again does not work it out again."""

import math
from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

from starsite.figures.map import cost_layers as cost_map
from starsite.figures.style import format_count
from starsite.model.facility import DEFAULT_FACILITY, reword
from starsite.model.formatting import format_share
from starsite.model.plan import Network, Plan
from starsite.planning.evaluate.warnings import close_backups
from starsite.planning.whatif import alternatives
from starsite.ui.state.planner import Status

Options = ParamSpec("Options")
Answer = TypeVar("Answer")

_ANSWERS_FOR_A_PLAN = 4
_APART = 0.2  # of the mean link; well beyond what counts as close


def remembered(
    work: Callable[Concatenate[Plan, Options], Answer],
) -> Callable[Concatenate[Plan, Options], Answer]:
    """Keep answers with the plan's network: they outlast each step of its proof, and go when it goes.

    An answer must not hold the network, or neither would ever be freed.
    """
    kept: WeakKeyDictionary[Network, dict[Any, Answer]] = WeakKeyDictionary()

    def recall(plan: Plan, /, *args: Options.args, **kwargs: Options.kwargs) -> Answer:
        answers, asked = kept.get(plan.network, {}), (plan.scenario, args, *kwargs.items())
        if asked not in answers:
            recent = list(answers.items())[1 - _ANSWERS_FOR_A_PLAN :]
            answers = kept[plan.network] = dict([*recent, (asked, work(plan, *args, **kwargs))])
        return answers[asked]

    return recall


gravity_cost = remembered(alternatives.gravity_cost)
best_cities = remembered(alternatives.best_cities)
cost_layers = remembered(cost_map.cost_layers)
gravity_layers = remembered(cost_map.gravity_layers)


@remembered
def separation_to_try(plan: Plan) -> float | None:
    """A round distance to start from, when some site's two switches have fallen together."""
    least = _APART * float(plan.network.links.distance.mean())
    if not (least and close_backups(plan.scenario, plan.network).any()):
        return None
    decade = 10.0 ** math.floor(math.log10(least))
    return next(step * decade for step in (1, 2, 5, 10) if step * decade >= least)


def describe_pins(count: int, status: Status, facility: str = DEFAULT_FACILITY) -> str:
    """What the pinned switches cost against the plan in which all are free."""
    pins = reword(format_count(count, "pinned switch"), facility)
    if status.plan is None or status.unpinned is None:
        return pins
    extra = status.plan.cost - status.unpinned.cost
    if extra <= 1e-9 * status.plan.cost:
        return f"{pins}, at no extra cost"
    share = f" ({format_share(extra / status.unpinned.cost)})" if status.unpinned.cost else ""
    return f"{pins}: {status.plan.scenario.measure.describe(extra)}{share} more than the best plan"
