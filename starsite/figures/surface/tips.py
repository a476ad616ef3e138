"""What the pointer tells at each node of the cost surface. All of it is escaped for plotly."""

import numpy as np
import shapely

from starsite.figures.style import escape_html
from starsite.figures.surface.barred import area_of
from starsite.figures.surface.towns import name_positions
from starsite.figures.surface.wording import describe_objections, short_extra
from starsite.model.checks import Texts
from starsite.model.formatting import format_share
from starsite.model.plan import Plan
from starsite.model.results.surface import Surface
from starsite.planning.evaluate.siting import listed_places


def ground_tips(plan: Plan, surface: Surface) -> Texts:
    """The place and its extra cost, or the rule that bars it. Merged sites give a rounded share alone."""
    scenario, best = plan.scenario, surface.best.cost
    nodes = np.stack(np.meshgrid(surface.x, surface.y), axis=-1).reshape(-1, 2)
    unlisted = [] if listed_places(scenario) is None else ["Not a listed place"]

    def priced(cost: float) -> str:
        if unlisted and cost < best:
            return unlisted[0]
        extra = max(cost - best, 0)
        lines = [f"{short_extra(plan, extra)} {scenario.measure.unit}"] if surface.exact else []
        if best > 0:
            lines.append(f"{'' if surface.exact else 'About '}{format_share(extra / best)} above the best")
        return "<br>".join(lines + unlisted)

    facts = np.array([priced(cost) for cost in surface.costs.ravel().tolist()], dtype=object)
    for rule, polygons in reversed(surface.barred.items()):
        inside = shapely.intersects_xy(area_of(polygons), *nodes.T)
        facts[inside] = escape_html(describe_objections(scenario, [rule]))
    names = name_positions(scenario, surface, nodes)
    tips = [f"<b>{escape_html(name)}</b><br>{fact}" for name, fact in zip(names, facts, strict=True)]
    # Plotly would turn each row of a nested list into one string for a 3D surface.
    return np.array(tips, dtype=object).reshape(surface.costs.shape)
