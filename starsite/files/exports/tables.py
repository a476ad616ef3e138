"""A plan as tables, from which every format is written. Columns are named as the JSON keys are."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from starsite.files.exports.extra_columns import safe_headers
from starsite.model.checks import Flags
from starsite.model.plan import Plan, link_columns, position_columns, switch_columns, trunk_columns
from starsite.model.site_columns import SITE_COLUMNS, SiteColumn
from starsite.model.sites import Sites, column_values, worth_writing

# XML cannot hold these, and they end or garble the text in other formats.
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_BATCH_ROWS = 10_000
LONGEST_CELL = 32_767  # characters, in Excel
LATENCY = "latency_ms_estimate"
_CUT = " [cut here: a cell holds no more]"


def writable(text: str) -> str:
    return _UNWRITABLE.sub("\N{REPLACEMENT CHARACTER}", text)


def within_cell(text: str) -> str:
    """The text, or as much as a spreadsheet's cell holds and a remark that it was cut."""
    return text if len(text) <= LONGEST_CELL else text[: LONGEST_CELL - len(_CUT)] + _CUT


def site_table(sites: Sites) -> pd.DataFrame:
    """The sites as they were given, so that they read back the same."""
    columns: dict[str, Any] = {"name": _texts(sites.names)}
    on_grid = ~np.isnan(sites.vh[:, 0])
    if not (sites.vh_only and on_grid.all()):
        columns |= position_columns(sites.positions, sites.geographic)
    if on_grid.any():
        columns["v"], columns["h"] = sites.vh.T
    for column in SITE_COLUMNS:
        if (written := worth_writing(sites, column)).any():
            columns[column.key] = _cells(column, column_values(sites, column), written)
    return pd.DataFrame(columns).join(extra_table(sites))


def extra_table(sites: Sites) -> pd.DataFrame:
    """The file's other columns, as text."""
    headers = safe_headers(map(writable, sites.extra))
    columns = dict(zip(headers, map(_texts, sites.extra.values()), strict=True))
    return pd.DataFrame(columns, index=range(len(sites)))


def _cells(column: SiteColumn, values: Any, written: Flags) -> Any:
    if column.value_type is float:
        return np.where(written, values, np.nan)
    if column.value_type is bool:
        return np.where(values, "yes", "no")
    return _texts(values) if column.value_type is str else values


def switch_table(plan: Plan) -> pd.DataFrame:
    """Switches are numbered from 1, as on the map, since two may bear one town's name."""
    links, count = plan.network.links, len(plan.network.names)
    table = pd.DataFrame({"switch": np.arange(1, count + 1), **switch_columns(plan)})
    table["name"] = _texts(plan.network.names)
    table["existing"] = np.where(table["existing"], "yes", "no")
    used = {
        "capacity": table["capacity"].notna().any(),
        "own_cost": table["own_cost"].any(),
        "existing": plan.scenario.existing_count,
    }
    table = table.drop(columns=[key for key, present in used.items() if not present])
    table["links"] = np.bincount(links.switch, minlength=count)
    if plan.scenario.cost_model.minimax:
        dearest = np.zeros(count)
        np.maximum.at(dearest, links.switch, links.cost)
        return table.assign(dearest_link=dearest)
    return table.assign(link_cost=np.bincount(links.switch, links.cost, minlength=count))


def link_table(plan: Plan) -> pd.DataFrame:
    links = plan.network.links
    table = pd.DataFrame(link_columns(plan))
    table["site"], table["switch"] = _texts(plan.scenario.sites.names)[links.site], links.switch + 1
    table.insert(2, "switch_name", _texts(plan.network.names)[links.switch])
    latency = table.pop("latency_ms")
    if plan.scenario.sites.geographic:
        table[LATENCY] = latency
    return table.assign(**today_columns(plan))


def today_columns(plan: Plan) -> dict[str, Any]:
    """For each link, the switch of today that its site has in that role, and whether the link moves."""
    if (migration := plan.migration) is None:
        return {}
    links, today = plan.network.links, migration.today.network
    names = np.full((2, len(plan.scenario.sites)), "", object)
    names[today.links.backup.astype(int), today.links.site] = _texts(today.names)[today.links.switch]
    return {
        "switch_today": names[links.backup.astype(int), links.site],
        "switch_changes": np.where(migration.moved, "yes", "no"),
    }


def trunk_table(plan: Plan) -> pd.DataFrame:
    table, names = pd.DataFrame(trunk_columns(plan)), _texts(plan.network.names)
    for place, end in ((1, "from"), (3, "to")):
        table.insert(place, f"{end}_name", names[table[end]])
        table[end] += 1
    return table


def rows(table: pd.DataFrame) -> Iterator[tuple[Any, ...]]:
    """Plain Python values, with None for a blank."""
    for start in range(0, len(table), _BATCH_ROWS):
        batch = table.iloc[start : start + _BATCH_ROWS]
        yield from map(tuple, np.where(batch.notna(), batch.to_numpy(object), np.array(None)).tolist())


def _texts(texts: Any) -> Any:
    return np.array([writable(text) for text in texts], dtype=object)
