"""Read a list of sites: source to tables, a table's columns to roles, its cells to values."""

from starsite.files.formats.sources import Source, read_tables
from starsite.files.sites.columns import find_roles
from starsite.files.sites.rows import read_rows
from starsite.files.sites.sheets import choose_table
from starsite.model.costs.tariff import Tariff
from starsite.model.sites import Sites


def read_sites(
    source: Source,
    *,
    sheet: str | None = None,
    name: str | None = None,
    lat: str | None = None,
    lon: str | None = None,
    weight: str | None = None,
    city: str | None = None,
    state: str | None = None,
    postal_code: str | None = None,
    tier: str | None = None,
    load: str | None = None,
    crs: str | None = None,
    country: str | None = None,
    tariff: Tariff | None = None,
    skip_bad_rows: bool = False,
) -> Sites:
    """Read sites from a file (a path or an open binary file), a DataFrame or a GeoDataFrame.

    Columns are found by their headers and cells; `name`, `lat`, `lon`, `weight`, `city`, `state`,
    `postal_code`, `tier` and `load` each choose one instead. Where a row has two places, such as an origin
    and a destination, choosing one column of either brings its other columns along.
    `crs` is the code of the system that x and y are in, such as "EPSG:27700", and `country` is where to
    look up place names that give none. A tier must be in `tariff`, by default ISDN, T1 and T3, or name
    a speed or a standard. Rows that cannot be used are all listed in one `InputError`, or left out when
    `skip_bad_rows` is set. The result's `reading` tells which columns were used, which rows were skipped,
    and what deserves a second look. Its `extra` holds the other columns as text.
    """
    choices = {"name": name, "lat": lat, "lon": lon, "weight": weight, "tier": tier, "load": load}
    choices |= {"city": city, "state": state, "zip": postal_code}
    chosen = {role: str(header) for role, header in choices.items() if header is not None}
    table = choose_table(read_tables(source, sheet), chosen, crs is not None)
    rows = read_rows(table, find_roles(table, chosen, crs is not None), crs, country, tariff)
    errors = rows.cells.errors
    if errors.bad.all() if skip_bad_rows else errors.bad.any():
        raise errors.error()
    return rows.sites()
