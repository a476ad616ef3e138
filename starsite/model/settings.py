"""The settings of a scenario that say how links are priced, and how the search runs."""

import math
from dataclasses import dataclass

from starsite.model.checks import (
    check_choice,
    check_flag,
    check_number,
    check_whole,
)
from starsite.model.costs.currency import PERIODS, currency_of
from starsite.model.costs.tariff import DEFAULT_TARIFF, METERS_PER_UNIT, Tariff
from starsite.model.errors import InputError
from starsite.model.methods import METHODS
from starsite.model.metrics import METRICS

HIGHEST_POWER = 1000
STEEP_POWER = 4  # above this, the farthest sites all but decide the cost


@dataclass(frozen=True, slots=True)
class CostModel:
    distance: str | None = None  # None takes the one that suits the sites
    units: str = "mi"
    tariff: Tariff = DEFAULT_TARIFF
    power: float = 1.0
    norm: float = 2.0
    minimax: bool = False
    circuity: float = 1.0  # a link's route is this many times its straight length
    billed_miles: bool = False  # V&H mileage is rounded up as carriers do
    rate: float | None = None  # money for a unit of weight over a unit of distance, for sites without a tier
    currency: str | None = None  # None takes the one that the prices show, or else USD
    period: str = "month"  # of the total, of the weights, and of every cost but the tariff's

    def __post_init__(self) -> None:
        if self.distance is not None:
            check_choice("The distance", self.distance, METRICS)
        check_choice("The units", self.units, METERS_PER_UNIT)
        check_number("The power", self.power, above=True)
        if self.power > HIGHEST_POWER:
            raise InputError(f"The power can be at most {HIGHEST_POWER:,}. Beyond that, use minimax.")
        check_number("The norm", self.norm, 1)
        check_number("The circuity", self.circuity, 1)
        check_choice("The period", self.period, PERIODS)
        if self.rate is not None:
            check_number("The rate", self.rate, above=True)
        if self.currency is not None:
            object.__setattr__(self, "currency", currency_of(self.currency).code)
        check_flag("Billed miles", self.billed_miles)
        check_flag("Minimax", self.minimax)
        if self.minimax and self.power != 1:
            raise InputError(
                "Minimax is already the limit of high powers, so it takes no power. Use one or the other."
            )

    @property
    def exponent(self) -> float:
        """The power, which minimax takes to infinity."""
        return math.inf if self.minimax else float(self.power)

    @property
    def root(self) -> float:
        """A surface shows this root of the cost. Under a steep power the cost itself is a sheer wall."""
        return self.power if self.power > STEEP_POWER else 1.0

    @property
    def variations(self) -> frozenset[str]:
        """The ways in which the cost is not the plain sum of rate times straight distance."""
        chosen = {"power": self.power != 1, "norm": self.norm != 2, "minimax": self.minimax}
        return frozenset(name for name, differs in chosen.items() if differs)


@dataclass(frozen=True, slots=True)
class Search:
    seed: int = 0
    time_limit: float | None = None  # seconds; None counts the effort in steps, which is repeatable
    gap: float = 0.001
    proof: bool = True
    method: str | None = None  # None takes newton for one switch and relocate for more

    def __post_init__(self) -> None:
        check_flag("Proof", self.proof)
        if self.method is not None:
            check_choice("The method", self.method, METHODS)
        check_whole("The seed", self.seed, 0)
        if self.time_limit is not None:
            check_number("The time limit", self.time_limit, above=True)
        check_number("The gap", self.gap)
        if self.gap >= 1:
            raise InputError(f"The gap is a fraction under 1, such as 0.001 for 0.1%, not {self.gap!r}.")
