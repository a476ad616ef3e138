"""The values of `--method`, and which problems each one fits."""

import math
from dataclasses import dataclass

from starsite.model.errors import InputError
from starsite.model.facility import DEFAULT_FACILITY, reword
from starsite.model.rules.catalog import Rule, labels

_ANY_COST = frozenset({"power", "norm", "minimax"})


@dataclass(frozen=True, slots=True)
class Method:
    title: str
    fewest: int = 1  # switches
    most: float = 1
    costs: frozenset[str] = frozenset()  # the cost models that it takes besides the plain one
    default: bool = False  # only the defaults plan under rules


METHODS = {
    "newton": Method("Newton", costs=_ANY_COST, default=True),
    "weiszfeld": Method("Weiszfeld", costs=frozenset({"power", "norm"})),
    "feedback": Method("Feedback"),
    "relaxed": Method("Constant step"),
    "aitken": Method("Aitken"),
    "bracketing": Method("Newton bracketing"),
    "relocate": Method("Relocate and repair", 1, math.inf, _ANY_COST, default=True),
    "cooper": Method("Cooper", 2, math.inf),
    "drezner": Method("Drezner", 2, 2),
    "rotation": Method("Rotation", 2, 2, frozenset({"power", "norm"})),
    "fibonacci": Method("Rotation with Fibonacci search", 2, 2, frozenset({"power", "norm"})),
    "probabilistic": Method("Probabilistic", 2, math.inf),
}


def check_method(
    name: str,
    switches: int,
    costs: frozenset[str],
    rules: tuple[Rule, ...] = (),
    facility: str = DEFAULT_FACILITY,
) -> None:
    """Refuse a method that does not fit this number of switches, these cost models or these rules."""
    method = METHODS[name]
    if not method.fewest <= switches <= method.most:
        places = {1: "one switch", 2: "exactly two switches"}.get(
            int(min(method.most, 3)), "two switches or more"
        )
        reason = f"places {places}, not {switches}"
    elif unfit := sorted(costs - method.costs):
        reason = f"does not work with {' or '.join(unfit)}"
    elif rules and not method.default:
        reason = f"does not work with {labels(rules, ' or ')}"
    else:
        return
    fitting = [
        other
        for other, fit in METHODS.items()
        if fit.fewest <= switches <= fit.most and costs <= fit.costs and (fit.default or not rules)
    ]
    raise InputError(f"The method {name} {reword(reason, facility)}. These fit: {', '.join(fitting)}.")
