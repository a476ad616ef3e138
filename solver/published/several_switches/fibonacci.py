"""Veroy's (1989) search for the least value of a periodic sequence that rises once and falls once."""

import math
from collections.abc import Callable


def fibonacci_search(value: Callable[[int], float], period: int) -> dict[int, float]:
    """The places probed, in order, with their values. Of a bimodal sequence, the least is among them.

    The letters are those of the thesis's section 5.2, with places counted from 0.
    """
    probes: dict[int, float] = {}
    shorter, whole = 1, 1
    while whole < period:
        shorter, whole = whole, shorter + whole

    def probe(place: int) -> float:
        if place % period not in probes:
            probes[place % period] = value(place % period)
        return probes[place % period]

    if probe(0) >= probe(shorter):
        a, real = 0, range(period)
    else:
        a, real = shorter - whole, range(shorter - period + 1, shorter + 1)
    z, left, right = a + whole, a + whole - shorter, a + shorter

    def e(place: int) -> float:
        # Fictitious places fill the period up to a Fibonacci number. The thesis gives them the value of the
        # worse first probe, which can lead the search away from the least when the first two are equal.
        return probe(place) if place in real else math.inf

    while z - a > 1:
        if e(left) >= e(right):
            a, left, right = left, right, 2 * left - a
        else:
            z, right, left = right, left, 2 * right - z
    return probes
