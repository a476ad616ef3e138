"""Where the points and labels of the curve of cost against the number of switches go."""

from typing import NamedTuple

from starsite.figures.studies.returns import on_one_scale
from starsite.model.plan import Plan
from starsite.model.results.studies import Sweep

_WIDTH, _HEIGHT = 720, 230
_LEFT, _RIGHT, _TOP, _BOTTOM = 24, 650, 24, 190  # of the points
_MOST_LABELLED = 8  # more amounts than this run into each other
_MOST_TICKS = 25


class Point(NamedTuple):
    x: float
    y: float
    tick: str
    label: str
    chosen: bool


class Curve(NamedTuple):
    points: list[Point]
    measure: str
    width: int = _WIDTH
    height: int = _HEIGHT
    zero: int = _BOTTOM


def draw_curve(plan: Plan, sweep: Sweep) -> Curve | None:
    """The costs stand on zero, so that the drawing does not make a small saving look large."""
    first, last = sweep.plans[0].scenario.switches, sweep.plans[-1].scenario.switches
    dearest = max(each.cost for each in sweep.plans)
    if not (on_one_scale(sweep) and dearest and last > first):
        return None
    points = []
    for each in sweep.plans:
        count = each.scenario.switches
        chosen = count == plan.scenario.switches
        x = _LEFT + (_RIGHT - _LEFT) * (count - first) / (last - first)
        y = _BOTTOM - (_BOTTOM - _TOP) * each.cost / dearest
        ticked = (count - plan.scenario.switches) % (1 + (last - first) // _MOST_TICKS) == 0
        labelled = chosen or last - first < _MOST_LABELLED
        label = plan.scenario.measure.format(each.cost) * labelled
        points.append(Point(round(x, 1), round(y, 1), str(count) * ticked, label, chosen))
    return Curve(points, plan.scenario.measure.name)
