"""One table of a map file, and what the readers of all formats share."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import geopandas
import numpy as np
import pandas as pd
import pyproj
import shapely

from starsite.model.errors import InputError

WGS84 = "EPSG:4326"
_CODE = re.compile(r"(?:.*[:/])?(EPSG|ESRI)[:/](?:[0-9.]*[:/])?([0-9]+)", re.IGNORECASE)
_DEFINITION = re.compile(r"\{|[A-Za-z_]+\s*\[")  # PROJJSON or WKT
_NAMES_A_FILE = re.compile(
    r"(init|file|model|grids)\W*=(?!@null[\s\"])|PARAMETERFILE|PROJ4_GRIDS|GEOIDMODEL|PROJ-based"
    r'|"value":\s*"|"PROJ (?!CRS)',
    re.IGNORECASE,
)


@dataclass(frozen=True, slots=True, eq=False)
class Layer:
    """One layer of a map file: a table, with shapes if it has any."""

    name: str
    frame: pd.DataFrame  # a GeoDataFrame, unless the layer has no shapes
    warnings: tuple[str, ...] = ()
    # A layer that repeats a part of another, as a KML folder does, is read only when it is asked for.
    on_request: bool = False
    part: tuple[range, ...] | None = None  # of `frame`: the layer's rows, until it is chosen
    choices: tuple[str, ...] = ()  # the names of all the file's layers, when it has several


def checked_crs(label: str, text: str) -> pyproj.CRS | None:
    """The coordinate system for a code, WKT or PROJJSON. None for a flat plane, such as a floor plan."""
    text = text.strip()
    if text.upper().endswith("CRS84"):
        text = WGS84
    elif code := _CODE.fullmatch(text[:200]):
        text = f"{code[1]}:{code[2]}"
    elif not _DEFINITION.match(text) or _NAMES_A_FILE.search(text):
        raise InputError(
            f"{label}: its coordinate system is unknown, or is kept in another file or at an address, "
            "which is never opened. Save the layer in WGS 84 (EPSG:4326)."
        )
    try:
        # The constructor alone would take any text that holds "proj=" for a PROJ string.
        crs = pyproj.CRS.from_wkt(text) if text.endswith("]") else pyproj.CRS(text)
    except pyproj.exceptions.CRSError as error:
        raise InputError(
            f"{label}: its coordinate system is unknown. Save the layer in WGS 84 (EPSG:4326)."
        ) from error
    return None if crs.is_engineering else crs


def with_shapes(table: pd.DataFrame, shapes: Iterable[Any], crs: Any) -> geopandas.GeoDataFrame:
    geometry = geopandas.GeoSeries(list(shapes), crs=crs)
    return geopandas.GeoDataFrame(table.rename(columns={"geometry": "geometry_"}), geometry=geometry)


def points_or_none(pairs: Sequence[tuple[float, float] | None]) -> Any:
    """An array of points, with None for a pair that is missing or not finite."""
    coordinates = np.array([pair or (np.nan, np.nan) for pair in pairs], dtype=float).reshape(-1, 2)
    points, given = np.full(len(pairs), None, dtype=object), np.isfinite(coordinates).all(axis=1)
    points[given] = shapely.points(coordinates[given])
    return points
