"""The papers' experiments, for the Methods page and `make papers`."""

from starsite.planning.papers.experiments.experiment import Experiment
from starsite.planning.papers.experiments.feedback import EXPONENT, LARGE_SQUARE, UNIT_SQUARE
from starsite.planning.papers.experiments.lee import LEE_TABLE
from starsite.planning.papers.experiments.step_size import STEP_SIZE
from starsite.planning.papers.experiments.two_switches import TWO_SWITCHES

EXPERIMENTS: tuple[Experiment, ...] = (
    EXPONENT,
    UNIT_SQUARE,
    LARGE_SQUARE,
    STEP_SIZE,
    TWO_SWITCHES,
    LEE_TABLE,
)
