"""Read a path, an open file or a DataFrame as tables, or as shapes."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import pandas as pd

from starsite.files.formats import size_limits
from starsite.files.formats.delimited import read_delimited
from starsite.files.formats.detect import JSON, KML, START_BYTES, TEXT, WORKBOOK, detect_format, is_kml
from starsite.files.formats.documents.excel_xml import read_excel_xml
from starsite.files.formats.documents.html_tables import read_html
from starsite.files.formats.documents.json_lists import read_json_lists
from starsite.files.formats.documents.json_text import is_geojson, parse_json
from starsite.files.formats.documents.xml_stream import CHUNK_BYTES
from starsite.files.formats.frames import read_frame
from starsite.files.formats.networks.gml import read_gml
from starsite.files.formats.networks.graphml import read_graphml
from starsite.files.formats.networks.sndlib import read_sndlib, read_sndlib_xml
from starsite.files.formats.workbook.read import read_workbook
from starsite.files.tables.export_sheets import SITES, is_export
from starsite.files.tables.table import Table, quoted
from starsite.model.errors import InputError

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

Source = str | os.PathLike[str] | IO[bytes] | pd.DataFrame

# The formats without shapes, apart from delimited text and workbooks.
_TABLE_READERS: dict[str, Callable[[str, Any], list[Table]]] = {
    JSON: read_json_lists,
    "HTML": read_html,
    "Excel 2003 XML": read_excel_xml,
    "GML": read_gml,
    "GraphML": read_graphml,
    "SNDlib": read_sndlib,
    "SNDlib XML": read_sndlib_xml,
}


class NoShapesError(InputError):
    """The source is a plain table."""


def read_tables(source: Source, sheet: str | None, item: str = "site") -> list[Table]:
    """The tables in the source that hold anything. There is at least one. `item` is what a row lists."""
    if isinstance(source, pd.DataFrame):
        _refuse_sheet("A DataFrame", sheet)
        size_limits.check_rows("The table", len(source))
        return [read_frame(source)]
    with _recognized(source) as (label, file_format, content):
        if file_format == WORKBOOK:
            tables = _workbook_tables(label, content, sheet, item)
        elif file_format == TEXT:
            _refuse_sheet(label, sheet)
            size_limits.check_lines(label, content)
            tables = [read_delimited(label, content)]
        elif file_format in _TABLE_READERS:
            tables = _chosen(label, _TABLE_READERS[file_format](label, content), sheet)
        else:
            tables = _map_tables(label, content, file_format, sheet)
    for table in tables:
        size_limits.check_rows(table.label, len(table), len(table.columns))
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
        with _recognized(source) as (label, file_format, content):
            if file_format not in (TEXT, WORKBOOK, *_TABLE_READERS):
                found = [(part.name, part.frame) for part in read_layers(label, content, file_format, layer)]
    shaped = [(name, frame) for name, frame in found if isinstance(frame, GeoDataFrame)]
    if not shaped:
        raise NoShapesError(f"{label} holds no shapes. Use GeoJSON, KML, GeoPackage or a zipped shapefile.")
    if len(shaped) > 1:
        listed = ", ".join(f'"{name}"' for name, _ in shaped)
        raise InputError(f"{label} has several layers ({listed}). Save the one that you mean by itself.")
    return shaped[0][1]


@contextmanager
def _recognized(source: str | os.PathLike[str] | IO[bytes]) -> Iterator[tuple[str, str, Any]]:
    """The label, the format, and the content as that format's reader takes it."""
    with _opened(source) as file:
        label = label_of(file)
        if _is_large_kml(file):
            yield label, KML, iter(partial(file.read, CHUNK_BYTES), b"")
            return
        content = _read(label, file)
    file_format = detect_format(label, content)
    if file_format == JSON:
        documents = parse_json(label, content)
        yield label, "GeoJSON" if is_geojson(documents) else JSON, documents
    else:
        yield label, file_format, content


def _is_large_kml(file: IO[bytes]) -> bool:
    """KML takes over a kilobyte for a site and its link, so it is streamed, up to the size a KMZ may hold."""
    if not size_limits.MOST_BYTES < _size(file) <= size_limits.MOST_UNPACKED_BYTES:
        return False
    start = file.read(START_BYTES)
    file.seek(0)
    return isinstance(start, bytes) and is_kml(start)


def _chosen(label: str, tables: list[Table], sheet: str | None) -> list[Table]:
    """The table of that name, or else all. Each learns the names that could be chosen."""
    names = tuple(table.sheet for table in tables if table.sheet)
    if not names:
        _refuse_sheet(label, sheet)
    if sheet is not None:
        tables = [table for table in tables if str(table.sheet).casefold() == str(sheet).strip().casefold()]
        if not tables:
            raise InputError(f'{label} has no table "{sheet}". Its tables are {quoted(names)}.')
    return [replace(table, sheets=names) for table in tables]


def _workbook_tables(label: str, content: bytes, sheet: str | None, item: str) -> list[Table]:
    tables = read_workbook(label, content, sheet)
    if item == "site" and is_export(table.sheet or "" for table in tables):
        return [table for table in tables if table.sheet == SITES]
    return tables


def _map_tables(label: str, content: Any, file_format: str, wanted: str | None) -> list[Table]:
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
    with _opened(source) as file:
        return label_of(file), _read(label_of(file), file)


@contextmanager
def _opened(source: str | os.PathLike[str] | IO[bytes]) -> Iterator[IO[bytes]]:
    if isinstance(source, str | os.PathLike):
        path = Path(source)
        try:
            with path.open("rb") as file:
                yield file
        except OSError as error:
            raise InputError(f"{path} cannot be opened: {error.strerror or error}.") from error
    elif hasattr(source, "read"):
        yield source
    else:
        raise InputError(
            f"Tables are read from a path, an open file or a DataFrame, not from {type(source).__name__}."
        )


def _size(file: IO[bytes]) -> int:
    """0 for a pipe. Any other file is rewound, since an upload may be read more than once."""
    if not file.seekable():
        return 0
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    return size


def _read(label: str, file: IO[bytes]) -> bytes:
    size_limits.check_size(label, _size(file))
    content = file.read(size_limits.MOST_BYTES + 1)
    size_limits.check_size(label, len(content))
    return content.encode() if isinstance(content, str) else content
