"""Which plans are made without waiting for the compiler, and what it compiles before anyone asks."""

from collections.abc import Callable
from typing import TypeVar

from solver.runtime.jit import without_waiting
from starsite.model.scenario import Scenario
from starsite.planning.solve.count import most_tried

Result = TypeVar("Result")

# A search makes moves in proportion to sites times switches, and each visits every site and does about as
# much again as 40 sites would. Uncompiled, this much takes up to ten seconds.
_MOVE_OVERHEAD = 40
_MOST_WORK = 10_000


def is_small(scenario: Scenario) -> bool:
    """Whether plain Python is done well before the compiler. On a clock it would find a worse plan."""
    sites = len(scenario.sites)
    work = sites * (sites + _MOVE_OVERHEAD)
    if scenario.search.time_limit is not None or work > _MOST_WORK:
        return False
    return work * (most_tried(scenario) if scenario.auto else scenario.switches) <= _MOST_WORK


def promptly(scenario: Scenario, work: Callable[[], Result]) -> Result:
    """Do the work on a scenario, and if that is small, without waiting for the compiler."""
    return without_waiting(work, "starsite.planning.warm_up") if is_small(scenario) else work()
