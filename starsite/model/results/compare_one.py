"""Published methods for one switch, run side by side on the same sites."""

from dataclasses import dataclass

from starsite.model.checks import Floats
from starsite.model.plan import Plan
from starsite.model.results.surface import Surface


@dataclass(frozen=True, slots=True, eq=False)
class Run:
    title: str
    path: Floats  # the start and every iterate, placed as on the surface
    costs: Floats  # at each of them
    miss: float  # the distance from its end to the best position
    converged: bool
    seconds: float

    @property
    def iterations(self) -> int:
        return len(self.path) - 1


@dataclass(frozen=True, slots=True, eq=False)
class OneSwitchComparison:
    plan: Plan  # the default method's answer
    surface: Surface
    runs: dict[str, Run]
    seconds: float | None = None  # that the default method takes on the same plane
