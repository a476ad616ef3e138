"""GeoJSON: a collection, a lone feature or geometry, or one feature to a line."""

from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from starsite.files.formats.documents.grid import check_tables
from starsite.files.formats.documents.json_text import top_items
from starsite.files.formats.maps.layer import WGS84, Layer, checked_crs, points_or_none, with_shapes
from starsite.files.formats.records import Records

_MEMBERS = ("type", "coordinates", "properties", "bbox", "crs")


def read_geojson(label: str, parsed: list[Any]) -> list[Layer]:
    documents = top_items(parsed)
    crs = _crs(label, documents[0].get("crs"))
    features = [feature for item in documents for feature in item.get("features", [item])]
    # An exported plan keeps its sites, switches and links in one collection.
    layered = documents[0].get("generator") == "Starsite"
    groups: dict[str, tuple[Records, list[Any]]] = {}
    for feature in features:
        record, geometry = _parts(feature)
        name = str(record.pop("layer", "")) if layered else ""
        if name not in groups:
            groups[name] = Records(label), []
            check_tables(label, len(groups))
        records, geometries = groups[name]
        records.add(record)
        geometries.append(geometry)
    return [
        Layer(name, with_shapes(records.frame(), _shapes(geometries), crs))
        for name, (records, geometries) in groups.items()
    ]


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
    if "coordinates" in feature:  # a bare geometry, whose other members are its attributes
        record |= {key: value for key, value in feature.items() if key not in _MEMBERS}
    if "id" in feature:
        record.setdefault("id", feature["id"])
    return record, feature if "coordinates" in feature else feature.get("geometry")


def _shapes(geometries: list[Any]) -> list[Any]:
    """None for a geometry that is missing or damaged, which makes its row a bad one."""
    points: list[tuple[float, float] | None] = [None] * len(geometries)
    shapes = np.full(len(geometries), None, dtype=object)
    for row, geometry in enumerate(geometries):
        try:
            if geometry["type"] == "Point":
                first, second, *_ = geometry["coordinates"]
                points[row] = float(first), float(second)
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
            points[row] = None
    return list(np.where(shapely.is_missing(shapes), points_or_none(points), shapes))
