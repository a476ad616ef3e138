"""What every way of placing switches is given, and what it hands back."""

from dataclasses import dataclass, replace
from typing import Self

from solver.runtime.arrays import Watcher
from starsite.model.checks import Floats, Indices


@dataclass(frozen=True, slots=True)
class Pace:
    """How hard to try."""

    watch: Watcher = lambda _: None
    time_limit: float | None = None
    thoroughness: float = 1.0  # scales the default effort
    any_will_do: bool = False  # stop at the first layout that meets the rules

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


@dataclass(frozen=True, slots=True, eq=False)
class Found:
    positions: Floats  # like the sites', existing switches first
    owner: Indices  # each site's switch
    exact: bool = False  # the method itself proves that no plan is cheaper
    warnings: tuple[str, ...] = ()
    backup: Indices | None = None  # each site's second switch, or -1
    listed: Indices | None = None  # each new switch's row among the listed places
    trunks: Indices | None = None  # pairs of switches
    legal: bool = True  # otherwise this is the layout that came nearest to meeting the rules
    impossible: bool = False  # it is proven that none does
