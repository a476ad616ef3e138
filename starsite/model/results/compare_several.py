"""Methods for several switches, run side by side on the same sites.

Longitudes here run on past ±180 to stay in one piece.
"""

from dataclasses import dataclass

from starsite.model.checks import Floats, Indices
from starsite.model.scenario import Scenario


@dataclass(frozen=True, slots=True, eq=False)
class Entry:
    path: Floats  # [step, switch, 2]; the last step is the answer
    allocation: Indices
    cost: float
    exact: bool
    iterations: int | None
    cut_short: bool
    seconds: float


@dataclass(frozen=True, slots=True, eq=False)
class Turns:
    """The rotation's cost after each turn of its line."""

    degrees: Floats
    costs: Floats
    probes: Indices  # the turns that the Fibonacci search looks at, in order


@dataclass(frozen=True, slots=True, eq=False)
class Memberships:
    """What the probabilistic method's switches make of the ground and of the sites."""

    joint_distances: Floats  # [len(y), len(x)]
    probabilities: Floats  # [site, switch]


@dataclass(frozen=True, slots=True, eq=False)
class SeveralComparison:
    scenario: Scenario
    x: Floats  # a grid over the sites
    y: Floats
    sites: Floats
    rates: Floats
    entries: dict[str, Entry]
    refusals: tuple[str, ...]  # why a method that was asked for has no entry
    turns: Turns | None
    memberships: Memberships | None

    @property
    def best(self) -> Entry:
        return min(self.entries.values(), key=lambda entry: entry.cost)
