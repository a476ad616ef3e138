"""The commonest kinds of plan, which the background process makes to have their kernels compiled."""

from functools import partial
from typing import Any

import numpy as np

from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.planning.run import plan_and_prove


def _plan(sites: int, switches: int, geographic: bool = True, **options: Any) -> None:
    positions = np.random.default_rng(0).uniform(0, 30, (sites, 2))
    scenario = Scenario(Sites.at(positions, geographic=geographic), switches)
    plan_and_prove(scenario.with_options(**options), None, None)


WARM_UP = (
    partial(_plan, 200, 3),
    partial(_plan, 20, 1, geographic=False),
    partial(_plan, 20, 3, capacity=7),
)
