"""How hard an engine or a proof may try."""

from dataclasses import dataclass, replace
from typing import Self

from solver.runtime.arrays import Watcher


@dataclass(frozen=True, slots=True)
class Budget:
    """A share of the default work, or a time limit, and who to tell of the progress."""

    watch: Watcher = lambda _: None
    time_limit: float | None = None
    thoroughness: float = 1.0  # scales the default effort
    first_feasible: bool = False  # stop at the first layout that meets the rules

    @property
    def final(self) -> bool:
        """Whether the slow, exact steps are worth taking."""
        return self.thoroughness >= 1

    def part(self, share: float) -> Self:
        """For a step that takes this share of the effort, and reports no progress of its own."""
        return replace(
            self,
            watch=lambda _: self.watch(0.0),
            time_limit=None if self.time_limit is None else self.time_limit * share,
            thoroughness=self.thoroughness * share,
        )
