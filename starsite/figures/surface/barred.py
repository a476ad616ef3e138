"""The ground that the rules bar, as shapes for both views of the cost surface."""

from dataclasses import dataclass

import numpy as np
import shapely

from starsite.figures.surface.hatching import hatch_lines
from starsite.model.checks import Floats, Indices
from starsite.model.results.surface import Polygons, Surface

_HATCH_LINES = 70
_FINEST = 1 / 900  # of the view


@dataclass(frozen=True, slots=True, eq=False)
class BarredShapes:
    area: shapely.Geometry
    x: Floats
    y: Floats

    @classmethod
    def of(cls, surface: Surface) -> "BarredShapes":
        area = shapely.union_all([area_of(polygons) for polygons in surface.barred.values()])
        return cls(area.simplify(_FINEST * np.ptp(surface.y)), surface.x, surface.y)

    def rings(self) -> list[Floats]:
        return self._short_steps(shapely.get_rings(shapely.get_parts(self.area)).tolist())

    def hatching(self, slope: float) -> list[Floats]:
        box = np.array([(self.x[0], self.y[0]), (self.x[-1], self.y[-1])])
        lines = hatch_lines(self.area, box, _HATCH_LINES, slope)
        return self._short_steps([shapely.LineString(line) for line in lines])

    def outside(self, lines: list[Floats]) -> list[Floats]:
        """The parts of these lines that run over allowed ground."""
        if shapely.is_empty(self.area):
            return lines
        parts = shapely.get_parts([shapely.LineString(line) - self.area for line in lines])
        return [shapely.get_coordinates(part) for part in parts if not part.is_empty]

    def triangles(self) -> tuple[Floats, Indices]:
        """The corners [m, 2] and triangles [t, 3] of a mesh that follows the grid, and so can be draped."""
        west, south = np.meshgrid(self.x[:-1], self.y[:-1])
        east, north = np.meshgrid(self.x[1:], self.y[1:])
        cells = shapely.box(west, south, east, north).ravel()
        shapely.prepare(self.area)
        cells = cells[shapely.intersects(self.area, cells)]
        cut = ~shapely.contains(self.area, cells)
        cells[cut] = shapely.intersection(cells[cut], self.area)
        pieces = shapely.get_parts(cells)
        triangles = shapely.get_parts(
            shapely.constrained_delaunay_triangles(pieces[shapely.area(pieces) > 0])
        )
        points = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
        corners, index = np.unique(points.reshape(-1, 2) @ [1, 1j], return_inverse=True)
        return np.column_stack([corners.real, corners.imag]), index.reshape(-1, 3)

    def _short_steps(self, lines: list[shapely.Geometry]) -> list[Floats]:
        step = 2 * np.ptp(self.y) / len(self.y)
        return [shapely.get_coordinates(shapely.segmentize(line, step)) for line in lines]


def area_of(polygons: Polygons) -> shapely.Geometry:
    return shapely.MultiPolygon([shapely.Polygon(outer, holes) for outer, *holes in polygons])
