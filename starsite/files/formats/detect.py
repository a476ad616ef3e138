"""Detect a file's format. Its content decides; its name only picks the message for a damaged one."""

import re
from pathlib import PurePath

from starsite.files.formats.archive import ZIP_SIGNATURE, Archive
from starsite.model.errors import InputError

TEXT, WORKBOOK = "text", "workbook"
_SIGNATURES = {
    b"\xd0\xcf\x11\xe0": WORKBOOK,  # XLS, and any workbook with a password
    b"SQLite format 3\0": "GeoPackage",
    b"PAR1\x15": "Parquet",
}
_STARTS = {
    "GeoJSON": re.compile(r'[\s\x1e]*(\{\s*"|\[\s*\{)'),
    "KML": re.compile(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?kml[\s>]|Document[\s>]|Folder[\s>])"),
}
_SUFFIXES = {".gpkg": "GeoPackage", ".parquet": "Parquet"}
_WORKBOOK_PARTS = ("xl/", "content.xml", "[content_types].xml")


def detect_format(label: str, content: bytes) -> str:
    """`TEXT`, `WORKBOOK`, or the name of a map format."""
    if content.startswith(ZIP_SIGNATURE):
        names = Archive(label, content).names
        return WORKBOOK if any(name.lower().startswith(_WORKBOOK_PARTS) for name in names) else "zip"
    if content.startswith(b"\x00\x00\x27\x0a"):
        raise InputError(f"{label} is one part of a shapefile. Zip it with its .shx, .dbf and .prj.")
    for signature, file_format in _SIGNATURES.items():
        if content.startswith(signature):
            return file_format
    # Without its zero bytes and byte order mark, UTF-16 starts as ASCII does.
    start = content[:4096].replace(b"\0", b"").decode("ascii", errors="ignore")
    for file_format, pattern in _STARTS.items():
        if pattern.match(start):
            return file_format
    return _SUFFIXES.get(PurePath(label).suffix.lower(), TEXT) if b"\0" in content[:4096] else TEXT
