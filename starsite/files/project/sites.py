"""Sites in a project: a list for each column, which keeps a large file small and quick."""

from typing import Any

import numpy as np

from starsite.files.project.section import Section
from starsite.files.project.size import check_site_count
from starsite.model.checks import Floats, check_number
from starsite.model.errors import InputError
from starsite.model.plan import position_columns
from starsite.model.site_columns import SITE_COLUMNS
from starsite.model.sites import Reading, Sites, SkippedRow, column_values


def write_sites(sites: Sites) -> dict[str, Any]:
    content: dict[str, Any] = {
        "name": sites.names.tolist(),
        **write_positions(sites.positions, sites.geographic),
    }
    for column in SITE_COLUMNS:
        if not column.is_default(values := column_values(sites, column)).all():
            content[column.key] = _nan_as_null(values) if column.value_type is float else values.tolist()
    if not np.isnan(sites.vh).all():
        content["v"], content["h"] = _nan_as_null(sites.vh.T)
    if sites.vh_only:
        content["vh_only"] = True
    if sites.flow_exponent is not None:
        content["flow_exponent"] = float(sites.flow_exponent)
    if reading := _write_reading(sites.reading):
        content["reading"] = reading
    if sites.extra:
        content["extra"] = {header: cells.tolist() for header, cells in sites.extra.items()}
    return content


def read_sites(section: Section) -> Sites:
    geographic = "x" not in section
    positions = read_positions(section, geographic)
    count = len(positions)
    check_site_count("It", count)
    columns = {
        column.field: section.column(column.key, column.value_type, count, column.default)
        for column in SITE_COLUMNS
    }
    if "name" in section:
        columns["names"] = section.column("name", str, count)
    vh = np.column_stack([section.column(key, float, count, np.nan) for key in "vh"])
    if (np.isnan(vh[:, 0]) != np.isnan(vh[:, 1])).any() or np.isinf(vh).any():
        raise InputError('A site needs a number under both "v" and "h", or under neither.')
    if (exponent := section.optional("flow_exponent", float)) is not None:
        check_number("The flow exponent", exponent, above=True)
    vh_only, reading = section.value("vh_only", bool, False), _read_reading(section.section("reading"))
    extra = section.named_columns("extra", count)
    section.finish()
    return Sites.at(
        positions,
        geographic=geographic,
        vh=vh,
        vh_only=vh_only,
        flow_exponent=exponent,
        reading=reading,
        extra=extra,
        **columns,
    )


def write_positions(positions: Floats, geographic: bool) -> dict[str, Any]:
    return {key: column.tolist() for key, column in position_columns(positions, geographic).items()}


def read_positions(section: Section, geographic: bool) -> Floats:
    across = section.column("lon" if geographic else "x", float)
    return np.column_stack([across, section.column("lat" if geographic else "y", float, len(across))])


def _nan_as_null(numbers: Floats) -> Any:
    blank = np.isnan(numbers)
    return (np.where(blank, np.array(None), numbers) if blank.any() else numbers).tolist()


def _write_reading(reading: Reading) -> dict[str, Any]:
    content = {
        "columns": dict(reading.columns),
        "skipped": [{"row": int(row.row), "reason": row.reason} for row in reading.skipped],
        "warnings": list(reading.warnings),
    }
    return {key: value for key, value in content.items() if value}


def _read_reading(section: Section) -> Reading:
    skipped = []
    for row in section.sections("skipped"):
        skipped.append(SkippedRow(row.value("row", int), row.value("reason", str)))
        row.finish()
    reading = Reading(section.named_texts("columns"), tuple(skipped), section.texts("warnings"))
    section.finish()
    return reading
