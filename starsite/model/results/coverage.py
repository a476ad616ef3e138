"""How near the load is to its switch: the average distance, and the share within a distance."""

import math

from starsite.model.checks import Floats
from starsite.model.plan import Plan
from starsite.model.rules.settings import LENIENCE

MEAN_DISTANCE_LABEL = "Average distance, weighted by load"

_STEPS = (1, 1.5, 2, 2.5, 3, 4, 5, 8, 10)  # close enough that four or five of one span any length


def load_within(plan: Plan) -> list[tuple[float, float]]:
    """Four or five round distances, each with the share of the load whose primary link is within it.

    The last covers every site, and the reach is among them. Empty when there is no load or no length.
    """
    reach, (lengths, loads) = plan.scenario.reach, _lengths_and_loads(plan)
    longest = float(lengths.max()) / (1 + LENIENCE)
    if not loads.any() or longest < 1e-300:
        return []
    decade = 10.0 ** math.floor(math.log10(longest / 5))
    step = next(step * decade for step in _STEPS if 5 * step * decade >= longest)
    distances = [float(f"{step * band:.6g}") for band in range(1, math.ceil(longest / step) + 1)]
    if plan.scenario.rules.cover == 1:
        distances[-1] = float(reach or distances[-1])
    elif reach is not None:
        nearest = min(distances[:-1], key=lambda far: abs(far - reach), default=None)
        distances = sorted({*distances, float(reach)} - {nearest} | {float(reach)})
    return [(far, _share(lengths, loads, far)) for far in distances]


def share_within(plan: Plan, distance: float) -> float:
    """The share of the load whose primary link is within `distance`. NaN when there is no load."""
    lengths, loads = _lengths_and_loads(plan)
    return _share(lengths, loads, distance) if loads.any() else math.nan


def mean_distance(plan: Plan) -> float:
    """How far a unit of load is from its primary switch, on average. NaN when there is no load."""
    lengths, loads = _lengths_and_loads(plan)
    return float(lengths @ loads / loads.sum()) if loads.any() else math.nan


def _share(lengths: Floats, loads: Floats, distance: float) -> float:
    return float(loads[lengths <= distance * (1 + LENIENCE)].sum() / loads.sum())


def _lengths_and_loads(plan: Plan) -> tuple[Floats, Floats]:
    return plan.network.links.distance[: len(plan.scenario.sites)], plan.scenario.loads
