"""The projection and the frame that suit a plan. Pixels run right and down from the frame's corner."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
import shapely
from pyproj import Proj

from geo import geodesic
from starsite.model.checks import Floats

WIDTH = 720
_LOWEST, _HIGHEST = 340, 500  # the highest still shares a Letter page with the recommendation
_MARGIN = 46
_METERS_PER_DEGREE = 111_000.0
_WIDEST_CAP = 88 * _METERS_PER_DEGREE  # under a hemisphere, so that it holds one pole at most
_NARROWEST = 200.0  # meters
_LONE_VIEW = 300_000.0  # meters about a single place, enough to show where it is
_TURNS = (-360, 0, 360)
_STEPS = 32  # in a link


@dataclass(frozen=True, slots=True, eq=False)
class View:
    kind: Literal["plane", "azimuthal", "world"]
    center: Floats
    project: Callable[[Floats], Floats]
    middle: Floats  # the projected point in the middle of the frame
    scale: float  # pixels for each projected unit
    height: int

    @property
    def radius(self) -> float:
        """From the projection's origin to the farthest corner of the frame."""
        return float(np.hypot(*(np.abs(self.middle) + np.array([WIDTH, self.height]) / 2 / self.scale)))

    @property
    def unit_length(self) -> float:
        """Pixels for a meter from west to east at the center, or for a unit of a plane."""
        if self.kind != "world":
            return self.scale
        ends = self.pixels(np.array([self.center, geodesic.travel(self.center, (1000.0, 0.0))]))
        return float(ends[1, 0] - ends[0, 0]) / 1000

    def pixels(self, positions: Floats) -> Floats:
        if self.kind == "world":
            positions = _about(self.center, positions)
        return self._unwrapped_pixels(positions)

    def holds(self, pixels: Floats) -> Any:
        return ((pixels >= 0) & (pixels <= (WIDTH, self.height))).all(axis=-1)

    def routes(self, starts: Floats, ends: Floats) -> Any:
        """The shortest lines, as shapes in pixels. One that leaves the world's edge returns at the other."""
        if self.kind == "plane":
            return shapely.linestrings(self.pixels(np.stack([starts, ends], axis=1)))
        if self.kind == "azimuthal":
            return shapely.linestrings(self.pixels(geodesic.paths(starts, ends, _STEPS)))
        return self.shapes(shapely.linestrings(geodesic.paths(starts, ends, 2 * _STEPS)))

    def shapes(self, shapes: Any) -> Any:
        """Those parts in view, in pixels, of valid shapes whose edges are straight in their coordinates."""
        if self.kind != "plane":
            region = self.region()
            near = np.concatenate([shapely.transform(shapes, partial(np.add, (by, 0))) for by in _TURNS])
            near = shapely.intersection(near[shapely.intersects(region, near)], region)
            shapes = shapely.segmentize(near, min(1.0, self.radius / _METERS_PER_DEGREE / 10))
        return shapely.transform(shapes, self._unwrapped_pixels)

    def region(self) -> shapely.Polygon:
        """The longitudes and latitudes that can be projected, and that cover the frame."""
        lon, lat = self.center
        if self.kind == "world":
            return shapely.box(lon - 180, -90, lon + 180, 90)
        angles = np.linspace(0, 2 * np.pi, 721)
        rim = geodesic.travel(
            self.center, 1.01 * self.radius * np.column_stack([np.sin(angles), np.cos(angles)])
        )
        rim = _about(self.center, rim)
        pole = np.copysign(90.0, lat)
        if geodesic.distance(self.center, (lon, pole)) < 1.01 * self.radius:
            rim = rim[np.argsort(rim[:, 0])]
            west, east = (lon - 180, rim[0, 1]), (lon + 180, rim[0, 1])
            rim = np.vstack([west, rim, east, (lon + 180, pole), (lon - 180, pole)])
        return shapely.Polygon(rim).buffer(0)

    def _unwrapped_pixels(self, positions: Floats) -> Floats:
        offsets = (self.project(positions) - self.middle) * (self.scale, -self.scale)
        return np.asarray(offsets + np.array([WIDTH, self.height]) / 2)


def fit_view(points: Floats, starts: Floats, ends: Floats, geographic: bool) -> View:
    """A view of all the points, and of the shortest lines from `starts` to `ends`."""
    if not geographic:
        span = float(np.ptp(points, axis=0).max())
        return _framed(
            "plane", np.zeros(2), lambda at: at, points, span or max(10.0, np.abs(points).max() / 1e6)
        )
    points = np.vstack([points, geodesic.paths(starts, ends, 8).reshape(-1, 2)])
    center = geodesic.mean_position(points)
    for _ in range(2):  # from the middle of the crowd to the middle of the frame, where north is then up
        flat = geodesic.offsets(center, points)
        center = geodesic.travel(center, (flat.min(axis=0) + flat.max(axis=0)) / 2)
    flat = geodesic.offsets(center, points)
    least = _NARROWEST if np.abs(flat).max() > 0.01 else _LONE_VIEW
    view = _framed("azimuthal", center, lambda at: geodesic.offsets(center, at), flat, least)
    return view if view.radius <= _WIDEST_CAP else _world(points)


def _world(points: Floats) -> View:
    west, south, east, north = geodesic.bounds(points)
    # Where the plan runs all the way round, the edge that readers know is as good as any.
    lon = 0.0 if east - west > 340 else float(geodesic.wrap_longitude((west + east) / 2))
    center, equal_earth = np.array([lon, (south + north) / 2]), Proj(proj="eqearth", ellps="WGS84", over=True)

    def project(at: Floats) -> Floats:
        return np.stack(equal_earth(at[..., 0] - lon, at[..., 1]), axis=-1)

    return _framed("world", center, project, project(_about(center, points)), _NARROWEST)


def _framed(
    kind: Literal["plane", "azimuthal", "world"],
    center: Floats,
    project: Callable[[Floats], Floats],
    flat: Floats,
    least: float,
) -> View:
    """`least` is the smallest extent to show along the longer side."""
    low, high = flat.min(axis=0), flat.max(axis=0)
    across, up = np.maximum(high - low, least / 2)
    scale = min((WIDTH - 2 * _MARGIN) / across, (_HIGHEST - 2 * _MARGIN) / up)
    return View(kind, center, project, (low + high) / 2, scale, max(round(up * scale) + 2 * _MARGIN, _LOWEST))


def _about(center: Floats, positions: Floats) -> Floats:
    """The same places, with longitudes within half a turn of the center's."""
    lon = center[0] + geodesic.wrap_longitude(positions[..., 0] - center[0])
    return np.stack([lon, positions[..., 1]], axis=-1)
