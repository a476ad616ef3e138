"""Parse a file of JSON, or of one JSON value to a line."""

import json
import re
from typing import Any

from starsite.files.formats import size_limits, unsupported
from starsite.files.formats.records import too_deep
from starsite.model.errors import InputError

_BETWEEN = re.compile(r"[\s\x1e]*")
# An empty list takes 3 bytes in a file and 70 in memory.
_MOST_CONTAINERS = 20_000_000


def parse_json(label: str, content: bytes) -> list[Any]:
    """The values at the top of the file."""
    size_limits.check_rows(label, content.count(b'"Feature"'))
    size_limits.check_rows(label, 1, content.count(b","))
    if content.count(b"{") + content.count(b"[") > _MOST_CONTAINERS:
        raise InputError(
            f"{label} has more than {_MOST_CONTAINERS:,} lists and objects, the most that can be read. "
            "Save the sites as CSV."
        )
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeError as error:
        raise InputError(f"{label} is not in UTF-8, as JSON must be. Save it again.") from error
    decoder, at, documents = json.JSONDecoder(strict=False), 0, []
    try:
        while (gap := _BETWEEN.match(text, at)) and gap.end() < len(text):
            document, at = decoder.raw_decode(text, gap.end())
            documents.append(document)
            if len(documents) > size_limits.MOST_ROWS:
                break
    except json.JSONDecodeError as error:
        raise InputError(f"{label}, line {error.lineno}: the JSON is damaged. Save it again.") from error
    except ValueError as error:
        raise InputError(f"{label} holds a number of thousands of digits. Correct it.") from error
    except RecursionError as error:
        raise too_deep(label) from error
    size_limits.check_rows(label, len(documents))
    unsupported.refuse_json(label, next(iter(documents), None))
    return documents


def is_geojson(documents: list[Any]) -> bool:
    """A collection, features or geometries, at the top of the file or in a list there."""
    return bool(items := top_items(documents)) and all(map(_is_geojson_object, items))


def top_items(documents: list[Any]) -> list[Any]:
    return documents[0] if len(documents) == 1 and isinstance(documents[0], list) else documents


def _is_geojson_object(item: Any) -> bool:
    if not isinstance(item, dict):
        return False
    if item.get("type") == "FeatureCollection":
        return isinstance(item.get("features"), list)
    shaped = str(item.get("type")).removeprefix("Multi") in ("Point", "LineString", "Polygon")
    return item.get("type") == "Feature" or (shaped and "coordinates" in item)
