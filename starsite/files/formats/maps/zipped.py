"""A zip of shapefiles, or of KML (a KMZ)."""

import tempfile
import warnings
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

import geopandas
import pandas as pd

from starsite.files.formats import size_limits
from starsite.files.formats.archive import Archive
from starsite.files.formats.encoding import find_encoding
from starsite.files.formats.maps.kml import ALL_PLACES, read_kml
from starsite.files.formats.maps.layer import Layer, checked_crs, with_shapes
from starsite.model.errors import InputError

# It starts with a zero byte, so no driver for a text format, such as GDAL's VRT, takes the file for its own.
_SHAPEFILE = b"\x00\x00\x27\x0a" + bytes(20)


def read_zipped(label: str, content: bytes) -> list[Layer]:
    archive = Archive(label, content)
    # macOS adds a shadow of each file, whose name starts with "._".
    members = {name.lower(): name for name in archive.names if not PurePosixPath(name).name.startswith("._")}
    layers = []
    for key, name in members.items():
        stem = PurePosixPath(name.replace("\\", "/")).stem
        if key.endswith(".shp"):
            suffixes = ("shp", "shx", "dbf", "prj", "cpg")
            parts = {
                end: archive.read(members[key[:-3] + end]) for end in suffixes if key[:-3] + end in members
            }
            layers.append(Layer(stem, *_read_shapefile(f'{label}, layer "{stem}"', parts)))
        elif key.endswith(".kml"):
            whole, *folders = read_kml(label, archive.chunks(name))
            layers += [replace(whole, name=ALL_PLACES if stem == "doc" else stem), *folders]
    if not layers:
        raise InputError(f"{label} is not an Excel workbook, and holds no shapefile or KML. Unzip it first.")
    return layers


def _read_shapefile(label: str, parts: dict[str, bytes]) -> tuple[geopandas.GeoDataFrame, tuple[str, ...]]:
    if missing := [f".{suffix}" for suffix in ("shx", "dbf") if suffix not in parts]:
        raise InputError(
            f"{label} lacks its {' and '.join(missing)}. Zip all the shapefile's parts together."
        )
    if not parts["shp"].startswith(_SHAPEFILE):
        raise InputError(f"{label} is damaged, or is not a shapefile. Save it again.")
    header_bytes = int.from_bytes(parts["dbf"][8:10], "little")
    size_limits.check_rows(label, (len(parts["shx"]) - 100) // 8, header_bytes // 32)
    # Entries of the index may all point at one large shape. Each gives its length in pairs of bytes.
    index = parts["shx"]
    size_limits.check_unpacked(
        label, 2 * sum(int.from_bytes(index[at : at + 4]) for at in range(104, len(index), 8))
    )
    projection = parts.pop("prj", b"").decode("utf-8-sig", errors="replace").strip("\0 \r\n")
    crs = checked_crs(label, projection) if projection else None
    encoding, notes = _true_encoding(parts["dbf"], header_bytes, parts.get("cpg", b""))
    if encoding:
        parts["cpg"] = b"ISO-8859-1"  # which keeps every byte, to be decoded below
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for suffix, part in parts.items():
            Path(folder, f"layer.{suffix}").write_bytes(part)
        frame = geopandas.read_file(Path(folder, "layer.shp"), engine="pyogrio", on_invalid="ignore")
    table = pd.DataFrame(frame.drop(columns="geometry"))
    return with_shapes(_decoded(table, encoding) if encoding else table, frame.geometry, crs), notes


def _true_encoding(dbf: bytes, header_bytes: int, cpg: bytes) -> tuple[str | None, tuple[str, ...]]:
    """The encoding that the text itself shows, with any warning. None leaves it to what the file states."""
    names = [dbf[at : at + 11].partition(b"\0")[0] for at in range(32, header_bytes - 32, 32)]
    text = b" ".join([*names, dbf[header_bytes:].replace(b"\0", b"")])
    if text.isascii():
        return None, ()
    found, guessed = find_encoding(text)
    stated = cpg.decode("ascii", errors="ignore").strip()[:20]
    says_utf8 = stated.upper().replace("-", "") in ("UTF8", "65001")
    contradicted = (f'The .cpg names the encoding "{stated}", but the text is not in it.',)
    if found != "utf-8-sig":
        # Byte 29 may name a code page, which the text cannot disprove.
        if says_utf8 or not (stated or dbf[29]):
            return found, (*(contradicted if stated else ()), *guessed)
        return None, ()
    if stated and not says_utf8:
        return found, (f"{contradicted[0]} It was read as UTF-8.", *guessed)
    return found, guessed


def _decoded(table: pd.DataFrame, encoding: str) -> pd.DataFrame:
    def decode(cell: Any) -> Any:
        return cell.encode("latin-1").decode(encoding, errors="replace") if isinstance(cell, str) else cell

    columns = {
        decode(header): cells if cells.dtype.kind != "O" else cells.map(decode)
        for header, cells in table.items()
    }
    return pd.DataFrame(columns, index=table.index)
