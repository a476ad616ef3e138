"""The allowance for rounding between a lower bound and a cost."""

_ROUNDING = 1e-9  # of the cost


def trim_rounding(bound: float, cost: float, allowance: float = 0.0) -> float:
    """The bound, lowered to the cost if only rounding puts it above. A false bound is returned as it is.

    `allowance` is a further amount of cost that the caller knows rounding to account for.
    """
    return cost if cost < bound <= cost * (1 + _ROUNDING) + allowance else bound
