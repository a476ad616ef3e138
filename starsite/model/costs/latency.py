"""An estimate of a link's round trip, from its direct distance. docs/model.md gives its source."""

from dataclasses import dataclass

from starsite.model.checks import Floats, check_number


@dataclass(frozen=True, slots=True)
class Latency:
    """In milliseconds."""

    latency_fixed: float = 13.0
    latency_per_1000km: float = 18.0

    def __post_init__(self) -> None:
        check_number("The fixed latency", self.latency_fixed)
        check_number("The latency per 1,000 km", self.latency_per_1000km, above=True)

    def round_trips(self, meters: Floats) -> Floats:
        return self.latency_fixed + self.latency_per_1000km * meters / 1e6

    def meters_within(self, round_trip: float) -> float:
        return (round_trip - self.latency_fixed) / self.latency_per_1000km * 1e6
