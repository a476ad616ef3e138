"""GPX: its waypoints, or else the points of its routes, or else those of its tracks."""

from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element

from starsite.files.formats import size_limits
from starsite.files.formats.documents.xml_stream import stream_xml
from starsite.files.formats.maps.layer import WGS84, Layer, points_or_none, with_shapes
from starsite.files.formats.records import Records
from starsite.model.errors import InputError

_LAYERS = {"wpt": "Waypoints", "rtept": "Route points", "trkpt": "Track points"}
_TEXTS = {"name": "name", "desc": "description", "cmt": "comment", "type": "type"}


def read_gpx(label: str, content: bytes) -> list[Layer]:
    records = {tag: Records(label) for tag in _LAYERS}
    points: dict[str, list[tuple[float, float] | None]] = {tag: [] for tag in _LAYERS}
    for element, _ in stream_xml(label, content, "GPX", _LAYERS):
        if element.tag in _LAYERS:
            records[element.tag].add(_record(element))
            points[element.tag].append(_position(element))
            size_limits.check_rows(label, sum(map(len, points.values())))
    held = [tag for tag in _LAYERS if points[tag]]
    layers = [
        Layer(_LAYERS[tag], with_shapes(records[tag].frame(), points_or_none(points[tag]), WGS84))
        for tag in held
    ]
    if not held:
        raise InputError(f"{label} is a GPX file with no waypoints, routes or tracks.")
    for at, layer in enumerate(layers):
        notes = [
            f'Left out the layer "{other.name}" ({len(other.frame):,}).' for other in layers if other != layer
        ]
        if held[at] == "trkpt":
            notes.append("Each point of the recorded tracks was read as a site.")
        layers[at] = replace(layer, warnings=tuple(notes), on_request=at > 0)
    return layers


def _record(point: Element) -> dict[str, Any]:
    extensions = (part for part in point.iterfind("extensions//*") if not len(part))
    record = {header: point.findtext(tag) for tag, header in _TEXTS.items() if point.find(tag) is not None}
    return {"name": None} | {part.tag: part.text for part in extensions} | record


def _position(point: Element) -> tuple[float, float] | None:
    try:
        return float(point.get("lon", "")), float(point.get("lat", ""))
    except ValueError:
        return None
