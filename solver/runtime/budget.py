"""A meter of a search's work: counted in steps, which is repeatable, or on a clock."""

import math
import time

from solver.runtime.arrays import Watcher

LONGEST_ROUND = 1.6e8  # work between two chances to be stopped: about half a second


class WorkMeter:
    """Counts the work done against an allowance or a time limit, and reports the progress."""

    def __init__(self, work: float, time_limit: float | None = None, watch: Watcher | None = None) -> None:
        self._work, self._time_limit, self._watch = work, time_limit, watch
        self._began = time.perf_counter()
        self._done = 0.0
        self._seconds = 0.0  # spent on counted work, to learn the speed from
        self._mark = self._began

    @property
    def used(self) -> float:
        """The share that is gone. Asking also tells the watcher, which may end the work by raising."""
        self._mark = time.perf_counter()
        share = self._done / self._work if self._time_limit is None else self._elapsed / self._time_limit
        if self._watch is not None:
            self._watch(min(share, 1.0))
        return share

    @property
    def total(self) -> float:
        """All the work there is room for. On a clock this is an estimate, from a usual speed at first."""
        if self._time_limit is None:
            return self._work
        return self._time_limit * (self._done / self._seconds if self._seconds else 1.5e8)

    @property
    def seconds_left(self) -> float:
        """Infinite without a time limit."""
        return math.inf if self._time_limit is None else max(self._time_limit - self._elapsed, 0.01)

    @property
    def overdue(self) -> bool:
        return self.used >= 1 and self._time_limit is not None

    def spend(self, work: float) -> None:
        """Count work that was done since `used` was last asked, or since the last count."""
        began, self._mark = self._mark, time.perf_counter()
        self._done += work
        self._seconds += self._mark - began

    @property
    def _elapsed(self) -> float:
        return time.perf_counter() - self._began
