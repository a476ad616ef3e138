"""A plan as one GeoJSON collection, in which the property `layer` tells the kinds of feature apart."""

import json

import shapely

from starsite.files.exports.json_output import headline_object
from starsite.files.exports.shapes import PLANE_WKT, map_layers
from starsite.files.exports.tables import rows
from starsite.model.plan import Plan


def write_geojson(plan: Plan) -> bytes:
    scenario = plan.scenario
    head: dict[str, object] = {"type": "FeatureCollection", "generator": "Starsite"}
    if not scenario.sites.geographic:
        head["crs"] = {"type": "name", "properties": {"name": PLANE_WKT}}
    head["plan"] = headline_object(plan)
    features = []
    for layer in map_layers(plan):
        keys = ["layer", *layer.table.columns]
        for row, shape in zip(rows(layer.table), shapely.to_geojson(layer.shapes), strict=True):
            properties = json.dumps(dict(zip(keys, (layer.name, *row), strict=True)), ensure_ascii=False)
            features.append(
                f'{{"type": "Feature", "properties": {properties}, "geometry": {shape or "null"}}}'
            )
    return (
        json.dumps(head).removesuffix("}") + ', "features": [\n' + ",\n".join(features) + "\n]}\n"
    ).encode()
