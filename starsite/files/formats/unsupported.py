"""Formats that are known but not read, so that a refusal can name each and say what to do instead."""

import re

from starsite.files.formats.archive import Archive
from starsite.model.errors import InputError

_COPY = "Copy its table into a spreadsheet, and save that as XLSX or CSV."
_UNPACK = "Unpack it, and open the file inside."
_EXPORT = "Export the table as CSV."
_CONVERT = "Open it in a map program such as QGIS, and save it as GeoJSON or GeoPackage."
_GRAPHML = "Save the network as GraphML, or its nodes as CSV."
_WORD, _SLIDES = ("a Word document", _COPY), ("a PowerPoint presentation", _COPY)
_OSM = ("an OpenStreetMap (OSM) file", _CONVERT)

# By the bytes that a file starts with. None of them starts a plausible table.
_STARTS = {
    rb"\s*%PDF-?": ("a PDF document", _COPY),
    rb"\{\\rtf": ("an RTF document", _COPY),
    rb"(?i)(?:(?:from|subject|date|snapshot[\w-]*):[^\n]*\n)*mime-version:": (
        "an email or a web page in one file (MHTML)",
        _COPY,
    ),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|BM.{4}\0{4}|RIFF.{4}WEBP|\0.{3}ftyp(hei|mif|avi)": (
        "an image, not a CSV file or a workbook",
        "Type its sites into a spreadsheet.",
    ),
    rb"\x1f\x8b": ("a gzip archive", _UNPACK),
    rb"7z\xbc\xaf": ("a 7z archive", _UNPACK),
    rb"Rar!\x1a": ("a RAR archive", _UNPACK),
    rb"BZh\d1AY": ("a bzip2 archive", _UNPACK),
    rb"\xfd7zXZ": ("an xz archive", _UNPACK),
    rb"\x28\xb5\x2f\xfd": ("a Zstandard archive", _UNPACK),
    rb".{257}ustar(\0| {2}\0)": ("a tar archive", _UNPACK),
    rb"\0\x01\0\0Standard (Jet|ACE)": ("an Access database", _EXPORT),
    rb"[\x03\x04\x30-\x32\x83\x8b\xf5].[\x01-\x0c][\x01-\x1f].{3}\0.{4}\0\0": (
        "a dBASE table (DBF)",
        "If it is part of a shapefile, zip it with its .shp, .shx and .prj. Otherwise save it as CSV.",
    ),
    rb"ARROW1\0|FEA1\0|\xff{4}..\0\0": ("an Arrow (Feather) file", "Save the table as Parquet or CSV."),
    rb"\x89HDF|CDF[\x01\x02\x05]": ("an HDF or NetCDF file", _EXPORT),
    rb"\x80[\x02-\x05]": ("a Python pickle", _EXPORT),
    rb"\$FL[23]@": ("an SPSS file", _EXPORT),
    rb"fgb\x03": ("a FlatGeobuf file", _CONVERT),
    rb"\0{3}.\n\tOSMHeader": _OSM,
    rb"\s*(999\r?\n[^\n]*\n\s*)*0\r?\nSECTION\s|AutoCAD Binary DXF": ("a DXF drawing", _CONVERT),
    rb"AC10\d\d\0": ("a DWG drawing", _CONVERT),
    rb"(?i)!table\s+!version|version \d+\s+charset ": ("a MapInfo file", _CONVERT),
    rb"(GEOGCS|PROJCS)\[": ("the .prj of a shapefile", "Zip it with its .shp, .shx and .dbf."),
    rb'\s*(strict )?(di)?graph( +(\w+|"[^"]*"))?\s*\{': ("a Graphviz (DOT) file", _GRAPHML),
    rb"(?i)\*(vertices|network) ": ("a Pajek network", _GRAPHML),
}
_ZIP_PARTS = {
    "word/document": _WORD,
    "ppt/presentation": _SLIDES,
    "visio/document": ("a Visio drawing", _COPY),
    "index/document.iwa": ("an Apple Numbers, Pages or Keynote file", "Export it for Excel, or as CSV."),
}
_OPEN_DOCUMENTS = {
    b"opendocument.text": ("an OpenDocument text", _COPY),
    b"opendocument.presentation": ("an OpenDocument presentation", _COPY),
}
_STREAMS = {"WordDocument": _WORD, "PowerPoint Document": _SLIDES}
_XML_ROOTS = {
    "osm": _OSM,
    "svg": ("an SVG image", "Type its sites into a spreadsheet."),
    "gexf": ("a GEXF network", _GRAPHML),
    "wordDocument": _WORD,
    "stata_dta": ("a Stata file", _EXPORT),
}


def refuse_by_start(label: str, content: bytes) -> None:
    start = content[:4096]
    for pattern, known in _STARTS.items():
        if re.match(pattern, start, re.DOTALL):
            raise _refusal(label, *known)


def refuse_zipped_document(archive: Archive) -> None:
    """Word, PowerPoint and their like are zips, as workbooks are."""
    for part, known in _ZIP_PARTS.items():
        if any(name.lower().startswith(part) for name in archive.names):
            raise _refusal(archive.label, *known)
    if any(name.lower().endswith(".gdbtable") for name in archive.names):
        raise _refusal(archive.label, "an Esri file geodatabase", _CONVERT)
    media_type = next(archive.chunks("mimetype"), b"") if "mimetype" in archive.names else b""
    for ending, known in _OPEN_DOCUMENTS.items():
        if ending in media_type:
            raise _refusal(archive.label, *known)


def refuse_compound_document(label: str, content: bytes) -> None:
    """Old Word and PowerPoint files have the container of XLS, with other streams in it."""
    if "Workbook\0".encode("utf-16-le") not in content:
        for stream, known in _STREAMS.items():
            if stream.encode("utf-16-le") in content:
                raise _refusal(label, *known)


def xml_refusal(label: str, root: str, start: str) -> InputError:
    if root in _XML_ROOTS:
        return _refusal(label, *_XML_ROOTS[root])
    if "opengis.net/gml" in start:
        return _refusal(label, "geographic GML (Geography Markup Language)", _CONVERT)
    return InputError(
        f"{label} is XML, but not KML, GPX, GraphML or SNDlib: it starts with <{root[:60]}>. "
        "Save the sites as XLSX or CSV."
    )


def refuse_json(label: str, document: object) -> None:
    """These hold lists too, which would be misread as sites."""
    if not isinstance(document, dict):
        return
    if document.get("type") == "Topology":
        raise _refusal(label, "TopoJSON", _CONVERT)
    if "features" in document and document.keys() & {"spatialReference", "geometryType"}:
        raise _refusal(label, "Esri JSON", _CONVERT)
    if "starsite" in document or document.keys() >= {"switches", "cost"}:
        raise InputError(f"{label} is a Starsite project or result, not a list. Export its sites as CSV.")


def _refusal(label: str, what: str, remedy: str) -> InputError:
    return InputError(f"{label} cannot be read: it is {what}. {remedy}")
