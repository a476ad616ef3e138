"""The options, one entry each. An option's value goes to the Python keyword of the same name."""

from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Any

from starsite.cli.sweeping import counts
from starsite.model.changes.unset import LIFTABLE
from starsite.model.costs.currency import PERIODS
from starsite.model.costs.tariff import METERS_PER_UNIT
from starsite.model.methods import METHODS
from starsite.model.metrics import METRICS
from starsite.model.rules.settings import BACKBONE_SHAPES


class Option:
    """What `ArgumentParser.add_argument` takes."""

    def __init__(self, flags: str, help: str, **settings: Any) -> None:
        self.flags = flags.split()
        self.keyword: str = settings.get("dest", self.flags[-1].removeprefix("--").replace("-", "_"))
        self.settings = {"help": help, **settings}


def _number(usage: str, help: str) -> Option:
    flag, metavar = usage.split()
    return Option(flag, help, type=float, metavar=metavar)


def _count(text: str) -> int | str:
    try:
        return "auto" if text.lower() == "auto" else int(text)
    except ValueError:
        raise ArgumentTypeError(f'use a whole number or "auto", not {text!r}') from None


def _liftable(text: str) -> str:
    if (name := text.replace("-", "_")) not in LIFTABLE:
        raise ArgumentTypeError(f"use one of {', '.join(LIFTABLE).replace('_', '-')}, not {text!r}")
    return name


