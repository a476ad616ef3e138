"""The commands and what each of them takes."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from starsite.cli import commands
from starsite.cli.options import COUNTS, PLANNING_GROUPS, READING, TARIFF, add_options
from starsite.report.formats import output_formats
from starsite.version import __version__


def parse(words: Sequence[str]) -> Namespace:
    """The arguments, with the command's function as `run`. Without a command, the app is meant."""
    parser = ArgumentParser(
        prog="starsite",
        description="Find where switches, data centers or warehouses should go. "
        "With no command, open the app.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"starsite {__version__}")
    choices = parser.add_subparsers(title="commands", metavar="COMMAND")

    def command(name: str, summary: str) -> ArgumentParser:
        # Abbreviations are off because each new option could break a script that relies on one.
        return choices.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    app = command("app", "serve the app on 127.0.0.1")
    app.add_argument("file", metavar="FILE", nargs="?", help="sites or a project to open")
    app.add_argument("--port", type=int, metavar="N", help="default: the first free port from 8501")
    app.add_argument("--no-save", action="store_true", help="keep no visitor's work on this computer")
    app.add_argument(
        "--allow-host",
        action="append",
        default=[],
        metavar="NAME",
        help="a further host name that the app answers to; may be repeated",
    )
    app.set_defaults(run=commands.app)

    sites = command("sites", "show how a file is read")
    solve = command("solve", "place the switches, data centers or warehouses")
    sweep = command("sweep", "compare the cost of different numbers of switches")
    for reader, run in ((sites, commands.sites), (solve, commands.solve), (sweep, commands.sweep)):
        reader.add_argument("file", metavar="FILE", help="the sites: a table, a workbook or a map file")
        reader.add_argument("--json", action="store_true", help="print one JSON object and nothing else")
        reader.usage = "%(prog)s FILE [options]"
        reader.set_defaults(run=run)
    suffixes = ", ".join(output_formats())
    solve.add_argument("-o", "--output", metavar="OUT", help=f"also write the plan: {suffixes}")
    sweep.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help=f"also write the cheapest plan: {suffixes}; a report has the curve",
    )
    add_options(sites, "reading", (*READING, *TARIFF))
    for title, options in (PLANNING_GROUPS | {"reading": READING}).items():
        add_options(solve, title, options)
        add_options(sweep, title, tuple(COUNTS if each.keyword == "switches" else each for each in options))
    for runner in (app, sweep):
        runner.add_argument("--scheduler", metavar="ADDRESS", help="run studies on this Dask cluster")

    named = words and words[0] in (*choices.choices, "-h", "--help", "--version")
    return parser.parse_args(words if named else ["app", *words])
