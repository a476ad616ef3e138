"""Read a map file of a known format, and choose among its layers."""

import sqlite3
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pyarrow as pa
import shapely

from starsite.files.formats.maps.geojson import read_geojson
from starsite.files.formats.maps.geopackage import read_geopackage
from starsite.files.formats.maps.gpx import read_gpx
from starsite.files.formats.maps.kml import read_kml
from starsite.files.formats.maps.layer import Layer
from starsite.files.formats.maps.parquet import read_parquet
from starsite.files.formats.maps.zipped import read_zipped
from starsite.files.tables.export_sheets import SITES, is_export
from starsite.model.errors import InputError

_READERS: dict[str, Callable[[str, Any], list[Layer]]] = {
    "GeoJSON": read_geojson,
    "KML": read_kml,
    "GPX": read_gpx,
    "GeoPackage": read_geopackage,
    "Parquet": read_parquet,
    "zip": read_zipped,
}
# What the libraries raise on a damaged file, and what a part of the wrong type raises on its way to them.
_DAMAGE = (
    *(sqlite3.Error, pa.ArrowException, shapely.errors.ShapelyError, RuntimeError, OSError),
    *(ValueError, TypeError, LookupError, AttributeError, OverflowError, StopIteration),
)


def read_layers(label: str, content: Any, file_format: str, wanted: str | None) -> list[Layer]:
    """The named layer, or else all that may be meant. There is at least one, and none is empty.

    `content` is the file's bytes, but the parsed values of GeoJSON, and may be the chunks of KML.
    """
    try:
        layers = _READERS[file_format](label, content)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"{label} is damaged, or is not a {file_format} file. Save it again.") from error
    if wanted is None and is_export(layer.name for layer in layers):
        wanted = SITES
    chosen = (
        [layer for layer in layers if not layer.on_request]
        if wanted is None
        else _named(label, layers, wanted)
    )
    if filled := [_cut_out(layer) for layer in chosen if _has_rows(layer)]:
        names = tuple(dict.fromkeys(layer.name for layer in layers if _has_rows(layer)))
        return [replace(layer, choices=names if len(names) > 1 else ()) for layer in filled]
    raise InputError(f"{label} is empty." if wanted is None else f'{label}, layer "{wanted}" is empty.')


def _has_rows(layer: Layer) -> bool:
    return len(layer.frame) > 0 if layer.part is None else any(layer.part)


def _cut_out(layer: Layer) -> Layer:
    """A part of another layer as one of its own, without the columns that only the other rows fill."""
    if layer.part is None:
        return layer
    frame = layer.frame.iloc[sorted(set().union(*layer.part))].reset_index(drop=True)
    blank = [header for header in frame if header != "geometry" and frame[header].isna().all()]
    return replace(layer, frame=frame.drop(columns=blank), part=None)


def _named(label: str, layers: list[Layer], wanted: str) -> list[Layer]:
    if named := [layer for layer in layers if layer.name.casefold() == str(wanted).strip().casefold()]:
        return named
    listed = ", ".join(f'"{layer.name}"' for layer in layers if layer.name)
    others = f"Its layers are {listed}." if listed else "It holds one table, without a name."
    raise InputError(f'{label} has no layer "{wanted}". {others}')
