"""Detect a file's format. Its content decides; its name only picks the message for a damaged one."""

import re
from pathlib import PurePath

from starsite.files.formats import unsupported
from starsite.files.formats.archive import ZIP_SIGNATURE, Archive
from starsite.model.errors import InputError

TEXT, WORKBOOK, JSON, KML = "text", "workbook", "JSON", "KML"
START_BYTES = 65_536  # enough to tell any format but a zip or an old Office file

_COMPOUND = b"\xd0\xcf\x11\xe0"  # XLS, and any workbook with a password
_SIGNATURES = {b"SQLite format 3\0": "GeoPackage", b"PAR1\x15": "Parquet"}
_STARTS = {
    JSON: re.compile(r'\A[\s\x1e]*(\{\s*["}]|\[\s*([\[{\]]|"[^"]*"\s*[,\]]))'),
    "SNDlib": re.compile(r"\A\s*\?SNDlib|^NODES \(\s*$", re.MULTILINE),
    "GML": re.compile(r'(^|"(?=\s))[ \t]*+graph\s*\[\s*(#|[A-Za-z]\w*\s|\])', re.MULTILINE),
}
_PROLOG = re.compile(r"<\?.*?(\?>|\Z)|<!--.*?(-->|\Z)", re.DOTALL)
_ROOT = re.compile(r"\s*<(?:!DOCTYPE\s+)?(?:[\w.-]+:)?([A-Za-z_][\w.-]*)[\s/>\[]", re.IGNORECASE)
_ROOTS = {
    **dict.fromkeys(("kml", "Document", "Folder", "Placemark"), KML),
    "gpx": "GPX",
    "graphml": "GraphML",
    "Workbook": "Excel 2003 XML",
}
_HTML_ROOTS = ("html", "head", "body", "meta", "title", "style", "link", "script", "table", "div")
_SUFFIXES = {".gpkg": "GeoPackage", ".parquet": "Parquet"}
_WORKBOOK_PARTS = ("xl/", "content.xml", "[content_types].xml")


def detect_format(label: str, content: bytes) -> str:
    """`TEXT`, `WORKBOOK`, or the name of another format that is read. One that is not is refused by name."""
    if content.startswith(ZIP_SIGNATURE):
        unsupported.refuse_zipped_document(archive := Archive(label, content))
        return WORKBOOK if any(name.lower().startswith(_WORKBOOK_PARTS) for name in archive.names) else "zip"
    if content.startswith(_COMPOUND):
        unsupported.refuse_compound_document(label, content)
        return WORKBOOK
    if content.startswith(b"\x00\x00\x27\x0a"):
        raise InputError(f"{label} is one part of a shapefile. Zip it with its .shx, .dbf and .prj.")
    for signature, file_format in _SIGNATURES.items():
        if content.startswith(signature):
            return file_format
    unsupported.refuse_by_start(label, content)
    start = _start(content)
    if markup := _markup_format(label, start):
        return markup
    for file_format, pattern in _STARTS.items():
        if pattern.search(start[:4096]):
            return file_format
    return _SUFFIXES.get(PurePath(label).suffix.lower(), TEXT) if b"\0" in content[:4096] else TEXT


def is_kml(content: bytes) -> bool:
    return _ROOTS.get(_root(_start(content))) == KML


def _start(content: bytes) -> str:
    # Without its zero bytes and byte order mark, UTF-16 starts as ASCII does.
    return content[:START_BYTES].replace(b"\0", b"").decode("ascii", errors="ignore")


def _root(start: str) -> str:
    found = _ROOT.match(_PROLOG.sub("", start))
    return found[1] if found else ""


def _markup_format(label: str, start: str) -> str | None:
    root, declared = _root(start), start.lstrip().startswith(("<?xml", "<!"))
    if root in _ROOTS:
        return _ROOTS[root]
    if root == "network" and ("sndlib" in start or "<networkStructure" in start):
        return "SNDlib XML"
    if root.lower() == "html" or (root and re.search(r"(?i)<t[dh][\s>]", start)):
        return "HTML"
    if root.lower() in _HTML_ROOTS and not declared and "</" in start:
        return "HTML"
    # A table's first header may be in angle brackets too, but nothing closes it.
    if declared or (root and ("</" in start or "/>" in start)):
        raise unsupported.xml_refusal(label, root or "?xml", start)
    return None
