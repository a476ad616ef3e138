"""Read no-build zones: the areas of a map file, or of a table with a column of WKT."""

import re
from typing import Any

import geopandas
import numpy as np
import pandas as pd
import pyproj
import shapely

from starsite.files.formats.maps.layer import WGS84, checked_crs, with_shapes
from starsite.files.formats.sources import NoShapesError, Source, label_of, read_shapes, read_tables
from starsite.files.tables.header import apply_header
from starsite.files.tables.row_errors import name_rows
from starsite.files.tables.vocabulary import hinted_role
from starsite.model.checks import Floats
from starsite.model.errors import InputError
from starsite.model.rules.locations import Zone

_WKT = re.compile(r"(?i)(?:SRID=(\d+);\s*)?((MULTI)?POLYGON|GEOMETRYCOLLECTION)\b")
_PIECES = 64  # across a projected zone, whose straight edges are curves in degrees


def read_zones(source: Source, geographic: bool) -> tuple[Zone, ...]:
    """A zone for each polygon. On a plane the coordinates are taken as given, whatever the file's CRS."""
    label = label_of(source)
    try:
        frame = read_shapes(source)
    except NoShapesError:
        frame = _from_wkt(label, source)
    areas = [_polygons(shape) for shape in frame.geometry]
    if not areas:
        raise InputError(f"{label} holds no zones.")
    if len(flat := np.flatnonzero([not polygons for polygons in areas])):
        rows = name_rows(np.asarray(frame.attrs.get("rows", np.arange(1, len(areas) + 1)))[flat])
        raise InputError(
            f"{label}, {rows}: a no-build zone must be a polygon, not a point, a line or a damaged shape. "
            "Draw it as an area, or remove it."
        )
    zones = []
    for name, polygons in zip(_names(frame), areas, strict=True):
        for polygon in polygons:
            rings = _in_degrees(f'{label}, zone "{name}"', polygon, frame.crs) if geographic else None
            zones.append(Zone(name, tuple(rings or _rings(polygon))))
    return tuple(zones)


def _from_wkt(label: str, source: Source) -> geopandas.GeoDataFrame:
    for found in read_tables(source, None, "zone"):
        table = apply_header(found, ("wkt", "geometry", "zone"))
        for place in range(len(table.headers)):
            if not any(map(_WKT.match, table.sample(place))):
                continue
            texts = table.columns[place].fill_null("").to_pylist()
            codes = {match[1] for match in map(_WKT.match, texts) if match}
            if len(codes) > 1:
                raise InputError(f"{label}: its shapes have different SRIDs. Save them all in one.")
            code = codes.pop()
            shapes = shapely.from_wkt([text.rpartition(";")[2] for text in texts], on_invalid="ignore")
            cells = pd.DataFrame(dict(zip(table.headers, map(pd.Series, table.columns), strict=True)))
            frame = with_shapes(
                cells.drop(columns=table.headers[place]), shapes, code and checked_crs(label, f"EPSG:{code}")
            )
            frame.attrs["rows"] = table.rows.tolist()
            return frame
    raise InputError(
        f"{label} holds no shapes. Use GeoJSON, KML, GeoPackage, a zipped shapefile, or a table with a "
        'column of WKT such as "POLYGON ((0 0, 1 0, 1 1, 0 0))".'
    )


def _polygons(shape: Any) -> list[Any]:
    if isinstance(shape, shapely.Polygon):
        return [] if shape.is_empty else [shape]
    return [polygon for part in getattr(shape, "geoms", ()) for polygon in _polygons(part)]


def _names(frame: geopandas.GeoDataFrame) -> list[str]:
    headers = [
        key for key in frame.columns if hinted_role(str(key)) == "name" or str(key).casefold() == "zone"
    ]
    given = frame[headers[0]].astype(object).fillna("").tolist() if headers else [""] * len(frame)
    return [str(name).strip() or f"Zone {row + 1}" for row, name in enumerate(given)]


def _rings(polygon: Any) -> list[Floats]:
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(polygon)]


def _in_degrees(place: str, polygon: Any, crs: pyproj.CRS | None) -> list[Floats]:
    rings, projected = _rings(polygon), crs is not None and not crs.is_geographic
    if crs is not None and all(np.isfinite(ring).all() for ring in rings):
        if projected and (size := np.ptp(rings[0], axis=0).max()):
            rings = [_divided(ring, size / _PIECES) for ring in rings]
        try:
            move = pyproj.Transformer.from_crs(crs, WGS84, always_xy=True).transform
        except pyproj.exceptions.ProjError as error:
            raise InputError(f"{place}: its coordinate system is not on the Earth.") from error
        rings = [np.column_stack(move(*ring.T)) for ring in rings]
    if not all((np.abs(ring) <= (360, 90)).all() for ring in rings):
        raise InputError(
            f"{place}: its corners are not longitude and latitude, in that order. "
            "Correct them, or save the file with its coordinate system."
        )
    outline, *holes = (_unbroken(ring, projected) for ring in rings)
    middle = (outline[:, 0].min() + outline[:, 0].max()) / 2
    return [
        outline,
        *(hole + np.array([360 * round((middle - hole[:, 0].mean()) / 360), 0]) for hole in holes),
    ]


def _divided(ring: Floats, longest: float) -> Floats:
    return shapely.get_coordinates(shapely.segmentize(shapely.LineString(ring), longest))


def _unbroken(ring: Floats, projected: bool) -> Floats:
    """An edge goes the short way round, unless the file itself cuts its shapes at the antimeridian."""
    inside = np.abs(ring[:, 0]) < 180
    if not projected and not ((np.abs(np.diff(ring[:, 0])) > 180) & inside[1:] & inside[:-1]).any():
        return ring
    ring = np.column_stack([np.unwrap(ring[:, 0], period=360), ring[:, 1]])
    if abs(ring[-1, 0] - ring[0, 0]) < 180:
        return ring
    pole = np.copysign(90, ring[:, 1].mean())  # the ring runs around it
    return np.vstack([ring, (ring[-1, 0], pole), (ring[0, 0], pole), ring[0]])
