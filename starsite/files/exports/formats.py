"""The formats that a plan can be written in, by suffix."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from starsite.files.exports.delimited import write_csv
from starsite.files.exports.workbook import MOST_SITES, write_workbook
from starsite.files.project.document import write_untitled
from starsite.model.plan import Plan
from starsite.model.sites import Sites


@dataclass(frozen=True, slots=True)
class Format:
    """A file format that a plan can be written in."""

    title: str
    mime: str
    write: Callable[[Plan], bytes]
    earth_only: bool = False  # the format knows only latitude and longitude
    most_sites: int | None = None

    def refusal(self, sites: Sites) -> str | None:
        """Why a plan for these sites cannot be written in this format, if it cannot."""
        if self.earth_only and not sites.geographic:
            return f"{self.title} holds only places on the Earth, and these sites have x and y."
        if self.most_sites is not None and len(sites) > self.most_sites:
            return f"{self.title} holds at most {self.most_sites:,} sites."
        return None


def _map_writer(name: str) -> Callable[[Plan], bytes]:
    """Loaded on first use, so that the command line starts without shapely and geopandas."""
    return lambda plan: getattr(import_module(f"starsite.files.exports.{name}"), f"write_{name}")(plan)


FORMATS: dict[str, Format] = {
    ".xlsx": Format(
        "Excel",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        write_workbook,
        most_sites=MOST_SITES,
    ),
    ".csv": Format("CSV", "text/csv", write_csv),
    ".geojson": Format("GeoJSON", "application/geo+json", _map_writer("geojson")),
    ".gpkg": Format("GeoPackage", "application/geopackage+sqlite3", _map_writer("geopackage")),
    ".kml": Format("KML", "application/vnd.google-earth.kml+xml", _map_writer("kml"), earth_only=True),
    ".starsite": Format("Project", "application/octet-stream", write_untitled),
}
