"""KML: all its placemarks as one layer, and each folder as a layer to ask for."""

import re
from typing import Any
from xml.etree.ElementTree import Element

import shapely

from starsite.files.formats.documents.xml_stream import Content, stream_xml
from starsite.files.formats.maps.kml_description import described
from starsite.files.formats.maps.layer import WGS84, Layer, points_or_none, with_shapes
from starsite.files.formats.records import Records
from starsite.files.tables.table import quoted
from starsite.files.tables.vocabulary import header_words
from starsite.model.errors import InputError

ALL_PLACES = "All places"
_SPACED_COMMA = re.compile(r" ?, ?")
_EXPORT = "Starsite plan"  # whose descriptions only repeat its data, rounded
_MOST_DESCRIBED = 200  # prose has colons too, and would give a column for each sentence


def read_kml(label: str, content: Content) -> list[Layer]:
    places = _Places(label)
    folders: dict[str, list[range]] = {}
    # Of each open folder, its name and its first placemark.
    names: dict[Element, str] = {}
    firsts: dict[Element, int] = {}
    links = False
    for element, parents in stream_xml(label, content, "KML", ("Placemark",)):
        if not parents and element.tag not in ("kml", "Document", "Folder", "Placemark"):
            raise InputError(f"{label} is XML, but not KML. Save the sites as KML, XLSX or CSV.")
        if element.tag == "Placemark":
            for parent in parents:
                firsts.setdefault(parent, len(places.records))
            places.add(element)
        elif element.tag == "name" and parents[-1].tag == "Folder":
            names[parents[-1]] = (element.text or "").strip()
        elif element.tag == "name" and parents[-1].tag == "Document":
            places.exported = element.text == _EXPORT
        elif element.tag == "Folder" and (name := names.pop(element, "")):
            rows = range(firsts.pop(element, len(places.records)), len(places.records))
            folders.setdefault(name, []).append(rows)
        links |= element.tag == "NetworkLink"
    unfollowed = f"{label} links to other files (NetworkLink), which are never opened."
    if links and not len(places.records):
        raise InputError(f"{unfollowed} Save the places themselves as KML.")
    frame, warnings = places.frame(), (*((unfollowed,) if links else ()), *places.notes())
    parts = (
        Layer(name, frame, warnings, on_request=True, part=tuple(rows)) for name, rows in folders.items()
    )
    return [Layer(ALL_PLACES, frame, warnings), *parts]


class _Places:
    """The attributes and shapes of the placemarks read so far."""

    def __init__(self, label: str) -> None:
        self.records = Records(label)
        self.exported = False
        self._label = label
        self._points: list[tuple[float, float] | None] = []
        self._shapes: dict[int, Any] = {}  # by row, those that are not one point
        self._described: dict[str, None] = {}
        self._overflowed = False

    def add(self, placemark: Element) -> None:
        record = _record(placemark)
        if not self.exported and (description := placemark.findtext("description")):
            self._describe(record, description)
        shape = _shape(placemark)
        if shape is not None and not isinstance(shape, tuple):
            self._shapes[len(self.records)] = shape
        self._points.append(shape if isinstance(shape, tuple) else None)
        self.records.add(record)

    def frame(self) -> Any:
        shapes = points_or_none(self._points)
        for row, shape in self._shapes.items():
            shapes[row] = shape
        return with_shapes(self.records.frame(), shapes, WGS84)

    def notes(self) -> list[str]:
        if not self._described:
            return []
        rest = f" Keys past the first {_MOST_DESCRIBED} were left out." if self._overflowed else ""
        return [f"The places' descriptions gave the columns {quoted(self._described)}.{rest}"]

    def _describe(self, record: dict[str, Any], description: str) -> None:
        stated = {header_words(key) for key, value in record.items() if value}
        for key, value in described(self._label, description).items():
            if header_words(key) in stated:
                continue
            if key in self._described or len(self._described) < _MOST_DESCRIBED:
                self._described[key] = None
                record["name" if key.lower() == "name" else key] = value
            else:
                self._overflowed = True


def _record(placemark: Element) -> dict[str, Any]:
    record = {data.get("name", ""): data.findtext("value") for data in placemark.iter("Data")}
    record |= {data.get("name", ""): data.text for data in placemark.iter("SimpleData")}
    if address := placemark.findtext("address", "").strip():
        # My Maps joins the columns that place a row into <address>, and keeps the street as "Address".
        record = {"street" if key.lower() == "address" else key: value for key, value in record.items()}
        record["address"] = address
    name = placemark.findtext("name")
    return {"name": name} | {key: value for key, value in record.items() if not (name and key == "name")}


def _shape(placemark: Element) -> Any:
    """Longitude and latitude for one point. None for a geometry that is missing or damaged."""
    try:
        points = [_positions(point) for point in placemark.iter("Point")]
        parts: list[Any] = [shapely.linestrings(_positions(line)) for line in placemark.iter("LineString")]
        for area in placemark.iter("Polygon"):
            (outer,) = area.findall("outerBoundaryIs/LinearRing")
            holes = [_positions(ring) for ring in area.findall("innerBoundaryIs/LinearRing")]
            parts.append(shapely.Polygon(_positions(outer), holes))
        if len(points) == 1 and not parts:
            (point,) = points[0]
            return point
        parts = [*(shapely.Point(*point) for point in points), *parts]
    except (ValueError, TypeError, shapely.errors.ShapelyError):
        return None
    if len(parts) > 1:
        return shapely.GeometryCollection(parts)
    return parts[0] if parts else None


def _positions(element: Element) -> list[tuple[float, float]]:
    text = _SPACED_COMMA.sub(",", " ".join(element.findtext("coordinates", "").split()))
    tuples = [position.split(",") for position in text.split()]
    if any(len(numbers) > 3 for numbers in tuples):
        raise ValueError("Decimal commas")
    return [(float(lon), float(lat)) for lon, lat, *_ in tuples]
