"""From a map file's layers to tables of sites, each at one point."""

from dataclasses import replace

import geopandas
import numpy as np
import pandas as pd
import shapely

from geo import vh
from starsite.files.formats.maps.layer import Layer
from starsite.files.tables.row_errors import name_rows
from starsite.model.checks import Flags

_POINT, _POLYGON = shapely.GeometryType.POINT, shapely.GeometryType.POLYGON


def site_layers(layers: list[Layer]) -> list[Layer]:
    """Each site at one point, and the layers most like sites first. A line is left to be refused by row."""
    ranked = sorted(layers, key=_rank)
    return [_at_points(layer) for layer in ranked if _rank(layer) < 3 or layer is ranked[0]]


def _rank(layer: Layer) -> int:
    """Points, areas, a table without shapes, lines."""
    if not isinstance(layer.frame, geopandas.GeoDataFrame):
        return 2
    dimensions = shapely.get_dimensions(layer.frame.geometry.to_numpy())
    return 0 if 0 in dimensions else 1 if 2 in dimensions else 3 if 1 in dimensions else 2


def _at_points(layer: Layer) -> Layer:
    frame = layer.frame
    if not isinstance(frame, geopandas.GeoDataFrame):
        return layer
    if frame.geometry.isna().all() or _placed_by_grid(frame):
        return replace(layer, frame=pd.DataFrame(frame.drop(columns=frame.geometry.name)))
    shapes = frame.geometry.to_numpy().copy()
    centered: Flags = np.zeros(len(frame), dtype=bool)
    for row in np.flatnonzero(shapely.get_type_id(shapes) > _POINT):
        parts = shapely.get_parts(shapely.get_parts(shapes[row]))
        geometry_types = shapely.get_type_id(parts)
        if np.count_nonzero(geometry_types == _POINT) == 1:
            shapes[row] = parts[geometry_types == _POINT][0]
        elif _POLYGON in geometry_types:
            # The largest part, since the middle of all parts may be at sea, or across the globe.
            shapes[row], centered[row] = parts[shapely.area(parts).argmax()].centroid, True
    warnings = layer.warnings
    if centered.any():
        rows = name_rows(np.flatnonzero(centered) + 1)
        warnings += (f"Areas were read as sites at their centers ({rows}).",)
    points = geopandas.GeoSeries(shapes, index=frame.index, crs=frame.crs, name=frame.geometry.name)
    return replace(layer, frame=frame.set_geometry(points), warnings=warnings)


def _placed_by_grid(frame: geopandas.GeoDataFrame) -> bool:
    """Whether the points were worked out from V and H, as in an export, and so add nothing to them."""
    if not {"v", "h"}.issubset(frame.columns) or not (frame.geom_type == "Point").all():
        return False
    grid = frame[["v", "h"]].apply(pd.to_numeric, errors="coerce").to_numpy(float)
    points = shapely.get_coordinates(frame.geometry.to_numpy())
    if points.shape != grid.shape or not np.isfinite(grid).all():
        return False
    return bool(np.allclose(vh.from_vh(grid), points, rtol=0, atol=1e-11))
