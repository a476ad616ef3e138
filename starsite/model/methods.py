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
    summary: str  # how it works, in one plain sentence
    fewest: int = 1  # switches
    most: float = 1
    costs: frozenset[str] = frozenset()  # the cost models that it takes besides the plain one
    default: bool = False  # only the defaults plan under rules


METHODS = {
    "newton": Method(
        "Newton",
        "Uses both the slope and the curve of the cost to step almost straight to its lowest point.",
        costs=_ANY_COST,
        default=True,
    ),
    "weiszfeld": Method(
        "Weiszfeld",
        "Moves again and again to the weighted average of the sites, in which nearer sites count for more.",
        costs=frozenset({"power", "norm"}),
    ),
    "feedback": Method(
        "Feedback",
        "Takes Weiszfeld's step, then scales each coordinate once more by the ratio that it just changed by.",
    ),
    "relaxed": Method("Constant step", "Goes in the direction of Weiszfeld's step, but 1.8 times as far."),
    "aitken": Method(
        "Aitken", "Takes two of Weiszfeld's steps, and from how they shrink jumps to where they would end."
    ),
    "bracketing": Method(
        "Newton bracketing",
        "Keeps a high and a low guess of the least cost, and steps downhill toward the cost between them.",
    ),
    "relocate": Method(
        "Relocate and repair",
        "Moves one switch at a time to a new place, lets the others settle, and keeps the moves that save.",
        1,
        math.inf,
        _ANY_COST,
        default=True,
    ),
    "cooper": Method(
        "Cooper",
        "Takes turns at giving each site its nearest switch and moving each switch to suit its sites.",
        2,
        math.inf,
    ),
    "drezner": Method(
        "Drezner",
        "Goes through every way to part the sites by a straight line, and keeps the cheapest.",
        2,
        2,
    ),
    "rotation": Method(
        "Rotation",
        "Turns one dividing line about the best single switch, and improves the cheapest split it meets.",
        2,
        2,
        frozenset({"power", "norm"}),
    ),
    "fibonacci": Method(
        "Rotation with Fibonacci search",
        "Turns the rotation's line too, but tries only a few angles, closing in on the best one.",
        2,
        2,
        frozenset({"power", "norm"}),
    ),
    "probabilistic": Method(
        "Probabilistic",
        "Lets each site pull on every switch, hardest on the nearest, and links it only at the end.",
        2,
        math.inf,
    ),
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
