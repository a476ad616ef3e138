import bz2
import gzip
import io
import lzma
import pickle
import struct
import zipfile

import pyarrow as pa
import pyarrow.feather
import pytest

import starsite
from starsite import InputError

TABLE = b"name,lat,lon\nDenver,39.74,-104.98\n"


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def feather():
    content = io.BytesIO()
    pyarrow.feather.write_feather(pa.table({"lat": [1]}), content)
    return content.getvalue()


FILES = {
    "PDF": b"%PDF-1.7\n1 0 obj\n",
    "RTF": rb"{\rtf1\ansi Denver\par}",
    "Word": zipped({"[Content_Types].xml": "", "word/document.xml": ""}),
    "a Word": b"\xd0\xcf\x11\xe0" + bytes(600) + "WordDocument".encode("utf-16-le"),
    "PowerPoint": zipped({"[Content_Types].xml": "", "ppt/presentation.xml": ""}),
    "Numbers": zipped({"Index/Document.iwa": ""}),
    "OpenDocument text": zipped({"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": ""}),
    "geodatabase": zipped({"sites.gdb/a00000001.gdbtable": ""}),
    "image": b"\xff\xd8\xff\xe0\0\x10JFIF",
    "SVG": b'<?xml version="1.0"?><!DOCTYPE svg PUBLIC "x" "y"><svg/>',
    "MHTML": b"MIME-Version: 1.0\r\nX-Document-Type: Workbook\r\n",
    "<shops>": b"<shops><shop>Denver</shop></shops>",
    "OSM": b'<?xml version="1.0"?><osm><node lat="1" lon="2"/></osm>',
    "geographic GML": b'<ogr:FeatureCollection xmlns:gml="http://www.opengis.net/gml"></ogr:FeatureCollection>',
    "TopoJSON": b'{"type": "Topology", "objects": {}, "arcs": [[[1, 2]]]}',
    "Esri JSON": b'{"spatialReference": {"wkid": 3857}, "features": [{"geometry": {"x": 1, "y": 2}}]}',
    "project or result": b'{"cost": 5, "switches": [{"lat": 1, "lon": 2}]}',
    "DXF": b"  0\r\nSECTION\r\n  2\r\nHEADER\r\n",
    "DOT": b"digraph net {\n Denver -> Dallas\n}",
    "gzip": gzip.compress(TABLE),
    "bzip2": bz2.compress(TABLE),
    "xz": lzma.compress(TABLE),
    "7z": b"7z\xbc\xaf\x27\x1c\0\x04",
    "RAR": b"Rar!\x1a\x07\x01\0",
    "Access": b"\0\x01\0\0Standard ACE DB\0",
    "DBF": struct.pack("<4BIHH20x", 3, 124, 10, 10, 3, 97, 99),
    "Arrow": feather(),
    "pickle": pickle.dumps([1]),
}


@pytest.mark.parametrize("name", FILES)
def test_a_format_that_is_not_read_is_named(name):
    with pytest.raises(InputError, match=name) as refusal:
        starsite.read_sites(io.BytesIO(FILES[name]))
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize("header", ["<name>", "[name]", "BM", "graph", "AC1015", "Subject: shop", "{name}"])
def test_a_table_that_only_starts_like_another_format_is_a_table(header):
    sites = starsite.read_sites(io.BytesIO(TABLE.replace(b"name", header.encode())))
    assert sites.positions.tolist() == [[-104.98, 39.74]]
