"""Parquet, with or without GeoParquet's shapes."""

import json
from typing import Any

import geopandas
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from starsite.files.formats import size_limits
from starsite.files.formats.maps.layer import Layer, checked_crs

_NUMBER_BYTES = 8


def read_parquet(label: str, content: bytes) -> list[Layer]:
    file = pq.ParquetFile(pa.BufferReader(content))
    _check_size(label, content, file.metadata)
    described = (file.schema_arrow.metadata or {}).get(b"geo")
    if described is None:
        return [Layer("", file.read().to_pandas())]
    geo = json.loads(described)
    systems = {
        name: checked_crs(label, stated if isinstance(stated, str) else json.dumps(stated))
        for name, column in geo["columns"].items()
        if (stated := column.get("crs", "OGC:CRS84")) is not None
    }
    frame = geopandas.read_parquet(pa.BufferReader(content))
    frame = frame.drop(columns=[name for name in geo["columns"] if name != frame.active_geometry_name])
    crs: Any = systems.get(frame.active_geometry_name)  # the stubs do not know that None removes a CRS
    frame = frame.set_crs(crs, allow_override=True)
    return [Layer("", frame)]


def _check_size(label: str, content: bytes, metadata: pq.FileMetaData) -> None:
    groups = [metadata.row_group(group) for group in range(metadata.num_row_groups)]
    size_limits.check_rows(label, sum(group.num_rows for group in groups), metadata.num_columns)
    columns = [metadata.schema.column(place) for place in range(metadata.num_columns)]
    chunks = [(column, group.column(place)) for group in groups for place, column in enumerate(columns)]
    size = sum(
        max(chunk.total_uncompressed_size, chunk.num_values * max(column.length, _NUMBER_BYTES))
        for column, chunk in chunks
    )
    size_limits.check_unpacked(label, size)
    # A text is stored once however many rows repeat it, so its copies are counted before they are made.
    texts = [column.path for column in columns if column.physical_type == "BYTE_ARRAY"]
    coded = pq.ParquetFile(pa.BufferReader(content), read_dictionary=texts).read(texts)
    size_limits.check_unpacked(
        label, sum(_text_bytes(part) for column in coded.columns for part in column.chunks)
    )


def _text_bytes(values: pa.Array) -> int:
    if pa.types.is_dictionary(values.type):
        return int(pc.sum(pc.binary_length(values.dictionary).take(values.indices)).as_py() or 0)
    if pa.types.is_struct(values.type):
        return sum(map(_text_bytes, values.flatten()))
    return _text_bytes(values.values) if pa.types.is_nested(values.type) else int(values.nbytes)
