"""The layers that show what one switch would cost elsewhere, and the centers of gravity."""

import numpy as np
import pydeck
import shapely
from pydeck.types import String

from starsite.figures import style
from starsite.figures.map.captions import LegendEntry, describe_extra
from starsite.figures.map.layers import records
from starsite.figures.map.rule_layers import Limits
from starsite.figures.surface.hatching import hatch_lines
from starsite.figures.surface.wording import describe_objections, describe_trial, short_extra
from starsite.model.checks import Floats
from starsite.model.formatting import format_share
from starsite.model.plan import Plan
from starsite.model.results.surface import Objection, PricedPosition, Region
from starsite.planning.whatif.alternatives import gravity_positions
from starsite.planning.whatif.barred import barred_ground, polygons_of
from starsite.planning.whatif.near_optimal import near_best_regions
from starsite.planning.whatif.trials import priced_places
from starsite.planning.whatif.window import box_around

_BAND_OPACITY = 0.13
_BARRED_COLOR = (214, 60, 60)
_HATCH_LINES = 220
_MARGIN = 1.0  # of the sites' extent, so that the hatching fills a wide map
_FARTHEST_NORTH = 85.0  # where the map ends
_FINEST = 1 / 400  # of a shape's size
_MOST_PRICE_TAGS = 25
_PIXELS = String("pixels")


def cost_layers(plan: Plan, switch: int) -> Limits:
    """Bands of extra cost for one switch, or the listed places with theirs, and the barred ground.

    The layers belong under the sites and the links.
    """
    drawn = Limits()
    if regions := near_best_regions(plan, switch):
        _add_bands(drawn, plan, regions)
    _add_barred(drawn, plan, switch)
    if places := priced_places(plan, switch):
        _add_price_tags(drawn, plan, switch, places[:_MOST_PRICE_TAGS])
    return drawn


def gravity_layers(plan: Plan) -> Limits:
    """A dot at the center of gravity of each new switch's sites. Nothing is priced."""
    drawn, scenario, positions = Limits(), plan.scenario, gravity_positions(plan)
    moved = np.flatnonzero((positions != plan.network.positions).any(axis=1))
    if not len(moved):
        return drawn
    layer = pydeck.Layer(
        "ScatterplotLayer",
        records(id=np.arange(len(moved)), position=positions[moved]),
        id="gravity",
        get_position="position",
        get_radius=6,
        radius_units=_PIXELS,
        get_fill_color=list(style.NEUTRAL_COLOR),
        pickable=True,
    )
    tips = [
        [
            "Center of gravity",
            f"Of the sites of {plan.network.names[switch]}",
            style.format_position(positions[switch], scenario.sites.geographic),
            "A rule of thumb, which takes no account of the rules"
            if scenario.rules.in_force
            else "A rule of thumb",
        ]
        for switch in moved
    ]
    drawn.add(layer, tips, LegendEntry("gravity", "Center of gravity"))
    return drawn


def _add_bands(drawn: Limits, plan: Plan, regions: list[Region]) -> None:
    """Nested, see-through areas, so that the colour deepens toward the best place."""
    name, color = plan.network.names[regions[0].switch], style.switch_color(regions[0].switch)
    bounded = [region for region in regions if region.polygons and not region.anywhere]
    # The widest comes first, so that the pointer finds the narrowest band that it is in.
    shapes = [
        {"id": row, "rings": _compact(polygon)}
        for row, region in reversed(list(enumerate(bounded)))
        for polygon in region.polygons
    ]
    layer = _polygon_layer("band", shapes, [*color, round(255 * _BAND_OPACITY)], [*color, 150], plan)
    tips = [
        [
            f"Up to {format_share(region.share, 0)} more",
            f"With {name} here, at most {describe_extra(plan, region.extra)} than at its best place",
        ]
        for region in bounded
    ]
    legend = [
        LegendEntry(
            "area",
            format_share(region.share, 0) if depth else f"Costs up to {format_share(region.share, 0)}",
            1 - (1 - _BAND_OPACITY) ** (len(bounded) - depth),
        )
        for depth, region in enumerate(bounded)
    ]
    if legend:
        legend[-1] = LegendEntry("area", f"{legend[-1].label} more", legend[-1].size)
    if loose := next((region for region in regions if region.anywhere), None):
        legend.append(LegendEntry("none", f"Under {format_share(loose.share, 0)} more anywhere"))
    drawn.add(layer, tips, *legend)


