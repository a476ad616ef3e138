"""A whole problem: the sites, and every setting that bears on the plan."""

import math
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

from starsite.model.checks import (
    Flags,
    Floats,
    check_choice,
    check_flag,
    check_number,
    check_whole,
    refuse_any,
)
from starsite.model.errors import InputError
from starsite.model.measure import Measure
from starsite.model.methods import METHODS
from starsite.model.metrics import METRICS, default_metric
from starsite.model.metrics.base import Metric
from starsite.model.rules.catalog import Rule
from starsite.model.rules.settings import Rules
from starsite.model.sites import Sites
from starsite.model.tariff import DEFAULT_TARIFF, METERS_PER_UNIT, Tariff, Tier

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

    def __post_init__(self) -> None:
        if self.distance is not None:
            check_choice("The distance", self.distance, METRICS)
        check_choice("The units", self.units, METERS_PER_UNIT)
        check_number("The power", self.power, above=True)
        if self.power > HIGHEST_POWER:
            raise InputError(f"The power can be at most {HIGHEST_POWER:,}. Beyond that, use minimax.")
        check_number("The norm", self.norm, 1)
        check_number("The circuity", self.circuity, 1)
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


@dataclass(frozen=True, slots=True, eq=False)
class Scenario:
    """Each setting is checked here. Whether there are enough sites is left to planning, so that a
    scenario can be built up one click at a time."""

    sites: Sites
    switches: int = 1
    cost_model: CostModel = field(default_factory=CostModel)
    search: Search = field(default_factory=Search)
    rules: Rules = field(default_factory=Rules)
    auto: bool = False  # planning chooses the number of switches
    # Lengths are divided by this before a power, where the cost would otherwise be beyond any number.
    yardstick: float = 1.0
    demand: Floats | None = None  # in a study of uncertain demand, a factor on each site's cost and load

    def __post_init__(self) -> None:
        check_whole("The number of switches", self.switches, 1)
        self._check_distance()
        self._check_places()
        self._check_tiers()

    def with_options(self, **options: Any) -> Self:
        """A copy with these changes. An option is a field of the scenario or of one of its groups.

        `switches` may be "auto".
        """
        changes: dict[str, Any] = {
            name: options.pop(name) for name in ("sites", "switches") if name in options
        }
        if "switches" in changes:
            changes["auto"] = isinstance(changes["switches"], str) and changes["switches"] == "auto"
            changes["switches"] = self.switches if changes["auto"] else changes["switches"]
        for name in ("cost_model", "search", "rules"):
            group = getattr(self, name)
            own = {item.name: options.pop(item.name) for item in fields(group) if item.name in options}
            changes[name] = replace(group, **own) if own else group
        if options:
            raise TypeError(f"Unknown option: {', '.join(options)}")
        return replace(self, **changes, yardstick=1.0)

    @property
    def metric(self) -> Metric:
        model = self.cost_model
        kind = default_metric(self.sites) if model.distance is None else METRICS[model.distance]
        return kind(model.units, model.norm)

    @property
    def units(self) -> str | None:
        """None on a plane, where distances are in the file's own units."""
        return self.cost_model.units if self.sites.geographic else None

    @property
    def measure(self) -> Measure:
        power = self.cost_model.power
        if self.sites.tiered.any() and power == 1:
            return Measure.of_money()
        unit = {"mi": "miles", "km": "km", None: "units"}[self.units]
        if self.yardstick != 1:
            return Measure(f"weight × (length / {self.yardstick:g} {unit})^{power:g}")
        return Measure(f"weight-{unit}" if power == 1 else f"weight × {unit}^{power:g}")

    @property
    def existing_count(self) -> int:
        return 0 if self.rules.existing is None else len(self.rules.existing)

    @property
    def dual(self) -> Flags:
        """The sites that link to two different switches."""
        return self.sites.redundant & self.rules.dual_home

    @property
    def tiers_in_use(self) -> tuple[Tier, ...]:
        return tuple(tier for tier in self.cost_model.tariff.tiers if (self.sites.tiers == tier.name).any())

    @property
    def tariff_features(self) -> tuple[Rule, ...]:
        """What the sites are charged by, other than one price per distance."""
        tiers = [tier for tier in self.cost_model.tariff.tiers if tier.fixed or tier.bands]
        used = [tier for tier in tiers if (self.sites.tiers == tier.name).any()]
        chosen = {
            Rule.FIXED_CHARGES: any(tier.fixed for tier in used),
            Rule.MILEAGE_BANDS: any(tier.bands for tier in used),
        }
        return tuple(rule for rule, present in chosen.items() if present)

    @property
    def in_force(self) -> tuple[Rule, ...]:
        """Every rule that is set: among `rules`, in the cost model, by the tariff, or as `-k auto`."""
        model = self.cost_model
        others = {
            Rule.CIRCUITY: model.circuity != 1,
            Rule.BILLED_MILES: model.billed_miles,
            **dict.fromkeys(self.tariff_features, True),
            Rule.AUTO: self.auto,
        }
        return (*self.rules.in_force, *(rule for rule, is_set in others.items() if is_set))

    @property
    def seeks_cheapest(self) -> bool:
        """Whether an automatic number of switches is the cheapest, as opposed to the fewest that will do."""
        in_force = self.rules.in_force
        return Rule.SWITCH_COST in in_force or not {Rule.CAPACITY, Rule.REACH} & {*in_force}

    def distance_words(self, distance: float) -> str:
        return f"{distance:,.6g} {self.units or 'units'}"

    def _check_distance(self) -> None:
        sites, metric = self.sites, self.metric
        if sites.geographic and not metric.geographic:
            fitting = " or ".join(name for name, kind in METRICS.items() if kind.geographic)
            raise InputError(
                f"{metric.name.capitalize()} distance needs x and y, but these sites are on the Earth. "
                f"Use {fitting}."
            )
        if metric.geographic and not sites.geographic:
            raise InputError(f"The {metric.name} distance needs sites on the Earth, but these have x and y.")
        if sites.geographic and self.cost_model.norm != 2:
            raise InputError(
                "A norm other than 2 needs sites with x and y, since the Earth has no axes to run along."
            )
        if metric.region:
            cause = f"outside {metric.region}. Use geodesic distance."
            refuse_any("Site", sites.names, ~metric.covers_sites(sites), cause)
        if self.cost_model.billed_miles and not metric.billable:
            raise InputError("Billed miles are those of the V&H grid, so they need the vh distance.")

    def _check_places(self) -> None:
        rules, geographic = self.rules, self.sites.geographic
        if not geographic and (rules.on_land or rules.min_population is not None):
            raise InputError(
                "Building only on land or in large cities needs sites on the Earth, but these have x and y."
            )
        for kind, locations in (("existing switches", rules.existing), ("candidates", rules.candidates)):
            if locations is None:
                continue
            if locations.geographic != geographic:
                raise InputError(f"The sites and the {kind} must both be on the Earth, or both have x and y.")
            if region := self.metric.region:
                cause = f"outside {region}. Use geodesic distance, or other {kind}."
                refuse_any("Location", locations.names, ~self.metric.covers(locations.positions), cause)

    def _check_tiers(self) -> None:
        known = self.cost_model.tariff.names
        for tier in sorted(set(self.sites.tiers) - {"", *known}):
            listed = ", ".join(known)
            cause = f'tier "{tier}" is not in the tariff ({listed}). Correct it, or add it to the tariff.'
            refuse_any("Site", self.sites.names, self.sites.tiers == tier, cause)
