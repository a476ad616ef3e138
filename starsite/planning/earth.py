"""The true Earth as ground for the general solver. Points are longitude and latitude."""

from dataclasses import dataclass

from geo import geodesic
from solver.general.ground import Ground, Plane
from starsite.model.checks import Floats
from starsite.model.scenario import Scenario
from starsite.planning.chart import Chart

# Just under a quarter circle where the Earth curves most.
_CONVEX_METERS = 9_940_000.0


@dataclass(frozen=True, slots=True)
class Earth:
    """Lengths are in metres."""

    norm: float = 2.0
    convex_within: float = _CONVEX_METERS
    pace: float = 900.0

    def lengths(self, at: Floats, points: Floats) -> Floats:
        return geodesic.distance(at, points)

    def offsets(self, at: Floats, points: Floats) -> Floats:
        return geodesic.offsets(at, points)

    def travel(self, at: Floats, offset: Floats) -> Floats:
        return geodesic.travel(at, offset)


def true_ground(scenario: Scenario, chart: Chart, positions: Floats) -> tuple[Ground, Floats, Floats]:
    """The ground on which the plan is priced, with the sites and these positions as points on it."""
    if chart.curved:
        return Earth(), scenario.sites.positions, positions
    return Plane(scenario.cost_model.norm), chart.sites, chart.points(positions)
