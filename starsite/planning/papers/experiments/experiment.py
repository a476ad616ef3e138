"""What every rerun of a paper's experiment has."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from solver.runtime.arrays import Watcher


@dataclass(frozen=True, slots=True, eq=False)
class Outcome:
    table: pd.DataFrame  # our figures beside the published ones, ready to show; its index is not shown
    verdict: str  # what reproduces and what does not, worked out from this run; plain text


@dataclass(frozen=True, slots=True)
class Experiment:
    title: str
    source: str  # the paper, and the table or section in it
    setup: str  # what is run and how to read the table; plain text
    run: Callable[[Watcher], Outcome]  # seeded; tells the watcher the share that is done
