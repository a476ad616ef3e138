"""A plan as KML for Google Earth and My Maps: a folder each for sites, switches, links and any trunks."""

import html
from collections.abc import Iterator
from typing import Any

import shapely

from starsite.files.exports.shapes import MapLayer, map_layers
from starsite.files.exports.summary import description
from starsite.files.exports.tables import rows, writable
from starsite.files.tables.export_sheets import LINKS, SWITCHES, TRUNKS
from starsite.model.plan import Plan

# As opacity, blue, green and red; bright enough to show on satellite pictures.
_COLORS = ("ffff9d4d", "ff2a8cff", "ffa0d62e", "ffc46bf5", "ffff8aa9", "ff2ed5f5", "fff0d83a", "ff6161ff")
# Left to itself, Google Earth would show the name and the data in a balloon as HTML.
_BALLOON = "<BalloonStyle><text>$[description]</text></BalloonStyle>"
# A balloon repeats its placemark's data, and adds a third to the file.
_MOST_BALLOONS = 10_000


def write_kml(plan: Plan) -> bytes:
    units = f"Costs are in {plan.scenario.measure.name}, and distances in {plan.scenario.units}."
    about = _xml("<br>".join(_shown(writable(line)) for line in (units, *description(plan))))
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>',
        f"<name>Starsite plan</name><description>{about}</description>",
        *_styles(),
    ]
    for layer in map_layers(plan):
        lines += [f"<Folder><name>{layer.name}</name>", *_placemarks(layer), "</Folder>"]
    return "\n".join([*lines, "</Document></kml>\n"]).encode()


def _styles() -> Iterator[str]:
    for number, color in enumerate(_COLORS):
        for size, scale, width in (("small", 0.6, 2), ("large", 1.3, 2), ("backup", 0.6, 0.8)):
            yield (
                f'<Style id="{size}{number}">'
                f"<IconStyle><color>{color}</color><scale>{scale}</scale></IconStyle>"
                f"<LabelStyle><scale>{scale}</scale></LabelStyle>"
                f"<LineStyle><color>{color}</color><width>{width}</width></LineStyle>{_BALLOON}</Style>"
            )
    yield f'<Style id="trunk"><LineStyle><width>5</width></LineStyle>{_BALLOON}</Style>'


def _placemarks(layer: MapLayer) -> Iterator[str]:
    size, keys = "large" if layer.name == SWITCHES else "small", list(layer.table.columns)
    for row, shape, switch in zip(rows(layer.table), layer.shapes, layer.switch.tolist(), strict=True):
        cells = {key: cell for key, cell in zip(keys, row, strict=True) if cell not in (None, "")}
        balloon = _description(cells) if len(layer.table) <= _MOST_BALLOONS else ""
        name = cells.get("site", "") if layer.name == LINKS else cells.pop("name", "")
        style = f"{'backup' if cells.get('role') == 'backup' else size}{switch % len(_COLORS)}"
        if layer.name == TRUNKS:
            name, style = f"{cells.get('from_name', '')} to {cells.get('to_name', '')}", "trunk"
        data = "".join(
            f'<Data name="{html.escape(key)}"><value>{_xml(cell)}</value></Data>'
            for key, cell in cells.items()
        )
        yield (
            f"<Placemark><name>{_xml(name)}</name>{balloon}"
            f"<styleUrl>#{style}</styleUrl><ExtendedData>{data}</ExtendedData>"
            f"{_geometry(shape)}</Placemark>"
        )


def _description(cells: dict[str, Any]) -> str:
    balloon = "<br>".join(f"{_shown(key.replace('_', ' '))}: {_shown(cell)}" for key, cell in cells.items())
    return f"<description>{_xml(balloon)}</description>"


def _shown(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:,.2f}" if abs(cell) >= 1000 else f"{cell:.6g}"
    return html.escape(str(cell)).replace("$", "&#36;")  # $[...] is a balloon's own template


def _xml(cell: object) -> str:
    return html.escape(str(cell), quote=False).replace("\r", "&#13;")


def _geometry(shape: Any) -> str:
    if shape is None:
        return ""
    if isinstance(shape, shapely.MultiLineString):
        return f"<MultiGeometry>{''.join(map(_geometry, shape.geoms))}</MultiGeometry>"
    pairs = " ".join(f"{lon!r},{lat!r}" for lon, lat in shapely.get_coordinates(shape).tolist())
    if isinstance(shape, shapely.Point):
        return f"<Point><coordinates>{pairs}</coordinates></Point>"
    return f"<LineString><tessellate>1</tessellate><coordinates>{pairs}</coordinates></LineString>"
