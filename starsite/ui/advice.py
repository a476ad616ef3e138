"""Advice on a plan, remembered so that a page which runs again does not work it out again."""

from functools import lru_cache

from starsite.figures.style import describe_cost, format_count, format_share
from starsite.planning import advice, regions
from starsite.ui.planner import Status

_PLANS_REMEMBERED = 8

gravity_cost = lru_cache(_PLANS_REMEMBERED)(advice.gravity_cost)
cheapest_cities = lru_cache(_PLANS_REMEMBERED)(advice.cheapest_cities)
near_best_regions = lru_cache(_PLANS_REMEMBERED)(regions.near_best_regions)


def describe_pins(count: int, status: Status) -> str:
    """What the pinned switches cost against the plan in which all are free."""
    pins = format_count(count, "pinned switch")
    if status.plan is None or status.unpinned is None:
        return pins
    extra = status.plan.cost - status.unpinned.cost
    if extra <= 1e-9 * status.plan.cost:
        return f"{pins}, at no extra cost"
    share = f" ({format_share(extra / status.unpinned.cost)})" if status.unpinned.cost else ""
    return f"{pins}: {describe_cost(extra, status.plan.scenario)}{share} more than the best plan"
