"""The JSON objects that the commands print."""

import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from starsite.files.exports.summary import rules_in_force
from starsite.model.plan import Plan, link_columns, position_columns, switch_columns, trunk_columns
from starsite.model.results.coverage import load_within
from starsite.model.results.studies import Sweep
from starsite.model.site_columns import SITE_COLUMNS, SiteColumn
from starsite.model.sites import Sites, column_values

JsonObject = dict[str, Any]


def to_json(content: JsonObject) -> str:
    """One line of ASCII, so that it survives any terminal's encoding and holds no control codes."""
    return json.dumps(content, allow_nan=False, check_circular=False)


def sites_object(sites: Sites) -> JsonObject:
    columns = {
        "name": sites.names,
        **position_columns(sites.positions, sites.geographic),
        **{column.key: _blank_as_null(column, column_values(sites, column)) for column in SITE_COLUMNS},
    }
    if not np.isnan(sites.vh).all():
        columns["v"], columns["h"] = sites.vh.T
    columns["extra"] = [dict(zip(sites.extra, row, strict=True)) for row in _extra_rows(sites)]
    return {
        "sites": _records(columns),
        "columns": dict(sites.reading.columns),
        "skipped": [asdict(row) for row in sites.reading.skipped],
        "warnings": list(sites.reading.warnings),
    }


def headline_object(plan: Plan) -> JsonObject:
    """What holds for the plan as a whole."""
    return {
        "cost": plan.cost,
        "lower_bound": plan.lower_bound,
        "gap": plan.gap,
        "distance": plan.scenario.metric.name,
        "units": plan.scenario.units,
        "measure": plan.scenario.measure.name,
        "currency": plan.currency,
        "period": plan.period,
        "covered": plan.covered,
        "today": plan.today,
        "breakdown": plan.breakdown,
        "load_within": [{"distance": distance, "share": share} for distance, share in load_within(plan)],
        "rules": rules_in_force(plan.scenario),
    }


def plan_object(plan: Plan) -> JsonObject:
    switches, links = switch_columns(plan), link_columns(plan)
    switches["capacity"] = _nan_as_null(switches["capacity"])
    links["latency_ms"] = _nan_as_null(links["latency_ms"])
    return headline_object(plan) | {
        "switches": _records(switches),
        "links": _records(links),
        "trunks": _records(trunk_columns(plan)),
        "warnings": list(plan.warnings),
    }


def sweep_object(found: Sweep) -> JsonObject:
    return {
        "plans": [plan_object(plan) for plan in found.plans],
        "cheapest": found.plans.index(found.cheapest),
        "skipped": [{"switches": count, "reason": reason} for count, reason in found.skipped.items()],
    }


def _blank_as_null(column: SiteColumn, values: Any) -> Any:
    if column.value_type is str:
        return np.where(values == "", np.array(None), values)
    return _nan_as_null(values) if column.value_type is float else values


def _nan_as_null(values: Any) -> Any:
    return np.where(np.isnan(values), np.array(None), values)


def _extra_rows(sites: Sites) -> Iterable[tuple[str, ...]]:
    return zip(*sites.extra.values(), strict=True) if sites.extra else [()] * len(sites)


def _records(columns: Mapping[str, Any]) -> list[JsonObject]:
    """An object for each row, with V and H only where the row has them."""
    lists = [column if isinstance(column, list) else column.tolist() for column in columns.values()]
    records = [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]
    if "v" in columns:
        for record in records:
            if math.isnan(record["v"]):
                del record["v"], record["h"]
    return records
