"""What studies of a plan find: other numbers of switches, failures, uncertain demand, and another plan."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from starsite.model.checks import Flags, Floats, Indices
from starsite.model.plan import Plan


def log_cost(plan: Plan, less: float = 0.0) -> float:
    """Orders plans whose costs, under a steep power, each have a yardstick of their own."""
    scale = plan.scenario.cost_model.power * math.log(plan.scenario.yardstick)
    return math.log(plan.cost - less) + scale if plan.cost > less else -math.inf


@dataclass(frozen=True, slots=True, eq=False)
class Sweep:
    plans: tuple[Plan, ...]  # by rising number of switches
    skipped: Mapping[int, str]  # the reason for each number that has no plan
    # Under a share to cover: for each number too small for it, the most load that was found within the reach.
    best_shares: Mapping[int, float] = field(default_factory=dict)

    @property
    def cheapest(self) -> Plan:
        """Of equals, the one with the fewest switches."""
        least = min(map(log_cost, self.plans))
        return next(plan for plan in self.plans if log_cost(plan) <= least + 1e-12)

    @property
    def savings(self) -> list[float | None]:
        """Of each plan after the first, over the one before it. None where their measures differ."""
        return [
            before.cost - after.cost if before.scenario.measure.name == after.scenario.measure.name else None
            for before, after in pairwise(self.plans)
        ]


@dataclass(frozen=True, slots=True, eq=False)
class Failure:
    """One switch out of service."""

    switch: int
    cut_off: Indices  # the sites left without a link
    load: float  # theirs
    on_backup: Indices  # the sites that lose one link and stay connected by the other
    rehoming: float | None  # the extra link cost with the other switches serving all; None if there are none
    obstacle: str | None  # why they cannot within the rules. `rehoming` then ignores the rules
    split_switches: Indices  # those that no trunk joins any longer to the backbone's largest part
    split_sites: Indices  # the sites that keep a link, but only to those switches
    split_load: float  # theirs

    @property
    def lost_sites(self) -> int:
        return len(self.cut_off) + len(self.split_sites)

    @property
    def lost_load(self) -> float:
        return self.load + self.split_load


@dataclass(frozen=True, slots=True, eq=False)
class DemandStudy:
    """Plans for many random demands, beside the present plan."""

    spread: float  # each site's demand was drawn evenly within this share of its own
    positions: Floats  # [sample, switch, 2], each switch matched with the present plan's
    shifts: Floats  # [sample, switch]: how far that is from where it stands
    best: Floats  # each sample's cost with its own plan
    kept: Floats  # and with the present switches; NaN where they cannot meet the rules
    unplanned: int  # samples for which no plan was found at all, and which are left out

    @property
    def losses(self) -> Floats:
        """What keeping the present switches costs extra, in the samples where they can be kept."""
        return (self.kept - self.best)[~np.isnan(self.kept)]


@dataclass(frozen=True, slots=True, eq=False)
class Comparison:
    """Two plans' sites, paired by name and position."""

    rows: Indices  # [pair, 2]: the site's row in the first plan and in the second
    changed: Indices  # the pairs with a link in `moved`
    moved: Flags  # the second plan's links that the first has not, and that would have to be ordered anew
    saving: float | None  # of the second over the first; None when their costs are in different measures


@dataclass(frozen=True, slots=True, eq=False)
class ComparedPlans:
    """Two plans as the user compared them, under the names that they had on screen."""

    first_name: str
    first: Plan
    second_name: str
    second: Plan
    comparison: Comparison
