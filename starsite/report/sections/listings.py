"""The tables at the end: switches, trunks and links."""

import numpy as np

from starsite.figures.map.captions import describe_need
from starsite.model.plan import Plan, round_trips, switch_columns
from starsite.report import parts
from starsite.report.latency import shows_latency
from starsite.report.parts import Column, Table

_POSITIONS = {
    "lat": ("Latitude", ".4f"),
    "lon": ("Longitude", ".4f"),
    "x": ("x", ",.8g"),
    "y": ("y", ",.8g"),
    "v": ("V", ".0f"),
    "h": ("H", ".0f"),
}


def listings(plan: Plan) -> list[Table]:
    return [_switches(plan), *([_trunks(plan)] if len(plan.network.trunks.cost) else []), _links(plan)]


def _switches(plan: Plan) -> Table:
    values, unit = switch_columns(plan), parts.load_unit(plan.scenario.sites)
    shown = parts.largest(values["load"], parts.MOST_LISTED)
    columns = [parts.switch_column(plan, shown)]
    for key, (head, digits) in _POSITIONS.items():
        if key in values:
            cells = ["–" if np.isnan(value) else format(value, digits) for value in values[key][shown]]
            columns.append(Column(head, "number", cells))
    columns.append(parts.amount_column("Load", values["load"][shown], unit))
    if np.isfinite(values["capacity"]).any():
        columns.append(parts.amount_column("Capacity", values["capacity"][shown], unit))
    note = cut_listing_note(len(shown), len(values["load"]), "switch", "busiest")
    return Table("switches", plan.scenario.reword("Switches"), columns, plan.scenario.reword(note))


def _trunks(plan: Plan) -> Table:
    scenario, trunks = plan.scenario, plan.network.trunks
    shown = parts.largest(trunks.distance, parts.MOST_LISTED)
    columns = [
        parts.switch_column(plan, trunks.ends[shown, 0], "From", "All trunks"),
        parts.switch_column(plan, trunks.ends[shown, 1], "To"),
        parts.amount_column("Length", trunks.distance[shown], scenario.units or "units"),
        parts.cost_column("Cost", trunks.cost[shown], scenario.measure, trunks.cost.sum()),
    ]
    return Table(
        "trunks", "Trunks", columns, cut_listing_note(len(shown), len(trunks.cost), "trunk", "longest")
    )


def _links(plan: Plan) -> Table:
    scenario, sites, links = plan.scenario, plan.scenario.sites, plan.network.links
    shown = parts.largest(links.cost, parts.MOST_LISTED)
    if len(shown) == len(links.site):
        shown = np.argsort(links.site, kind="stable")  # each backup link under its primary
    columns = [
        *parts.site_columns(sites, links.site[shown], "All links"),
        Column("Need", "text", [describe_need(sites, site) for site in links.site[shown]]),
        parts.switch_column(plan, links.switch[shown]),
    ]
    if links.backup.any():
        columns.append(Column("Role", "text", np.where(links.backup[shown], "Backup", "Primary").tolist()))
    columns.append(parts.amount_column("Length", links.distance[shown], scenario.units or "units"))
    if shows_latency(scenario):
        trips = round_trips(scenario, plan.network)[shown]
        columns.append(parts.amount_column("Round trip", trips, "ms, estimated"))
    columns.append(parts.cost_column("Cost", links.cost[shown], scenario.measure, links.cost.sum()))
    return Table("links", "Links", columns, cut_listing_note(len(shown), len(links.site), "link", "dearest"))


def cut_listing_note(shown: int, count: int, noun: str, which: str) -> str:
    note = parts.cut_note(shown, count, noun, which)
    return note and f"{note} The Excel and GeoPackage exports have them all."
