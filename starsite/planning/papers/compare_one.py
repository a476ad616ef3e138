"""Compare the published methods for one switch against the exact answer."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Self, TypeVar

import numpy as np

from geo import geodesic
from solver.published.one_switch.descent import iterate
from solver.published.one_switch.steps import STEPS, Settings
from solver.weber.newton import weber
from starsite.model.checks import Floats
from starsite.model.costs.tariff import METERS_PER_UNIT
from starsite.model.methods import METHODS
from starsite.model.metrics.base import Metric
from starsite.model.plan import Plan
from starsite.model.results.compare_one import OneSwitchComparison, Run
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.planning.evaluate.pricing import rates
from starsite.planning.papers.plain import plain_scenario
from starsite.planning.run import make_plan
from starsite.planning.whatif.surface import cost_surface
from starsite.planning.whatif.window import beside

ONE_SWITCH_METHODS = tuple(STEPS)
_CHEN_POWERS = (2, 10, 100, 1000)
_TOLERANCE = 1e-6  # of the sites' extent
_LINKS = 2e7  # measured in one run at most, so that the page stays quick
_ITERATIONS = (50, 10_000)

Result = TypeVar("Result")


def compare_for_one(scenario: Scenario, from_corner: bool) -> OneSwitchComparison:
    """Every method under the plain cost, from the center of gravity or the corner farthest from the best."""
    plane = _CenteredPlane.of(scenario, minimax=False)
    low, high = plane.points.min(axis=0), plane.points.max(axis=0)
    start = np.where(-low > high, low, high) if from_corner else None
    runs = {name: plane.run(METHODS[name].title, name, 1, start) for name in ONE_SWITCH_METHODS}
    _, seconds = _timed(partial(weber, plane.points, rates(plane.plan.scenario)))
    return replace(plane.compared(runs), seconds=seconds)


def compare_for_minimax(scenario: Scenario) -> OneSwitchComparison:
    """Chen's approximation at rising powers, beside the exact minimax point."""
    plane = _CenteredPlane.of(scenario, minimax=True)
    titles = {f"Chen, N = {power:,}": power for power in _CHEN_POWERS}
    return plane.compared(
        {title: plane.run(title, "weiszfeld", power, None) for title, power in titles.items()}
    )


def scattered_sites(count: int, seed: int) -> Scenario:
    """Sites and weights as in the thesis's Table 3.2."""
    rng = np.random.default_rng(seed)
    positions, weights = rng.uniform(0, 100, (count, 2)), rng.uniform(1, 100, count)
    return Scenario(Sites.at(positions, geographic=False, weights=weights))


def _timed(work: Callable[[], Result]) -> tuple[Result, float]:
    """A first run, which may compile or load code, is not timed. Short work is then timed three times."""
    work()
    seconds: list[float] = []
    while True:
        began = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - began)
        if len(seconds) == 3 or min(seconds) > 0.1:
            return result, min(seconds)


@dataclass(frozen=True, slots=True, eq=False)
class _CenteredPlane:
    """The sites on a plane about the best position. For the Earth, it keeps distances from there true."""

    plan: Plan
    metric: Metric
    points: Floats
    origin: Floats  # the best position, in the metric's coordinates on a plane
    scale: float

    @classmethod
    def of(cls, scenario: Scenario, minimax: bool) -> Self:
        alone = plain_scenario(scenario).with_options(minimax=minimax)
        plan, metric = make_plan(alone, None, None), alone.metric
        best = plan.network.positions[0]
        if metric.curved:
            offsets = geodesic.offsets(best, alone.sites.positions)
            return cls(plan, metric, offsets, np.zeros(2), 1 / METERS_PER_UNIT[alone.cost_model.units])
        origin = metric.points(best[None])[0]
        return cls(plan, metric, metric.site_points(alone.sites) - origin, origin, metric.scale)

    def run(self, title: str, method: str, power: float, start: Floats | None) -> Run:
        scenario, best = self.plan.scenario, self.plan.network.positions[0]
        weights, minimax = rates(scenario), scenario.cost_model.minimax
        # Feedback depends on the origin, so on a plane the methods get the coordinates as given.
        points, start = self.points + self.origin, None if start is None else start + self.origin
        settings = Settings(
            method,
            tolerance=_TOLERANCE * np.ptp(points, axis=0).max() / power,
            max_iterations=int(np.clip(_LINKS / len(points), *_ITERATIONS)),
        )
        result, seconds = _timed(
            lambda: iterate(points, weights, settings, power=power, minimax=minimax, start=start)
        )
        path = result.point[None] if result.path is None else result.path
        combine = np.max if minimax else np.sum
        costs = np.array([combine(weights * np.hypot(*(points - point).T)) for point in path]) * self.scale
        miss = float(np.hypot(*(result.point - self.origin))) * self.scale
        positions = geodesic.travel(best, path) if self.metric.curved else self.metric.positions(path)
        return Run(title, positions, costs, miss, result.converged, seconds)

    def compared(self, runs: dict[str, Run]) -> OneSwitchComparison:
        surface, geographic = cost_surface(self.plan, 0), self.plan.scenario.sites.geographic
        middle = np.array([surface.x.mean(), surface.y.mean()])
        placed = {name: replace(run, path=beside(run.path, middle, geographic)) for name, run in runs.items()}
        return OneSwitchComparison(self.plan, surface, placed)
