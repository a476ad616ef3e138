"""What a visitor has chosen and found on the Scenarios page. None of it is in the undo history."""

from dataclasses import dataclass, field

from starsite.model.plan import Plan
from starsite.model.results.studies import ComparedPlans, DemandStudy, Failure, Sweep
from starsite.ui.scenarios.runner import Runner


@dataclass(eq=False)
class ScenariosPageState:
    fewest: int = 1
    most: int = 1
    range_for: str = ""  # the opening of the sites that the range is for
    range_chosen: bool = False  # by the visitor, and so it no longer follows the plan
    within: float | None = None  # the distance for which each number's share of the load is given
    baseline: str = ""
    alternative: str = ""
    compared: ComparedPlans | None = None  # the last comparison that was on screen
    spread: int = 20  # percent
    samples: int = 50
    sweep: Runner[Sweep] = field(default_factory=Runner)
    existing: Runner[Plan] = field(default_factory=Runner)
    failures: Runner[list[Failure]] = field(default_factory=Runner)
    demand: Runner[DemandStudy] = field(default_factory=Runner)
