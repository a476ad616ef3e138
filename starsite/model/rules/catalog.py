"""One description of each rule: its words, what it goes with, and how far the proof counts it."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto


class Rule(Enum):
    """Anything that makes a problem more than the plain one.

    The value is its Python keyword, its key in the JSON and in a project, and with dashes its option. Fixed
    charges and mileage bands come with the tariff, and `auto` is `-k auto`.
    """

    EXISTING = "existing"
    DUAL_HOME = "dual_home"
    SEPARATION = "min_separation"
    CANDIDATES = "candidates"
    POPULATION = "min_population"
    METROS = "metros"
    ZONES = "avoid"
    ON_LAND = "on_land"
    CAPACITY = "capacity"
    REACH = "max_distance"
    LATENCY = "max_latency"
    COVER = "cover"
    SWITCH_COST = "switch_cost"
    LOAD_COST = "load_cost"
    BACKBONE = "backbone"
    CIRCUITY = "circuity"
    BILLED_MILES = "billed_miles"
    FIXED_CHARGES = "fixed_charges"
    MILEAGE_BANDS = "mileage_bands"
    AUTO = "auto"

    @property
    def about(self) -> "Description":
        return RULES[self]

    @property
    def label(self) -> str:
        return RULES[self].label


class Proof(Enum):
    """When the lower bound counts a rule in full. Otherwise the rule is relaxed, which widens the gap."""

    ALWAYS = auto()
    NEVER = auto()
    DISCRETE = auto()  # when the discrete engine plans for a given number of switches
    LISTED = auto()  # among listed places
    LISTED_OR_PLAIN = auto()  # also anywhere, under the plain cost
    LISTED_OR_WORLDWIDE = auto()  # also anywhere, under the plain cost and a metric without a region


class Costs(Enum):
    """The cost models that a rule goes with. Any norm goes with every rule."""

    ANY = auto()
    # It adds to the cost or is traded against it, and a steep cost is all but decided by one link.
    NOT_STEEP = auto()
    LINEAR = auto()  # a price in money, which a power would make meaningless


@dataclass(frozen=True, slots=True)
class Description:
    label: str  # in the middle of a sentence
    stated: str  # with its value, and the words for the units
    costs: Costs = Costs.ANY
    proof: Proof = Proof.ALWAYS
    relaxed: str = ""  # what the proof leaves out, when it does
    # Every site still takes its nearest switch, and every switch the Weber point of its sites.
    plain: bool = False
    published: bool = False  # the papers' methods take it
    couples_links: bool = False  # no site can choose its switch by itself
    limits_position: bool = False  # a switch could break it by standing somewhere else


RULES: dict[Rule, Description] = {
    Rule.EXISTING: Description("existing switches", "existing switches ({:,})", plain=True),
    Rule.DUAL_HOME: Description("dual homing", "dual homing", couples_links=True),
    Rule.SEPARATION: Description(
        "a minimum separation",
        "a separation of {:,.8g} {distance}",
        Costs.NOT_STEEP,
        Proof.NEVER,
        "the separation",
        limits_position=True,
    ),
    Rule.CANDIDATES: Description(
        "candidates",
        "candidates ({:,})",
        proof=Proof.LISTED,
        relaxed="the list of places to build",
        limits_position=True,
    ),
    Rule.POPULATION: Description(
        "a smallest population",
        "towns of {:,.12g} or more people",
        proof=Proof.LISTED,
        relaxed="the list of places to build",
        limits_position=True,
    ),
    Rule.METROS: Description(
        "data-center markets",
        "data-center markets",
        proof=Proof.LISTED,
        relaxed="the list of places to build",
        limits_position=True,
    ),
    Rule.ZONES: Description(
        "no-build zones",
        "no-build zones ({:,})",
        proof=Proof.LISTED_OR_WORLDWIDE,
        relaxed="the no-build zones",
        limits_position=True,
    ),
    Rule.ON_LAND: Description(
        "building on land",
        "on land",
        proof=Proof.LISTED_OR_WORLDWIDE,
        relaxed="building on land",
        limits_position=True,
    ),
    Rule.CAPACITY: Description(
        "a capacity",
        "a capacity of {:,.12g}{load}",
        Costs.NOT_STEEP,
        Proof.LISTED,
        "the capacities",
        couples_links=True,
    ),
    Rule.REACH: Description(
        "a reach",
        "a reach of {:,.8g} {distance}",
        Costs.NOT_STEEP,
        Proof.LISTED_OR_PLAIN,
        "the reach",
        couples_links=True,
        limits_position=True,
    ),
    Rule.LATENCY: Description(
        "a latency limit",
        "an estimated round trip of at most {:,.8g} ms",
        Costs.NOT_STEEP,
        Proof.LISTED_OR_PLAIN,
        "the latency limit",
        couples_links=True,
        limits_position=True,
    ),
    Rule.COVER: Description(
        "a share to cover",
        "a share of {:g} of the load within reach",
        Costs.NOT_STEEP,
        Proof.DISCRETE,
        "the share to cover",
        couples_links=True,
        limits_position=True,
    ),
    Rule.SWITCH_COST: Description(
        "a switch cost", "{sign}{:,.12g} for each switch", Costs.NOT_STEEP, plain=True
    ),
    # Plain, and counted, wherever all switches have the same load cost.
    Rule.LOAD_COST: Description(
        "a load cost",
        "{sign}{:,.12g} for each unit of load",
        Costs.NOT_STEEP,
        Proof.LISTED,
        "the differences in load cost",
        plain=True,
    ),
    Rule.BACKBONE: Description(
        "a backbone",
        "a backbone at {sign}{:,.8g} per {per}",
        Costs.NOT_STEEP,
        Proof.NEVER,
        "the backbone",
        couples_links=True,
    ),
    Rule.CIRCUITY: Description("a route factor", "a route factor of {:g}", plain=True, published=True),
    Rule.BILLED_MILES: Description(
        "billed miles",
        "billed miles",
        proof=Proof.NEVER,
        relaxed="the rounding of miles",
        plain=True,
        published=True,
    ),
    Rule.FIXED_CHARGES: Description(
        "fixed charges", "fixed charges", Costs.LINEAR, plain=True, published=True
    ),
    Rule.MILEAGE_BANDS: Description(
        "mileage bands", "mileage bands", Costs.LINEAR, Proof.LISTED_OR_PLAIN, "the mileage bands"
    ),
    Rule.AUTO: Description(
        "an automatic number of switches",
        "the number of switches chosen automatically",
        Costs.NOT_STEEP,
        plain=True,
    ),
}

PLACE_LISTS = (Rule.CANDIDATES, Rule.POPULATION, Rule.METROS)
# Too few switches cannot meet these, so they give `-k auto` a number to find.
SERVICE_LIMITS = frozenset({Rule.CAPACITY, Rule.REACH, Rule.LATENCY})


def labels(rules: Iterable[Rule], joiner: str = ", ") -> str:
    return joiner.join(rule.label for rule in rules)
