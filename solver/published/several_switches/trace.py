"""The trace of a published method's run."""

import math
import time

from solver.runtime.arrays import Points, Watcher


class Trace:
    """The iterates, counts and bound of one run, with its deadline."""

    def __init__(self, time_limit: float | None = None, watch: Watcher | None = None) -> None:
        self.path: list[Points] = []  # the switches each time that they moved; the last are the answer
        self.splits = 0  # splits by a line whose switches were placed
        self.rounds = 0  # of assigning and placing
        self.lower_bound: float | None = None
        self.cut_short = False
        self._deadline = math.inf if time_limit is None else time.perf_counter() + time_limit
        self._watch = watch
        self._share = 0.0

    def goes_on(self, share: float) -> bool:
        """Whether there is time for more. Asking tells the watcher, which may end the work by raising."""
        self._share = max(self._share, share)
        if self._watch is not None:
            self._watch(self._share)
        self.cut_short |= bool(self.path) and time.perf_counter() > self._deadline
        return not self.cut_short

    def step(self, switches: Points) -> None:
        """Record the switches after a round."""
        self.rounds += 1
        self.path.append(switches.copy())
