"""A plan as layers of shapes, for the map formats."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely

from geo import geodesic
from starsite.files.exports.tables import link_table, site_table, switch_table, today_columns, trunk_table
from starsite.files.tables.export_sheets import LINKS, SITES, SWITCHES, TRUNKS
from starsite.model.checks import Floats, Indices
from starsite.model.plan import Plan

# What tells a map program that x and y are not on the Earth.
PLANE_WKT = 'LOCAL_CS["Plane",UNIT["unknown",1],AXIS["x",EAST],AXIS["y",NORTH]]'
_STEP_DEGREES = 2.0  # a piece this long stays within a few kilometers of the shortest line
_DECIMALS = 4  # between its ends, which are exact, a line is only drawn


@dataclass(frozen=True, slots=True, eq=False)
class MapLayer:
    """One layer of an exported map: a table with a shape for each row."""

    name: str
    table: pd.DataFrame
    shapes: Any  # an array of shapely's, one for each row; None for a line of no length
    switch: Indices  # the switch that each row belongs to


def map_layers(plan: Plan) -> tuple[MapLayer, ...]:
    sites, network, links = plan.scenario.sites, plan.network, plan.network.links
    draw = _earth_lines if sites.geographic else _plane_lines
    lines = draw(sites.positions[links.site], network.positions[links.switch])
    primary = links.switch[: len(sites)]
    # The shape is the position. A copy in the table would go stale when a point is moved.
    listed = (
        site_table(sites).drop(columns=["lat", "lon", "x", "y"], errors="ignore").assign(switch=primary + 1)
    )
    listed = listed.assign(**{key: cells[: len(sites)] for key, cells in today_columns(plan).items()})
    layers = (
        MapLayer(SITES, listed, shapely.points(sites.positions), primary),
        MapLayer(
            SWITCHES, switch_table(plan), shapely.points(network.positions), np.arange(len(network.names))
        ),
        MapLayer(LINKS, link_table(plan), lines, links.switch),
    )
    if not len(network.trunks.ends):
        return layers
    first, second = network.trunks.ends.T
    lines = draw(network.positions[first], network.positions[second])
    return (*layers, MapLayer(TRUNKS, trunk_table(plan), lines, first))


def _plane_lines(starts: Floats, ends: Floats) -> Any:
    return _with_length(shapely.linestrings(np.stack([starts, ends], 1)))


def _with_length(lines: Any) -> Any:
    """A line from a point to itself is not valid in a GIS. Its row stays, so that the costs add up."""
    lines[shapely.length(lines) == 0] = None
    return lines


def _earth_lines(starts: Floats, ends: Floats) -> Any:
    """Shortest lines, cut in two where they cross the antimeridian (RFC 7946, section 3.1.9)."""
    span = np.abs(geodesic.wrap_longitude(ends[:, 0] - starts[:, 0]))
    steps = np.maximum(np.ceil(span / _STEP_DEGREES), 1).astype(int)
    lines = np.empty(len(starts), dtype=object)
    for count in np.unique(steps).tolist():
        rows = np.flatnonzero(steps == count)
        paths = geodesic.paths(starts[rows], ends[rows], count).round(_DECIMALS)
        turns = np.round((paths[:, -1, 0] - ends[rows, 0]) / 360)
        paths[:, 0] = starts[rows]
        paths[:, -1] = ends[rows] + np.outer(turns, (360, 0))
        lines[rows] = shapely.linestrings(paths)
        for place in np.flatnonzero((np.abs(paths[..., 0]) > 180).any(axis=1)):
            lines[rows[place]] = _cut(paths[place])
    return _with_length(lines)


def _cut(path: Floats) -> Any:
    beyond = int((np.abs(path[:, 0]) > 180).argmax())
    before, after = path[beyond - 1], path[beyond]
    edge = np.copysign(180, after[0])
    crossing = (edge, before[1] + (after[1] - before[1]) * (edge - before[0]) / (after[0] - before[0]))
    near, far = np.vstack([path[:beyond], crossing]), np.vstack([crossing, path[beyond:]]) - (2 * edge, 0)
    return shapely.MultiLineString([near, far]) if path[0, 0] != edge else shapely.LineString(far)
