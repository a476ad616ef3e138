"""The options, one entry each. An option's value goes to the Python keyword of the same name."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from starsite.model.methods import METHODS
from starsite.model.scenario import DISTANCES
from starsite.model.tariff import METERS_PER_UNIT


class Option:
    """What `ArgumentParser.add_argument` takes."""

    def __init__(self, flags: str, help: str, **settings: Any) -> None:
        self.flags = flags.split()
        self.keyword: str = settings.get("dest", self.flags[-1].removeprefix("--").replace("-", "_"))
        self.settings = {"help": help, **settings}


READING = (
    Option("--sheet", "the sheet or map layer (default: the first that lists sites)", metavar="NAME"),
    Option("--name", "the column of site names", metavar="COLUMN"),
    Option("--lat", "the column of latitudes", metavar="COLUMN"),
    Option("--lon", "the column of longitudes", metavar="COLUMN"),
    Option("--weight", "the column of weights", metavar="COLUMN"),
    Option("--crs", "the system that x and y are in, such as EPSG:27700", metavar="CODE"),
    Option("--country", "where to look up place names that give no country", metavar="NAME"),
    Option("--skip-bad-rows", "leave out rows that cannot be used", action="store_true"),
)
PLANNING = (
    Option("-k --switches", "how many switches to place (default: 1)", type=int, metavar="N"),
    Option("--distance", "how to measure links (default: what suits the file)", choices=DISTANCES),
    Option("--units", "miles or kilometers (default: mi)", choices=tuple(METERS_PER_UNIT)),
    Option("--flows", "weigh each site by its traffic: a matrix, or from, to and flow", metavar="FILE"),
    Option(
        "--flow-exponent", "economies of scale: a weight is the flow to this power", type=float, metavar="E"
    ),
    Option("--power", "a link costs its weight times its length to this power", type=float, metavar="N"),
    Option("--norm", "lp distance on a plane; 1 runs along x and y (default: 2)", type=float, metavar="P"),
    Option("--minimax", "make the largest weight times distance least", action="store_true"),
    Option("--method", f"one of: {', '.join(METHODS)}", metavar="NAME"),
    Option("--seed", "the same seed gives the same plan (default: 0)", type=int, metavar="N"),
    Option("--time-limit", "work by the clock, not by a count of steps", type=float, metavar="SECONDS"),
    Option("--gap", "stop proving this close to the best (default: 0.001)", type=float, metavar="FRACTION"),
    Option("--no-proof", "skip the lower bound", dest="proof", action="store_false"),
)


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
