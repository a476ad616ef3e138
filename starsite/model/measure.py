"""What a cost is counted in, and how it is written."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Measure:
    name: str  # "dollars a month", or such as "weight-miles"
    money: bool = False
