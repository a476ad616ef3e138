"""The papers' experiments, for the Methods page and `make papers`."""

from starsite.planning.experiments.experiment import Experiment

EXPERIMENTS: tuple[Experiment, ...] = ()
