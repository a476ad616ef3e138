"""What a plan was made under: no-build zones, the places on offer, the reach, and today's switches."""

from typing import NamedTuple

import numpy as np
import shapely

from geo import geodesic
from starsite.model.checks import Floats
from starsite.model.costs.tariff import METERS_PER_UNIT
from starsite.model.plan import Plan
from starsite.planning.evaluate.siting import listed_places
from starsite.report.map.paths import area_path, line_path
from starsite.report.map.view import View

_MOST_PLACES = 2_000
_FEW_PLACES = 60  # which get rings wide enough to show around a site
_FARTHEST_CIRCLE = 19_000_000  # meters; a wider one closes about the antipode


class Overlay(NamedTuple):
    """SVG path data, which is empty where there is nothing to draw, and a note on what is left out."""

    zones: str
    candidates: str
    reach: list[str]  # for each switch
    today: str
    note: str


def draw_overlay(plan: Plan, view: View, with_reach: bool) -> Overlay:
    candidates, note = _candidates(plan, view)
    reach = [line_path(view, view.shapes(shapely.linestrings([ring]))) for ring in _rings(plan) * with_reach]
    if plan.scenario.reach and not any(reach):
        note += f" The map does not show {plan.scenario.reach_words}."
    return Overlay(_zones(plan, view), candidates, reach, _today(plan, view), note.strip())


def _zones(plan: Plan, view: View) -> str:
    zones = [shapely.Polygon(zone.rings[0], zone.rings[1:]) for zone in plan.scenario.rules.avoid]
    return area_path(view, view.shapes(shapely.make_valid(np.array(zones)))) if zones else ""


def _candidates(plan: Plan, view: View) -> tuple[str, str]:
    """The user's own list is drawn whole, so that a candidate inside a no-build zone is seen there."""
    own = plan.scenario.rules.candidates
    if not (listed := own or listed_places(plan.scenario)):
        return "", ""
    pixels = view.pixels(listed.positions)
    inside = pixels[view.holds(pixels)]
    shown = inside[:_MOST_PLACES]
    radius = 6 if len(shown) <= _FEW_PLACES else 2.5
    arc = f"a{radius} {radius} 0 1 0"
    path = "".join(f"M{x - radius:.1f} {y:.1f}{arc} {2 * radius} 0{arc} {-2 * radius} 0" for x, y in shown)
    cut = len(shown) < len(listed if own else inside)
    return path, f"The map shows {len(shown):,} of the {len(listed):,} places to build." * cut


def _rings(plan: Plan) -> list[Floats]:
    """About each switch, the line at which a link, as routed, is as long as the reach."""
    scenario, centers = plan.scenario, plan.network.positions[:, None]
    if not scenario.reach:
        return []
    angles = np.linspace(0, 2 * np.pi, 361)
    around = np.column_stack([np.cos(angles), np.sin(angles)])
    around /= np.linalg.norm(around, scenario.cost_model.norm, axis=1, keepdims=True)
    radius = scenario.reach / scenario.cost_model.circuity
    if scenario.units is None:
        return list(centers + radius * around)
    if (meters := radius * METERS_PER_UNIT[scenario.units]) > _FARTHEST_CIRCLE:
        return []
    rings = geodesic.travel(centers, meters * around)
    rings[..., 0] = np.unwrap(rings[..., 0], period=360)
    return list(rings)


def _today(plan: Plan, view: View) -> str:
    """Diamonds. That of a switch which stays is wide enough to show around its number."""
    if not (migration := plan.migration):
        return ""
    pixels, sizes = view.pixels(migration.today.network.positions), np.where(migration.closed, 9, 16)
    return "".join(
        f"M{x:.1f} {y - size:.1f}l{size} {size} {-size} {size} {-size} {-size}Z"
        for (x, y), size in zip(pixels, sizes, strict=True)
    )
