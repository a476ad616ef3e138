"""A whole problem: the sites, and every setting that bears on the plan."""

import math
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

import numpy as np

from starsite.model.baseline import Baseline
from starsite.model.checks import (
    Flags,
    Floats,
    check_whole,
    refuse_any,
)
from starsite.model.costs.currency import PERIODS, USD, currency_of
from starsite.model.costs.latency import Latency
from starsite.model.costs.link_types import link_bandwidth
from starsite.model.costs.measure import Measure
from starsite.model.costs.tariff import DEFAULT_TARIFF, Tariff, Tier
from starsite.model.errors import InputError
from starsite.model.facility import DEFAULT_FACILITY, check_facility, reword
from starsite.model.metrics import METRICS, default_metric
from starsite.model.metrics.base import Metric
from starsite.model.rules.catalog import SERVICE_LIMITS, Rule
from starsite.model.rules.locations import Locations
from starsite.model.rules.settings import Rules
from starsite.model.settings import CostModel, Search
from starsite.model.sites import Sites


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
    baseline: Baseline = field(default_factory=Baseline)
    latency: Latency = field(default_factory=Latency)
    facility: str = DEFAULT_FACILITY  # the noun shown for a switch

    def __post_init__(self) -> None:
        check_facility(self.facility)
        check_whole(self.reword("The number of switches"), self.switches, 1)
        self._check_distance()
        self._check_places()
        self._check_tiers()
        self._check_currency()

    def with_options(self, **options: Any) -> Self:
        """A copy with these changes. An option is a field of the scenario or of one of its groups.

        `switches` may be "auto".
        """
        changes: dict[str, Any] = {
            name: options.pop(name) for name in ("sites", "switches", "facility") if name in options
        }
        if "switches" in changes:
            changes["auto"] = isinstance(changes["switches"], str) and changes["switches"] == "auto"
            changes["switches"] = self.switches if changes["auto"] else changes["switches"]
        for name in ("cost_model", "search", "rules", "baseline", "latency"):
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
    def unpriced(self) -> tuple[str, ...]:
        """The sites' link types that the tariff lacks. Each names a bandwidth."""
        return tuple(name for name in self.sites.tier_names if name not in self.cost_model.tariff.names)

    @property
    def tariff(self) -> Tariff:
        """What links are charged by: the prices for the period, or while any is lacking, the bandwidths."""
        model = self.cost_model
        if not (unpriced := self.unpriced):
            return model.tariff.for_period(model.period)
        speeds = {tier.name: tier.bandwidth for tier in model.tariff.tiers}
        speeds |= {name: link_bandwidth(name) or 0.0 for name in unpriced}
        return Tariff(tuple(Tier(name, speed, speed) for name, speed in speeds.items()), model.units)

    @property
    def priced(self) -> bool:
        """Whether a link's cost for each unit of distance is money."""
        return bool(self.sites.tier_names or self.cost_model.rate) and not self.unpriced

    @property
    def rate(self) -> float:
        """What a unit of weight costs over a unit of distance, in the scenario's measure."""
        return (self.cost_model.rate or 1.0) if self.priced else 1.0

    @property
    def measure(self) -> Measure:
        power, period = self.cost_model.power, PERIODS[self.cost_model.period]
        currency = currency_of(next(iter(self._currencies()), USD.code))
        if self.priced and power == 1:
            return Measure.of_money(currency, period)
        unit = {"mi": "miles", "km": "km", None: "units"}[self.units]
        name = f"weight-{unit}" if power == 1 else f"weight × {unit}^{power:g}"
        if self.yardstick != 1:
            name = f"weight × (length / {self.yardstick:g} {unit})^{power:g}"
        return Measure(name, False, currency, period)

    @property
    def loads(self) -> Floats:
        """What each site's link puts on its switch: its own load, or else its bandwidth or its weight."""
        sites = self.sites
        loads = sites.volumes.copy()
        for tier in self.tiers_in_use:
            chosen = sites.tiers == tier.name
            loads[chosen] = tier.bandwidth * sites.circuits[chosen]
        return np.where(np.isnan(sites.loads), loads, sites.loads) * (
            1.0 if self.demand is None else self.demand
        )

    @property
    def latency_reach(self) -> float:
        """The longest direct distance within the latency limit. Infinite without one."""
        limit = self.rules.max_latency
        return math.inf if limit is None else self.latency.meters_within(limit) / self.metric.meters

    @property
    def reach(self) -> float | None:
        """The longest link within the reach itself and the latency limit, as routed and billed."""
        model, direct = self.cost_model, self.latency_reach
        if model.billed_miles and direct < math.inf:
            direct = math.ceil(direct / self.metric.mile) * self.metric.mile
        longest = min(self.rules.max_distance or math.inf, direct * model.circuity)
        return longest if longest < math.inf else None

    @property
    def strict_reach(self) -> float | None:
        """`reach` if it holds for every link, and None if only for a share of the load."""
        return self.reach if self.rules.cover == 1 else None

    @property
    def reach_words(self) -> str:
        """The limit that `reach` comes from, for a message."""
        far = self.distance_words(self.reach or 0.0)
        if self.reach == self.rules.max_distance:
            return f"the reach of {far}"
        return f"the latency limit of {self.rules.max_latency:g} ms ({far})"

    @property
    def existing_count(self) -> int:
        return 0 if self.rules.existing is None else len(self.rules.existing)

    @property
    def dual(self) -> Flags:
        """The sites that link to two different switches."""
        return self.sites.redundant & self.rules.dual_home

    @property
    def tiers_in_use(self) -> tuple[Tier, ...]:
        return tuple(tier for tier in self.tariff.tiers if tier.name in self.sites.tier_names)

    @property
    def tariff_features(self) -> tuple[Rule, ...]:
        """What the sites are charged by, other than one price per distance."""
        used = self.tiers_in_use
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
        return Rule.SWITCH_COST in in_force or not SERVICE_LIMITS & {*in_force}

    def reword(self, text: str) -> str:
        """Our own text with the facility's noun for "switch". Add the user's text only afterwards."""
        return reword(text, self.facility)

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
        if not geographic and (rules.on_land or rules.metros or rules.min_population is not None):
            raise InputError(
                "Building only on land or in cities needs sites on the Earth, but these have x and y."
            )
        if not geographic and rules.max_latency is not None:
            raise InputError("A latency limit needs sites on the Earth, but these have x and y. Use a reach.")
        for kind, locations in self._lists().items():
            if locations.geographic != geographic:
                raise InputError(f"The sites and the {kind} must both be on the Earth, or both have x and y.")
            if region := self.metric.region:
                cause = f"outside {region}. Use geodesic distance, or other {kind}."
                refuse_any("Location", locations.names, ~self.metric.covers(locations.positions), cause)

    def _lists(self) -> dict[str, Locations]:
        """The lists of places that are given, by what a message calls them."""
        lists = {
            "existing switches": self.rules.existing,
            "candidates": self.rules.candidates,
            "switches of today": self.baseline.today,
        }
        return {self.reword(kind): places for kind, places in lists.items() if places is not None}

    def _check_tiers(self) -> None:
        for tier in sorted(name for name in self.unpriced if link_bandwidth(name) is None):
            listed = ", ".join(self.cost_model.tariff.names)
            cause = f'tier "{tier}" is not in the tariff ({listed}). Correct it, or add it to the tariff.'
            refuse_any("Site", self.sites.names, self.sites.tiers == tier, cause)

    def _currencies(self) -> dict[str, str]:
        """Each currency that is stated, and by what."""
        model, tariff = self.cost_model, self.cost_model.tariff
        stated = [(model.currency, "the chosen currency")]
        # The tariff that nobody chose says nothing until it prices a link.
        if tariff != DEFAULT_TARIFF:
            stated.append((tariff.currency, "the tariff"))
        elif self.sites.tier_names and not self.unpriced:
            stated.append((tariff.currency, "the default tariff"))
        stated += [(places.currency, f"the list of {kind}") for kind, places in self._lists().items()]
        return {code: source for code, source in stated if code is not None}

    def _check_currency(self) -> None:
        if len(stated := self._currencies()) > 1:
            both = " and ".join(f"{code} ({source})" for code, source in stated.items())
            raise InputError(
                f"There are two currencies, {both}, and nothing is converted. Give all prices in one of them."
            )