READING = (
    Option("--sheet", "the sheet or map layer (default: the first that lists sites)", metavar="NAME"),
    Option("--name", "the column of site names", metavar="COLUMN"),
    Option("--lat", "the column of latitudes", metavar="COLUMN"),
    Option("--lon", "the column of longitudes", metavar="COLUMN"),
    Option("--weight", "the column of weights", metavar="COLUMN"),
    Option("--city", "the column of towns, addresses or airport codes", metavar="COLUMN"),
    Option("--state", "the column of states or provinces", metavar="COLUMN"),
    Option("--postal-code", "the column of postal codes", metavar="COLUMN"),
    Option("--tier", "the column of link types, such as T1 or 100 Mbps", metavar="COLUMN"),
    Option("--load", "the column of loads, when those are not the weights", metavar="COLUMN"),
    Option("--crs", "the system that x and y are in, such as EPSG:27700", metavar="CODE"),
    Option("--country", "where to look up place names that give no country", metavar="NAME"),
    Option("--skip-bad-rows", "leave out rows that cannot be used", action="store_true"),
)
TARIFF = (Option("--tariff", "the tiers and their prices (default: ISDN, T1 and T3)", metavar="FILE"),)
_COST = (
    *TARIFF,
    Option("--distance", "how to measure links (default: what suits the file)", choices=tuple(METRICS)),
    Option("--units", "miles or kilometers (default: mi)", choices=tuple(METERS_PER_UNIT)),
    _number("--circuity F", "a route is this many times its straight length (default: 1)"),
    Option("--billed-miles", "round V&H lengths up to whole miles", action="store_true"),
    Option("--flows", "weigh each site by its traffic: a matrix, or from, to and flow", metavar="FILE"),
    _number("--flow-exponent E", "economies of scale: a weight is the flow to this power"),
    _number("--power N", "a link costs its weight times its length to this power"),
    _number("--norm P", "lp distance on a plane; 1 runs along x and y (default: 2)"),
    Option("--minimax", "make the largest weight times distance least", action="store_true"),
)
_SWITCHES = (
    Option(
        "-k --switches",
        "how many, existing ones included (default: 1, or just those)",
        type=_count,
        metavar="N|auto",
    ),
    Option(
        "--existing",
        "switches that must stay open where they are; to compare with ones that may close, use --today",
        metavar="FILE",
    ),
    _number("--switch-cost X", "the cost of each switch, for the period"),
    _number("--load-cost X", "the cost of each unit of load on a switch, for the period"),
    _number("--capacity LOAD", "the most on a switch: of the load column, or else Mbit/s or weight"),
)
COUNTS = Option(
    "-k --switches",
    "such as 1..12 or 2,4,8; existing ones included",
    type=counts,
    metavar="A..B",
    required=True,
)
_PLACES = (
    Option("--candidates", "only at these places", metavar="FILE"),
    _number("--min-population N", "only in towns of at least this many people"),
    Option("--metros", "only in data-center markets", action="store_true"),
    Option("--on-land", "not at sea or in a large lake", action="store_true"),
    Option("--avoid", "not inside these polygons", metavar="FILE"),
)
_LINKS = (
    _number("--max-distance D", "the longest link allowed"),
    _number("--max-latency MS", "the longest estimated round trip allowed"),
    _number("--latency-fixed MS", "what every round trip is estimated to take at least (default: 13)"),
    _number("--latency-per-1000km MS", "what each 1,000 km adds to the estimate (default: 18)"),
    _number("--cover SHARE", "only this share of the load need be within those limits, such as 0.95"),
    Option("--dual-home", "link each redundant site to two different switches", action="store_true"),
    _number("--min-separation D", "the least distance between a site's two switches"),
    _number("--backbone PRICE", "join the switches by trunks, at this price per distance"),
    Option("--backbone-shape", "how the trunks run (default: tree)", choices=BACKBONE_SHAPES),
)
_MONEY = (
    _number("--rate X", "the price of one unit of weight over one mile or km, such as a tonne-km"),
    Option("--currency", "such as EUR (default: the tariff's, or USD); nothing is converted", metavar="CODE"),
    Option(
        "--period",
        "what the total, the weights and the costs are for (default: month)",
        choices=tuple(PERIODS),
    ),
    Option("--facility", "the word shown for a switch, such as warehouse", metavar="NOUN"),
)
_TODAY = (
    Option(
        "--today",
        "where the switches stand today: they may close, and the plan is compared with them",
        metavar="FILE",
    ),
    _number("--move-cost X", "paid once for each link that ends at another place than today"),
    _number("--opening-cost X", "paid once for each switch at a place that has none today"),
)
_SEARCH = (
    Option("--method", f"one of: {', '.join(METHODS)}", metavar="NAME"),
    Option("--seed", "the same seed gives the same plan (default: 0)", type=int, metavar="N"),
    _number("--time-limit SECONDS", "work by the clock, not by a count of steps"),
    _number("--gap FRACTION", "stop proving this close to the best (default: 0.001)"),
    Option("--no-proof", "skip the lower bound", dest="proof", action="store_false"),
)
_PROJECT = (
    Option(
        "--without",
        "lift a project's rule, such as capacity or dual-home; may be repeated",
        action="append",
        type=_liftable,
        metavar="RULE",
    ),
)
PLANNING_GROUPS = {
    "switches": _SWITCHES,
    "money and words": _MONEY,
    "today's network": _TODAY,
    "where to build": _PLACES,
    "links and trunks": _LINKS,
    "cost": _COST,
    "search": _SEARCH,
    "projects": _PROJECT,
}
PLANNING = tuple(option for group in PLANNING_GROUPS.values() for option in group)


def add_options(parser: ArgumentParser, title: str, options: tuple[Option, ...]) -> None:
    group = parser.add_argument_group(title)
    for option in options:
        # An option that is not given is not passed on, so that each default is set in one place.
        group.add_argument(*option.flags, default=SUPPRESS, **option.settings)


def keywords(arguments: Namespace, options: tuple[Option, ...]) -> dict[str, Any]:
    given = vars(arguments)
    return {option.keyword: given[option.keyword] for option in options if option.keyword in given}


def input_files(arguments: Namespace) -> list[Path]:
    """The sites' file, and every other file that an option names."""
    files = tuple(option for option in PLANNING if option.settings.get("metavar") == "FILE")
    return [Path(name) for name in (arguments.file, *keywords(arguments, files).values())]
