"""Points as databases write them into a cell: WKB or EWKB in hexadecimal, and GeoJSON."""

import json
import re

_HEXADECIMAL = re.compile(r"(?i)(?:\\x|0x)?(0[01](?:[0-9a-f]{2}){20,50})")
_LONGEST_JSON = 400


def as_wkt(text: str) -> str:
    """A point in either form as WKT, after its SRID if it has one. Any other text as it is."""
    if found := _HEXADECIMAL.fullmatch(text):
        return _from_wkb(found[1]) or text
    if text.startswith("{") and len(text) < _LONGEST_JSON:
        return _from_geojson(text) or text
    return text


def _from_wkb(digits: str) -> str | None:
    import shapely  # here, so that the command line starts without it

    shape = shapely.from_wkb(digits, on_invalid="ignore")
    points = shapely.get_coordinates(shape).tolist()
    return _wkt(points[0], int(shapely.get_srid(shape))) if len(points) == 1 else None


def _from_geojson(text: str) -> str | None:
    try:
        shape = json.loads(text.replace("'", '"'))  # Python prints it with single quotation marks
        code = re.search(r"EPSG:+(\d+)", str(shape.get("crs")))
        if shape["type"] == "Point":
            return _wkt(shape["coordinates"], int(code[1]) if code else 0)
    except (ValueError, LookupError, TypeError, OverflowError):
        pass
    return None


def _wkt(point: list[float], srid: int) -> str:
    return f"{f'SRID={srid};' if srid > 0 else ''}POINT ({float(point[0])!r} {float(point[1])!r})"
