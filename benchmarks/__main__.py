"""Run the benchmarks, and print their tables as Markdown."""

import os
import platform
from argparse import ArgumentParser
from importlib import import_module

from benchmarks.problems import MissingInstances, warm_up
from solver.runtime.jit import WAIT_VARIABLE
from solver.runtime.threads import thread_count

NAMES = ("one_switch", "race", "scale", "quality", "rules", "published", "browser", "first_minute")


def main() -> None:
    parser = ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(NAMES)}; default: all")
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"unknown benchmark: {', '.join(unknown)}")
    print(f"Python {platform.python_version()} on {platform.machine()}, {thread_count()} threads")
    os.environ[WAIT_VARIABLE] = "1"  # so that compiled code is what is measured
    warm_up()
    for name in arguments.names or NAMES:
        try:
            import_module(f"benchmarks.{name}").run(range(arguments.seeds))
        except MissingInstances as reason:
            print(f"\nThe rest of {name} is skipped: {reason}")


main()
