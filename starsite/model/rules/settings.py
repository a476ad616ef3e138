"""What a plan must respect besides being cheap, and what switches and trunks cost."""

from dataclasses import dataclass

import numpy as np

from starsite.model.checks import Floats, check_choice, check_flag, check_number
from starsite.model.errors import InputError
from starsite.model.rules.catalog import Rule
from starsite.model.rules.locations import TERMS, Locations, Zone

BACKBONE_SHAPES = ("tree", "ring")

# A limit counts as kept within this share of it, which is rounding and no more.
LENIENCE = 2e-8


@dataclass(frozen=True, slots=True)
class Rules:
    """Distances, and prices per distance, are in the scenario's units."""

    # Switches that stay where they are. They come first among a plan's switches, under these names.
    existing: Locations | None = None
    dual_home: bool = False
    min_separation: float = 0.0
    candidates: Locations | None = None
    min_population: float | None = None
    avoid: tuple[Zone, ...] = ()
    on_land: bool = False
    capacity: float | None = None
    max_distance: float | None = None
    switch_cost: float = 0.0
    load_cost: float = 0.0
    backbone: float | None = None  # the price of a trunk per unit of distance
    backbone_shape: str = "tree"
    metros: bool = False
    max_latency: float | None = None  # milliseconds
    cover: float = 1.0  # the share of the load that must be within the reach and the latency limit

    def __post_init__(self) -> None:
        object.__setattr__(self, "avoid", tuple(self.avoid))
        check_flag("Dual homing", self.dual_home)
        check_flag("On land", self.on_land)
        check_number("The share to cover", self.cover, above=True)
        if self.cover > 1:
            raise InputError(f"The share to cover is a fraction up to 1, such as 0.95, not {self.cover!r}.")
        check_flag("Metros", self.metros)
        check_number("The minimum separation", self.min_separation)
        check_number("The switch cost", self.switch_cost)
        check_number("The load cost", self.load_cost)
        check_choice("The backbone's shape", self.backbone_shape, BACKBONE_SHAPES)
        for label, value, above in (
            ("The smallest population", self.min_population, False),
            ("The capacity", self.capacity, True),
            ("The longest link", self.max_distance, True),
            ("The longest round trip", self.max_latency, True),
            ("The backbone's price", self.backbone, False),
        ):
            if value is not None:
                check_number(label, value, above=above)

    def terms_of(self, locations: Locations | None) -> Floats:
        """Rows of capacity, switch cost and load cost: one for each location, or one for anywhere else."""
        usual = np.array([[self.capacity or np.inf, self.switch_cost, self.load_cost]], dtype=float)
        if locations is None:
            return usual
        own = np.column_stack([getattr(locations, name) for name in TERMS])
        return np.where(np.isnan(own), usual, own)

    @property
    def all_terms(self) -> Floats:
        """The rows of `terms_of` for anywhere, the existing switches and the candidates together."""
        return np.vstack([self.terms_of(each) for each in (None, self.existing, self.candidates)])

    @property
    def load_costs_differ(self) -> bool:
        """Whether a site's nearest switch may not be its cheapest."""
        return bool(np.ptp(self.all_terms[:, 2]))

    @property
    def in_force(self) -> tuple[Rule, ...]:
        capacity, switch_cost, load_cost = self.all_terms.T
        chosen = {
            Rule.EXISTING: self.existing,
            Rule.DUAL_HOME: self.dual_home,
            Rule.SEPARATION: self.min_separation,
            Rule.CANDIDATES: self.candidates is not None,
            Rule.POPULATION: self.min_population is not None,
            Rule.METROS: self.metros,
            Rule.ZONES: self.avoid,
            Rule.ON_LAND: self.on_land,
            Rule.CAPACITY: np.isfinite(capacity).any(),
            Rule.REACH: self.max_distance,
            Rule.LATENCY: self.max_latency,
            Rule.COVER: self.cover < 1,
            Rule.SWITCH_COST: switch_cost.any(),
            Rule.LOAD_COST: load_cost.any(),
            Rule.BACKBONE: self.backbone is not None,
        }
        return tuple(rule for rule, value in chosen.items() if value)
