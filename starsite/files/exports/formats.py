"""The formats that a plan can be written in, by suffix."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from starsite.files.exports.tables import LONGEST_CELL
from starsite.files.exports.workbook import MOST_SITES
from starsite.files.formats import size_limits
from starsite.files.project.document import write_untitled
from starsite.model.errors import InputError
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
    longest_name: int | None = None
    most_extra: int | None = None  # of the file's other columns

    def refusal(self, sites: Sites) -> str | None:
        """Why a plan for these sites cannot be written in this format, if it cannot."""
        if self.earth_only and not sites.geographic:
            return f"{self.title} holds only places on the Earth, and these sites have x and y."
        if self.most_sites is not None and len(sites) > self.most_sites:
            return f"{self.title} holds at most {self.most_sites:,} sites in a file that can be opened again."
        if self.most_extra is not None and len(sites.extra) > self.most_extra:
            return f"{self.title} holds at most {self.most_extra:,} of a file's other columns."
        if self.longest_name is not None and len(name := max(sites.names, key=len)) > self.longest_name:
            return (
                f"{self.title} holds names of at most {self.longest_name:,} characters, "
                f'and the one that starts "{name[:30]}" has {len(name):,}.'
            )
        return None


def within_limit(content: bytes) -> bytes:
    """Refuse a file that would be too large to read again."""
    if len(content) > size_limits.MOST_BYTES:
        raise InputError(
            f"The file would take {len(content) / 2**20:,.0f} MB, and one over "
            f"{size_limits.MOST_MEGABYTES} MB cannot be opened again. "
            "Choose a smaller format (a project is the smallest, then Excel), or merge nearby sites."
        )
    return content


def _writer(module: str, function: str) -> Callable[[Plan], bytes]:
    """Loaded on first use, so that the command line starts without shapely and geopandas."""
    return lambda plan: within_limit(
        getattr(import_module(f"starsite.files.exports.{module}"), function)(plan)
    )


# A map format's most sites are about as many as fit in the largest file that is read, if names are short.
FORMATS: dict[str, Format] = {
    ".xlsx": Format(
        "Excel",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        _writer("workbook", "write_workbook"),
        most_sites=MOST_SITES,
        longest_name=LONGEST_CELL,
        most_extra=16_000,  # a sheet's 16,384, less our own
    ),
    ".csv": Format("CSV", "text/csv", _writer("delimited", "write_csv"), longest_name=LONGEST_CELL),
    ".geojson": Format(
        "GeoJSON", "application/geo+json", _writer("geojson", "write_geojson"), most_sites=400_000
    ),
    ".gpkg": Format(
        "GeoPackage",
        "application/geopackage+sqlite3",
        _writer("geopackage", "write_geopackage"),
        most_sites=550_000,
        most_extra=1_950,  # SQLite's 2,000, less our own
    ),
    ".kml": Format(
        "KML",
        "application/vnd.google-earth.kml+xml",
        _writer("kml", "write_kml"),
        earth_only=True,
        most_sites=250_000,
    ),
    ".starsite": Format("Project", "application/octet-stream", write_untitled),
}
