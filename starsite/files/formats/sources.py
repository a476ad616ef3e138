"""Read a path, an open file or a DataFrame as tables, or as shapes."""

import os
from dataclasses import replace
from pathlib import Path
from typing import IO, TYPE_CHECKING

import pandas as pd

from starsite.files.formats import size_limits
from starsite.files.formats.delimited import read_delimited
from starsite.files.formats.detect import TEXT, WORKBOOK, detect_format
from starsite.files.formats.frames import read_frame
from starsite.files.formats.workbook.read import read_workbook
from starsite.files.tables.export_sheets import SITES, is_export
from starsite.files.tables.table import Table
from starsite.model.errors import InputError

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

Source = str | os.PathLike[str] | IO[bytes] | pd.DataFrame


class NoShapesError(InputError):
    """The source is a plain table."""


def read_tables(source: Source, sheet: str | None, item: str = "site") -> list[Table]:
    """The tables in the source that hold anything. There is at least one. `item` is what a row lists."""
    if isinstance(source, pd.DataFrame):
        _refuse_sheet("A DataFrame", sheet)
        size_limits.check_rows("The table", len(source))
        return [read_frame(source)]
    label, content = load(source)
    file_format = detect_format(label, content)
    if file_format == WORKBOOK:
        tables = _workbook_tables(label, content, sheet, item)
    elif file_format == TEXT:
        _refuse_sheet(label, sheet)
        size_limits.check_lines(label, content)
        tables = [read_delimited(label, content)]
    else:
        tables = _map_tables(label, content, file_format, sheet)
    for table in tables:
        size_limits.check_rows(table.label, len(table))
    if not any(table.headers for table in tables):
        place = tables[0].label if len(tables) == 1 else label
        raise InputError(f"{place} is empty. It needs a row of headers, and then a row for each {item}.")
    return [table for table in tables if table.headers]


def read_shapes(source: Source, layer: str | None = None) -> "GeoDataFrame":
    """One layer of a map file as it stands, in its own CRS. A file with several must be told which."""
    # Imported here and below so that the command line starts without geopandas.
    from geopandas import GeoDataFrame

    from starsite.files.formats.maps.layers import read_layers

    label, found = "The table", [("", source)]
    if isinstance(source, pd.DataFrame):
        _refuse_sheet("A DataFrame", layer)
    else:
        label, content = load(source)
        if (file_format := detect_format(label, content)) not in (TEXT, WORKBOOK):
            found = [(part.name, part.frame) for part in read_layers(label, content, file_format, layer)]
    shaped = [(name, frame) for name, frame in found if isinstance(frame, GeoDataFrame)]
    if not shaped:
        raise NoShapesError(f"{label} holds no shapes. Use GeoJSON, KML, GeoPackage or a zipped shapefile.")
    if len(shaped) > 1:
        listed = ", ".join(f'"{name}"' for name, _ in shaped)
        raise InputError(f"{label} has several layers ({listed}). Save the one that you mean by itself.")
    return shaped[0][1]


def _workbook_tables(label: str, content: bytes, sheet: str | None, item: str) -> list[Table]:
    tables = read_workbook(label, content, sheet)
    if item == "site" and is_export(table.sheet or "" for table in tables):
        return [table for table in tables if table.sheet == SITES]
    return tables


def _map_tables(label: str, content: bytes, file_format: str, wanted: str | None) -> list[Table]:
    from starsite.files.formats.maps.layers import read_layers
    from starsite.files.formats.maps.points import site_layers

    layers, tables = read_layers(label, content, file_format, wanted), []
    for layer in site_layers(layers):
        table = read_frame(layer.frame)
        named = layer.name and (len(layers) > 1 or wanted is not None)
        place = f'{label}, layer "{layer.name}"' if named else label
        table = replace(table, sheet=layer.name if layer.choices else None, sheets=layer.choices)
        tables.append(replace(table, label=place, warnings=(*table.warnings, *layer.warnings)))
    return tables


def _refuse_sheet(label: str, sheet: str | None) -> None:
    if sheet is not None:
        raise InputError(f'{label} is not a workbook, so it has no sheet "{sheet}".')


def label_of(source: Source) -> str:
    """What messages call the source."""
    if isinstance(source, pd.DataFrame):
        return "The table"
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return Path(name).name if isinstance(name, str | os.PathLike) else "The file"


def load(source: str | os.PathLike[str] | IO[bytes]) -> tuple[str, bytes]:
    if isinstance(source, str | os.PathLike):
        path = Path(source)
        try:
            with path.open("rb") as file:
                size_limits.check_size(path.name, path.stat().st_size)
                return load(file)
        except OSError as error:
            raise InputError(f"{path} cannot be opened: {error.strerror or error}.") from error
    if not hasattr(source, "read"):
        raise InputError(
            f"Tables are read from a path, an open file or a DataFrame, not from {type(source).__name__}."
        )
    if source.seekable():
        source.seek(0)  # an upload may be read more than once
    content = source.read(size_limits.MOST_BYTES + 1)
    label = label_of(source)
    size_limits.check_size(label, len(content))
    return label, content.encode() if isinstance(content, str) else content
