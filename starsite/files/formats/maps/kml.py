"""KML: all its placemarks as one layer, and each folder as a layer to ask for."""

import re
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import shapely

from starsite.files.formats import size_limits
from starsite.files.formats.maps.layer import WGS84, Layer, from_records
from starsite.model.errors import InputError

ALL_PLACES = "All places"
_MOST_DEPTH = 100
_SPACED_COMMA = re.compile(r" ?, ?")


def read_kml(label: str, content: bytes) -> list[Layer]:
    size_limits.check_rows(label, content.count(b"<Placemark"))
    reader = _Reader(label)
    reader.parse(content)
    unfollowed = f"{label} links to other files (NetworkLink), which are never opened."
    if reader.links and not reader.records:
        raise InputError(f"{unfollowed} Save the places themselves as KML.")
    warnings = (unfollowed,) if reader.links else ()

    def layer(name: str, rows: list[int]) -> Layer:
        records, shapes = [reader.records[row] for row in rows], [reader.shapes[row] for row in rows]
        return Layer(
            name, from_records(label, records, shapes, WGS84), warnings, on_request=name != ALL_PLACES
        )

    everything = list(range(len(reader.records)))
    return [layer(ALL_PLACES, everything), *(layer(name, rows) for name, rows in reader.folders.items())]


class _Reader:
    """A streaming parser of placemarks. It drops prefixes, as files often fail to declare them."""

    def __init__(self, label: str) -> None:
        self.records: list[dict[str, Any]] = []
        self.shapes: list[Any] = []
        self.folders: dict[str, list[int]] = {}
        self.links = False
        self._label = label
        self._tree = TreeBuilder()
        self._open: list[tuple[Element, int]] = []  # each with the number of placemarks before it

    def parse(self, content: bytes) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._refuse_doctype
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._tree.data
        try:
            parser.Parse(content.lstrip(), True)
        except expat.ExpatError as error:
            raise InputError(
                f"{self._label}, line {error.lineno}: the KML is damaged. Save it again."
            ) from error

    def _refuse_doctype(self, *_: object) -> None:
        raise InputError(
            f"{self._label} has a DOCTYPE, which can draw on other files and is not part of KML. Remove it."
        )

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.removeprefix("kml:") if name.startswith("atom:") else name.rpartition(":")[2]
        if not self._open and tag not in ("kml", "Document", "Folder", "Placemark"):
            raise InputError(f"{self._label} is XML, but not KML. Save the sites as KML, XLSX or CSV.")
        if len(self._open) > _MOST_DEPTH:
            raise InputError(f"{self._label} is nested more than {_MOST_DEPTH} deep. Save it again.")
        self._open.append((self._tree.start(tag, attributes), len(self.records)))

    def _end(self, _: str) -> None:
        element, before = self._open.pop()
        self._tree.end(element.tag)
        if element.tag == "Placemark":
            self.records.append(_record(element))
            self.shapes.append(_shape(element))
            element.clear()
        elif element.tag == "Folder" and (name := element.findtext("name", "").strip()):
            rows = {*self.folders.get(name, ()), *range(before, len(self.records))}
            self.folders[name] = sorted(rows)
        elif element.tag == "NetworkLink":
            self.links = True


def _record(placemark: Element) -> dict[str, Any]:
    record = {data.get("name", ""): data.findtext("value") for data in placemark.iter("Data")}
    record |= {data.get("name", ""): data.text for data in placemark.iter("SimpleData")}
    name = placemark.findtext("name")
    return {"name": name} | {key: value for key, value in record.items() if not (name and key == "name")}


def _shape(placemark: Element) -> Any:
    """None for a geometry that is missing or damaged, which makes its row a bad one."""
    try:
        parts: list[Any] = [shapely.Point(*_positions(point)) for point in placemark.iter("Point")]
        parts += [shapely.LineString(_positions(line)) for line in placemark.iter("LineString")]
        for area in placemark.iter("Polygon"):
            (outer,) = area.findall("outerBoundaryIs/LinearRing")
            holes = [_positions(ring) for ring in area.findall("innerBoundaryIs/LinearRing")]
            parts.append(shapely.Polygon(_positions(outer), holes))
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
