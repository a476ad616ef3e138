"""A plan as a GeoPackage with a layer each for sites, switches, links and any trunks."""

import tempfile
from pathlib import Path

import geopandas

from starsite.files.exports.shapes import PLANE_WKT, map_layers
from starsite.files.exports.summary import description
from starsite.files.exports.tables import writable
from starsite.model.plan import Plan


def write_geopackage(plan: Plan) -> bytes:
    crs = "EPSG:4326" if plan.scenario.sites.geographic else PLANE_WKT
    units = f"Costs in {plan.scenario.measure.name}, distances in {plan.scenario.units or 'units of x and y'}"
    about = writable("\n".join([units, *description(plan)]))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plan.gpkg")
        for layer in map_layers(plan):
            frame = geopandas.GeoDataFrame(layer.table, geometry=layer.shapes, crs=crs)
            # Programs built on GDAL before 3.7 warn about any later version.
            frame.to_file(path, driver="GPKG", layer=layer.name, VERSION="1.2", DESCRIPTION=about)
        return path.read_bytes()
