"""Today's network, which a plan is compared with, and what leaving it costs."""

from dataclasses import dataclass

from starsite.model.checks import check_number
from starsite.model.rules.locations import Locations


@dataclass(frozen=True, slots=True)
class Baseline:
    """It bears on neither the plan nor its cost. The two costs are paid once."""

    today: Locations | None = None
    move_cost: float = 0.0  # for each link that ends at another place than today
    opening_cost: float = 0.0  # for each switch at a place that has none today

    def __post_init__(self) -> None:
        check_number("The cost of moving a link", self.move_cost)
        check_number("The opening cost", self.opening_cost)
