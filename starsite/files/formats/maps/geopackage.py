"""GeoPackage, read in memory as the SQLite database that it is.

Only stored tables and columns are read. A view, a virtual table or a computed column would run the file's
own SQL.
"""

import sqlite3
from contextlib import closing
from typing import Any

import pandas as pd
import shapely

from starsite.files.formats import size_limits
from starsite.files.formats.maps.layer import WGS84, Layer, checked_crs, with_shapes
from starsite.model.errors import InputError

_OLDEST_SQLITE = (3, 31)  # the first that can be told not to trust a schema
_CATALOG = ("gpkg_contents", "gpkg_geometry_columns", "gpkg_spatial_ref_sys")
_ENVELOPE_BYTES = (0, 32, 48, 48, 64, 0, 0, 0)  # by bits 1 to 3 of a geometry's flags


def read_geopackage(label: str, content: bytes) -> list[Layer]:
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE or not hasattr(sqlite3.Connection, "deserialize"):
        raise InputError(
            f"{label} is a GeoPackage or another database, which this Python's SQLite "
            f"({sqlite3.sqlite_version}) is too old to read safely. Save the sites as GeoJSON or CSV, "
            "or use a Python with SQLite 3.36 or later."
        )
    with closing(sqlite3.connect(":memory:")) as connection:
        # Bytes 18 and 19 may ask for a write-ahead log, which a database in memory cannot have.
        connection.deserialize(content[:18] + b"\x01\x01" + content[20:])
        connection.execute("PRAGMA trusted_schema = OFF")
        connection.execute("PRAGMA cell_size_check = ON")
        database = _Database(label, connection)
        if not database.stored.issuperset(_CATALOG):
            raise InputError(
                f"{label} is an SQLite database, but not a GeoPackage. Export the table of sites as CSV."
            )
        contents, geometries, systems = (database.read(name).to_dict("records") for name in _CATALOG)
        listed = [row["table_name"] for row in contents if row["data_type"] in ("features", "attributes")]
        notes = tuple(
            f'{label}, layer "{name}" is a view or a virtual table, which is never run. Save it as a layer.'
            for name in listed
            if name.lower() not in database.stored
        )
        layers = []
        for name in dict.fromkeys(name for name in listed if name.lower() in database.stored):
            table = database.read(name).drop(columns="fid", errors="ignore")
            geometry = next((row for row in geometries if row["table_name"] == name), None)
            if geometry is not None:
                system = next(row for row in systems if row["srs_id"] == geometry["srs_id"])
                blobs = [_wkb(blob) for blob in table.pop(geometry["column_name"])]
                table = with_shapes(table, shapely.from_wkb(blobs, on_invalid="ignore"), _crs(label, system))
            layers.append(Layer(name, table, notes))
    if notes and not layers:
        raise InputError("\n".join(notes))
    return layers


class _Database:
    """A GeoPackage's SQLite database, read a table at a time."""

    def __init__(self, label: str, connection: sqlite3.Connection) -> None:
        self._label, self._connection = label, connection
        self._unpacked = 0
        # SQLite refuses a schema whose stated types and names are not those of its statements.
        tables = connection.execute("SELECT name FROM sqlite_master WHERE sql LIKE 'CREATE TABLE %'")
        self.stored = {name.lower() for (name,) in tables}

    def read(self, table: str) -> pd.DataFrame:
        run, source = self._connection.execute, _quoted(table)
        names = [column[1] for column in run(f"PRAGMA table_xinfo({source})") if not column[6]]
        (count,) = run(
            f"SELECT count(*) FROM (SELECT 1 FROM {source} LIMIT {size_limits.MOST_ROWS + 1})"
        ).fetchone()
        size_limits.check_rows(self._label, count, len(names))
        rows = []
        for row in run(f"SELECT {', '.join(map(_quoted, names))} FROM {source}"):
            # A column's default is stored once, however many rows take it.
            self._unpacked += sum(len(cell) for cell in row if isinstance(cell, str | bytes))
            size_limits.check_unpacked(self._label, self._unpacked)
            rows.append(row)
        return pd.DataFrame(rows, columns=names, dtype=object)


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _wkb(blob: object) -> bytes | None:
    if not isinstance(blob, bytes) or len(blob) < 8 or not blob.startswith(b"GP"):
        return None
    return blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :]


def _crs(label: str, system: dict[Any, Any]) -> Any:
    if str(system["organization"]).upper() == "EPSG":
        return checked_crs(label, f"EPSG:{system['organization_coordsys_id']}")
    for text in (system["definition"], system.get("definition_12_063")):
        if text and text != "undefined":
            return checked_crs(label, text)
    return WGS84 if system["srs_id"] == 0 else None  # the standard's undefined degrees, and undefined plane
