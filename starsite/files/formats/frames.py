"""DataFrames and GeoDataFrames to a table."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import pandas as pd
import pyarrow as pa

from starsite.files.formats.records import Records, is_scalar
from starsite.files.tables.table import Table, trimmed
from starsite.model.errors import InputError

if TYPE_CHECKING:
    from geopandas import GeoDataFrame, GeoSeries

_LABEL = "The table"


def read_frame(frame: pd.DataFrame) -> Table:
    """Rows are numbered from 1. A named index counts as a column, and a geometry gives the positions."""
    geometry = getattr(frame, "active_geometry_name", None) if _is_geodataframe(frame) else None
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    named = [(level.name, pd.Series(level)) for level in levels if level.name not in (None, *frame.columns)]
    named += [
        part for header, column in frame.items() if header != geometry for part in _flat(header, column)
    ]
    known_roles = {}
    if geometry is not None:
        for role, values in _point_columns(cast("GeoDataFrame", frame).geometry).items():
            known_roles[role] = len(named)
            named.append((f"{geometry} ({role})", values))
    return Table(
        label=_LABEL,
        headers=tuple(str(header).strip() for header, _ in named),
        columns=tuple(_cells(column) for _, column in named),
        rows=np.arange(1, len(frame) + 1),
        overfull=np.zeros(len(frame), dtype=bool),
        known_roles=known_roles,
        fractional=frozenset(range(len(named))),
    )


def _flat(header: Hashable, column: "pd.Series[Any]") -> list[tuple[Hashable, "pd.Series[Any]"]]:
    """The column itself, or one for each key of the objects in it."""
    if column.dtype != object or pd.api.types.infer_dtype(column) != "mixed" or all(map(is_scalar, column)):
        return [(header, column)]
    records = Records(_LABEL)
    for cell in column:
        records.add({} if cell is None else {str(header): cell})
    return list(records.frame().items())


def _is_geodataframe(frame: pd.DataFrame) -> bool:
    # Asking isinstance would import geopandas for every caller.
    return hasattr(type(frame), "active_geometry_name")


def _point_columns(shapes: "GeoSeries") -> dict[str, "pd.Series[float]"]:
    """Longitude and latitude, or x and y when there is no CRS. Both are NaN for anything but a point."""
    points = shapes.where((shapes.geom_type == "Point") & ~shapes.is_empty)
    if points.crs is None:
        return {"x": points.x, "y": points.y}
    try:
        points = points.to_crs("EPSG:4326")
    except RuntimeError as error:  # the base of pyproj's errors
        raise InputError(
            f'{_LABEL}: its CRS, "{shapes.crs}", is not on the Earth. Remove it to plan on a plane.'
        ) from error
    return {"lon": points.x, "lat": points.y}


def _cells(column: "pd.Series[float]") -> pa.Array:
    try:
        # Arrow writes a float with the digits that read back as the same float.
        text = pa.array(column, from_pandas=True).cast(pa.large_string())
    except (pa.ArrowException, OverflowError, TypeError):
        text = pa.array(map(str, column), pa.large_string(), mask=column.isna().to_numpy())
    return trimmed(text.combine_chunks() if isinstance(text, pa.ChunkedArray) else text)
