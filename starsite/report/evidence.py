"""The optional studies that a report shows beside its plan."""

from typing import NamedTuple

from starsite.model.results.studies import ComparedPlans, DemandStudy, Sweep


class Evidence(NamedTuple):
    """Studies of the very plan that is reported."""

    sweep: Sweep | None = None
    within: float | None = None  # the distance for each number's share of the load; else a round one
    demand: DemandStudy | None = None
    compared: ComparedPlans | None = None  # the two plans that were side by side on screen
