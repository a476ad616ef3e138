"""GeoJSON: a collection, a lone feature or geometry, or one feature to a line."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from starsite.files.formats import size_limits
from starsite.files.formats.maps.layer import WGS84, Layer, checked_crs, from_records
from starsite.model.errors import InputError

_BETWEEN = re.compile(r"[\s\x1e]*")


def read_geojson(label: str, content: bytes) -> list[Layer]:
    size_limits.check_rows(label, content.count(b'"Feature"'))
    documents = list(_documents(label, content))
    if not documents or not all(isinstance(item, dict) and _is_geojson(item) for item in documents):
        raise InputError(f"{label} is JSON, but not GeoJSON. Save the sites as GeoJSON or CSV.")
    crs = _crs(label, documents[0].get("crs"))
    features = [feature for item in documents for feature in item.get("features", [item])]
    # An exported plan keeps its sites, switches and links in one collection.
    layered = documents[0].get("generator") == "Starsite"
    groups: dict[str, tuple[list[dict[str, Any]], list[Any]]] = {}
    for feature in features:
        record, geometry = _parts(feature)
        records, geometries = groups.setdefault(str(record.pop("layer", "")) if layered else "", ([], []))
        records.append(record)
        geometries.append(geometry)
    return [
        Layer(name, from_records(label, records, _shapes(geometries), crs))
        for name, (records, geometries) in groups.items()
    ]


def _documents(label: str, content: bytes) -> Iterator[Any]:
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeError as error:
        raise InputError(f"{label} is not in UTF-8, as GeoJSON must be. Save it again.") from error
    decoder, at = json.JSONDecoder(strict=False), 0
    try:
        while (gap := _BETWEEN.match(text, at)) and gap.end() < len(text):
            document, at = decoder.raw_decode(text, gap.end())
            yield document
    except json.JSONDecodeError as error:
        raise InputError(f"{label}, line {error.lineno}: the JSON is damaged. Save it again.") from error


def _is_geojson(item: dict[str, Any]) -> bool:
    if "features" in item:
        return isinstance(item["features"], list) and item.get("type") == "FeatureCollection"
    return item.get("type") == "Feature" or ("type" in item and "coordinates" in item)


def _crs(label: str, member: Any) -> Any:
    if member is None:
        return WGS84
    stated = member["properties"]
    return checked_crs(label, f"EPSG:{stated['code']}" if "code" in stated else str(stated.get("name")))


def _parts(feature: Any) -> tuple[dict[str, Any], Any]:
    if not isinstance(feature, dict):
        return {}, None
    properties = feature.get("properties")
    record = properties if isinstance(properties, dict) else {}
    if "id" in feature:
        record.setdefault("id", feature["id"])
    return record, feature if "coordinates" in feature else feature.get("geometry")


def _shapes(geometries: list[Any]) -> list[Any]:
    """None for a geometry that is missing or damaged, which makes its row a bad one."""
    points = np.full((len(geometries), 2), np.nan)
    shapes = np.full(len(geometries), None, dtype=object)
    for row, geometry in enumerate(geometries):
        try:
            if geometry["type"] == "Point":
                first, second, *_ = geometry["coordinates"]
                points[row] = first, second
            else:
                shapes[row] = shape(geometry)
        except (
            ValueError,
            TypeError,
            LookupError,
            AttributeError,
            OverflowError,
            shapely.errors.ShapelyError,
        ):
            points[row] = np.nan
    given = np.isfinite(points).all(axis=1)
    shapes[given] = shapely.points(points[given])
    return list(shapes)
