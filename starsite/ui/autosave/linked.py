"""The Linked switches page's tables in a save. They are kept as typed, even while they disagree."""

import json

import numpy as np
import pandas as pd

from starsite.files.project.section import Section
from starsite.model.checks import check_choice
from starsite.model.costs.tariff import METERS_PER_UNIT
from starsite.model.errors import InputError
from starsite.ui.linked.draft import METHODS, TEXT_COLUMNS, Draft, EditedTable


def write_linked(draft: Draft) -> bytes:
    content: dict[str, object] = {"title": draft.title, "method": draft.method, "units": draft.units}
    for name, table in draft.tables.items():
        columns = {
            str(key): cells.fillna("").tolist() if key in TEXT_COLUMNS else _numbers(cells)
            for key, cells in table.rows.items()
        }
        content[name] = columns | {"warnings": list(table.warnings)}
    return json.dumps(content).encode()


def read_linked(content: bytes) -> Draft:
    try:
        top = Section(json.loads(content), "linked switches")
        sites, traffic = top.section("sites"), top.section("traffic")
        tables = {
            "sites": _table(sites, ("name", "x", "y") if "x" in sites else ("name", "lat", "lon")),
            "traffic": _table(traffic, ("from", "to", "flow")),
        }
        draft = Draft(top.value("title", str), tables, top.value("method", str), top.value("units", str))
        check_choice("The method", draft.method, METHODS)
        check_choice("The units", draft.units, METERS_PER_UNIT)
    except (ValueError, OverflowError, RecursionError) as error:
        raise InputError("The tables of the Linked switches page are damaged.") from error
    return draft


def _numbers(cells: pd.Series) -> list[float | None]:
    return [None if pd.isna(cell) else float(cell) for cell in cells]


def _table(section: Section, keys: tuple[str, ...]) -> EditedTable:
    columns = {keys[0]: section.column(keys[0], str)}
    count = len(columns[keys[0]])
    for key in keys[1:]:
        columns[key] = (
            section.column(key, str, count)
            if key in TEXT_COLUMNS
            else section.column(key, float, count, np.nan)
        )
    rows = (
        pd.DataFrame(columns)
        .astype({key: "string" for key in keys if key in TEXT_COLUMNS})
        .replace("", pd.NA)
    )
    return EditedTable(rows, rows, section.texts("warnings"))