def _add_barred(drawn: Limits, plan: Plan, switch: int) -> None:
    sites, geographic = plan.scenario.sites, plan.scenario.sites.geographic
    box = box_around(sites.positions, plan.network.positions[switch], geographic, _MARGIN)
    if geographic:
        box[:, 1] = box[:, 1].clip(-_FARTHEST_NORTH, _FARTHEST_NORTH)
    if box[0, 1] == box[1, 1] or not (ground := barred_ground(plan, switch, box)):
        return
    # The map has the coasts and the zones already, so those need only the hatching.
    outlined = [rule for rule in ground if rule not in (Objection.WATER, Objection.ZONE)]
    shapes = [
        {"id": row, "rings": _compact(polygon)}
        for row, rule in enumerate(outlined)
        for polygon in polygons_of(ground[rule])
    ]
    tips = [
        [f"Not for {plan.network.names[switch]}", describe_objections(plan.scenario, [rule])]
        for rule in outlined
    ]
    drawn.add(_polygon_layer("barred", shapes, [*_BARRED_COLOR, 12], [*_BARRED_COLOR, 120], plan), tips)
    area = shapely.union_all(list(ground.values()))
    if geographic:
        area, box = shapely.transform(area, _to_mercator).buffer(0), _to_mercator(box)
    lines = np.reshape(hatch_lines(area, box, _HATCH_LINES), (-1, 2, 2))
    lines = (_from_mercator(lines) if geographic else lines).round(_decimals(box))
    layer = pydeck.Layer(
        "PathLayer",
        [{"path": line} for line in lines.tolist()],
        id="hatching",
        get_path="path",
        get_color=[*_BARRED_COLOR, 85],
        width_units=_PIXELS,
    )
    drawn.add(layer, [], LegendEntry("hatch", "Barred by the rules"))


def _add_price_tags(drawn: Limits, plan: Plan, switch: int, places: list[PricedPosition]) -> None:
    here = plan.network.positions[switch]
    places = [place for place in places if (place.position != here).any()]
    color = style.switch_color(switch)
    tags = [
        {
            "id": row,
            "position": place.position.tolist(),
            "text": "barred" if place.objections else short_extra(plan, place.cost - plan.cost),
            "color": list(style.NEUTRAL_COLOR if place.objections else color),
        }
        for row, place in reversed(list(enumerate(places)))
    ]
    layer = pydeck.Layer(
        "TextLayer",
        tags,
        id="price",
        get_position="position",
        get_text="text",
        get_size=12,
        get_color=[20, 26, 38],
        get_pixel_offset=[0, 24],
        character_set=String("auto"),
        font_family=String("sans-serif"),
        font_weight=600,
        background=True,
        background_padding=[4, 2],
        get_background_color=[255, 255, 255, 235],
        get_border_color="color",
        get_border_width=1,
        pickable=True,
    )
    name = plan.network.names[switch]
    tips = [[place.name, f"With {name} here:", *describe_trial(plan, place)] for place in places]
    drawn.add(layer, tips, *[LegendEntry("none", f"Tags: the extra cost of {name} there")] * bool(places))


def _polygon_layer(
    kind: str, shapes: list[dict[str, object]], fill: list[int], line: list[int], plan: Plan
) -> pydeck.Layer:
    return pydeck.Layer(
        "PolygonLayer",
        shapes,
        id=kind,
        get_polygon="rings",
        get_fill_color=fill,
        get_line_color=line,
        line_width_units=_PIXELS,
        wrap_longitude=plan.scenario.sites.geographic and kind == "band",
        pickable=True,
    )


def _compact(polygon: list[Floats]) -> list[list[list[float]]]:
    """The rings with no more corners and digits than can be seen."""
    rings = []
    for ring in polygon:
        simple = shapely.LineString(ring).simplify(np.ptp(ring, axis=0).min() * _FINEST)
        rings.append(shapely.get_coordinates(simple).round(_decimals(ring)).tolist())
    return rings


def _decimals(points: Floats) -> int:
    return 4 - int(np.floor(np.log10(np.ptp(points, axis=0).max())))


def _to_mercator(positions: Floats) -> Floats:
    """In the map's projection, where a straight line is drawn straight."""
    north = np.degrees(np.arcsinh(np.tan(np.radians(positions[..., 1]))))
    return np.stack([positions[..., 0], north], axis=-1)


def _from_mercator(points: Floats) -> Floats:
    return np.stack([points[..., 0], np.degrees(np.arctan(np.sinh(np.radians(points[..., 1]))))], axis=-1)
