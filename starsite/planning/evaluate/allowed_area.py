"""Where building is allowed: on land, outside the no-build zones, or both."""

import json
from functools import cache, cached_property

import numpy as np
import shapely
from shapely.affinity import translate

from geo import outlines
from starsite.model.checks import Flags, Floats, Indices
from starsite.model.errors import InfeasibleError
from starsite.model.rules.locations import Zone

_WORLD = (-180.0, -90.0, 180.0, 90.0)
_SHORE = 0.1  # degrees by which the coastline may be wrong
_EDGE_POINTS = 100_000
_INSET = 1e-7  # degrees, or shares of a plane's extent: how far inside an edge a switch is put


class AllowedArea:
    def __init__(self, zones: tuple[Zone, ...], on_land: bool, plane: tuple[float, ...] | None) -> None:
        """`plane` holds the bounds of what matters on a plane, and is None on the Earth."""
        shapes = [shapely.make_valid(shapely.Polygon(zone.rings[0], zone.rings[1:])) for zone in zones]
        self._geographic, self._inset = plane is None, _INSET
        if plane is None:
            shapes += [translate(shape, turn) for shape in shapes for turn in (-360, 360)]
            whole = all_land() if on_land else shapely.box(*_WORLD)
        else:
            left, low, right, high = shapely.total_bounds(
                [*shapes, shapely.multipoints([plane[:2], plane[2:]])]
            )
            extent = max(right - left, high - low) or 1.0
            whole = shapely.box(left - extent, low - extent, right + extent, high + extent)
            self._inset = max(_INSET * extent, 1e-14 * max(map(abs, (left, low, right, high))))
        self._whole = whole if plane else shapely.box(*_WORLD)
        self._allowed = shapely.orient_polygons(shapely.difference(whole, shapely.union_all(shapes)))
        if self._allowed.is_empty:
            raise InfeasibleError(
                "The no-build zones leave nowhere to build. Remove one, or make it smaller."
            )
        shapely.prepare(self._allowed)
        corners, ring = shapely.get_coordinates(
            shapely.get_rings(shapely.get_parts(self._allowed)), return_index=True
        )
        edges = np.stack([corners[:-1], corners[1:]], axis=1)
        self._edges = edges[(ring[:-1] == ring[1:]) & (corners[:-1] != corners[1:]).any(axis=1)]
        self._tree = shapely.STRtree(shapely.linestrings(self._edges))
        self._somewhere = shapely.get_coordinates(shapely.point_on_surface(self._allowed))[0]

    def allows(self, positions: Floats) -> Flags:
        return np.asarray(shapely.intersects_xy(self._allowed, positions[..., 0], positions[..., 1]))

    @cached_property
    def outline(self) -> tuple[Floats, float]:
        """Points along the whole edge of where building is barred, and the longest step between two."""
        edge = shapely.difference(self._whole, self._allowed).boundary
        if edge is None or edge.is_empty:
            return np.empty((0, 2)), 0.0
        step = edge.length / _EDGE_POINTS
        edge_points = shapely.get_coordinates(shapely.segmentize(edge, step))
        if self._geographic:
            # The antimeridian and the poles end the map, but are edges only where building is allowed there.
            edge_points = edge_points[
                (np.abs(edge_points) < [180, 90]).all(axis=1)
                | self.allows(edge_points)
                | self.allows(edge_points * [-1, 1])
            ]
        return edge_points, step

    def nearest(self, positions: Floats) -> Floats:
        """For each position, a point just inside the nearest edge."""
        rows, gaps = self._nearest_edges(positions)
        if self._geographic and (beyond := gaps > 180 - np.abs(positions[:, 0])).any():
            turned = positions - np.sign(positions) * [360, 0]
            others, other_gaps = self._nearest_edges(turned)
            beyond &= other_gaps < gaps
            rows, positions = np.where(beyond, others, rows), np.where(beyond[:, None], turned, positions)
        edge = self._edges[rows]
        start, along = edge[:, 0], edge[:, 1] - edge[:, 0]
        weights = np.ones_like(positions)
        if self._geographic:
            weights[:, 0] = np.cos(np.radians(positions[:, 1])) ** 2 + 1e-9
        share = ((positions - start) * along * weights).sum(axis=1) / (along**2 * weights).sum(axis=1)
        size = np.hypot(along[:, :1], along[:, 1:])
        # The allowed side is on the left. Keeping off the ends keeps the point inside a sharp corner.
        end = np.minimum(50 * self._inset / size, 0.5)
        found = start + np.clip(share[:, None], end, 1 - end) * along
        found += self._inset * along[:, ::-1] * [-1, 1] / size
        return np.asarray(np.where(self.allows(found)[:, None], found, self._somewhere))

    def _nearest_edges(self, positions: Floats) -> tuple[Indices, Floats]:
        pairs, gaps = self._tree.query_nearest(
            shapely.points(positions), return_distance=True, all_matches=False
        )
        return pairs[1], gaps


def near_land(positions: Floats) -> Flags:
    shapely.prepare(all_land())
    return np.asarray(shapely.dwithin(all_land(), shapely.points(positions), _SHORE))


@cache
def all_land() -> shapely.Geometry:
    def union(name: str) -> shapely.Geometry:
        features = json.loads((outlines.FOLDER / name).read_bytes())["features"]
        return shapely.union_all(
            [shapely.make_valid(shapely.geometry.shape(each["geometry"])) for each in features]
        )

    return shapely.difference(union("land.geojson"), union("lakes.geojson"))
