"""One table of a map file, and what the readers of all formats share."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import geopandas
import pandas as pd
import pyproj

from starsite.files.formats import size_limits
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


def from_records(
    label: str, records: Sequence[Mapping[str, Any]], shapes: Iterable[Any], crs: Any
) -> geopandas.GeoDataFrame:
    headers = list(dict.fromkeys(key for record in records for key in record))
    size_limits.check_rows(label, len(records), len(headers))
    # As objects, so that store 12 does not become 12.0 for a blank in another row.
    columns = {key: pd.Series([record.get(key) for record in records], dtype=object) for key in headers}
    return with_shapes(pd.DataFrame(columns, index=range(len(records))), shapes, crs)
