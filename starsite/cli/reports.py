"""Sites and plans in plain words, for a person at a terminal."""

import math

import numpy as np

from starsite.cli.terminal import printable, table
from starsite.files.exports.summary import overview
from starsite.model.checks import Floats
from starsite.model.plan import Plan, position_columns, round_trips, switch_columns
from starsite.model.results.today import today_summary
from starsite.model.sites import Sites, select_sites
from starsite.report.latency import shows_latency

_MOST_LISTED = 25


def sites_report(sites: Sites) -> str:
    columns = ", ".join(
        f'{role.replace("_", " ")} from "{header}"' for role, header in sites.reading.columns.items()
    )
    kept = ", ".join(f'"{header}"' for header in sites.extra)
    lines = [
        f"{_count(len(sites), 'site', 'sites')} on {'the Earth' if sites.geographic else 'a flat plane'}",
        printable(f"Columns: {columns}"),
        *[printable(f"Kept for the exports: {kept}")] * bool(kept),
        "",
        *_site_table(select_sites(sites, np.arange(min(len(sites), _MOST_LISTED)))),
        *_unlisted(len(sites), "sites"),
    ]
    skipped = sites.reading.skipped
    if skipped:
        lines += ["", *(printable(f"Skipped row {row.row}: {row.reason}") for row in skipped[:_MOST_LISTED])]
    return "\n".join(lines + _unlisted(len(skipped), "skipped rows"))


def plan_report(plan: Plan) -> str:
    scenario, network = plan.scenario, plan.network
    return "\n".join(
        [
            f"{scenario.reword(_count(len(network.names), 'switch', 'switches'))} for "
            f"{_count(len(scenario.sites), 'site', 'sites')}, {scenario.metric.phrase}",
            *map(printable, [*overview(plan), *_round_trip(plan), *_today(plan)]),
            "",
            *_switch_table(plan),
            *_trunk_table(plan),
        ]
    )


def _round_trip(plan: Plan) -> list[str]:
    if not shows_latency(scenario := plan.scenario):
        return []
    trips = round_trips(scenario, plan.network)
    site = scenario.sites.names[plan.network.links.site[trips.argmax()]]
    return [f"Longest round trip: {trips.max():,.1f} ms (an estimate), from {site}"]


def _today(plan: Plan) -> list[str]:
    if not (migration := plan.migration) or not (summary := today_summary(plan)):
        return []
    broken = [f"Today's network breaks a rule. {breach}" for breach in migration.breaches]
    return ["", "Against today's network:", *(f"  {line}" for line in (*summary.sentences, *broken))]


def _site_table(sites: Sites) -> list[str]:
    columns = {"Site": sites.names.tolist(), **_position_cells(sites.positions, sites.geographic)}
    if not np.isnan(sites.vh).all():
        columns |= {"V": _numbers(sites.vh[:, 0], "g"), "H": _numbers(sites.vh[:, 1], "g")}
    if "weight" in sites.reading.columns or not sites.tiered.all():
        columns["Weight"] = _numbers(sites.weights, ",.12g")
    if sites.tiered.any():
        columns |= {"Tier": sites.tiers.tolist(), "Circuits": [f"{count:,}" for count in sites.circuits]}
    if sites.redundant.any():
        columns["Redundant"] = ["yes" if redundant else "no" for redundant in sites.redundant]
    if not np.isnan(sites.loads).all():
        columns["Load"] = _numbers(sites.loads, ",.12g")
    if (sites.served_by != "").any():
        columns["Served by"] = sites.served_by.tolist()
    return table(columns)


def _switch_table(plan: Plan) -> list[str]:
    network, switches = plan.network, switch_columns(plan)
    count = len(network.names)
    columns = {plan.scenario.reword("Switch"): list(network.names)}
    columns |= _position_cells(network.positions, plan.scenario.sites.geographic)
    columns |= {key.upper(): _numbers(switches[key], ".2f") for key in ("v", "h") if key in switches}
    links, own = network.links, network.costs.any()
    if switches["existing"].any():
        columns["Existing"] = ["yes" if existing else "no" for existing in switches["existing"]]
    columns["Links"] = [f"{number:,}" for number in np.bincount(links.switch, minlength=count)]
    if links.backup.any():
        backups = np.bincount(links.switch[links.backup], minlength=count)
        columns["As backup"] = [f"{number:,}" for number in backups]
    columns["Load"] = _numbers(network.loads, ",.2f")
    if np.isfinite(network.capacities).any():
        columns["Capacity"] = _numbers(switches["capacity"], ",.2f")
    costs = np.bincount(links.switch, links.cost, count).astype(float)
    columns["Link cost" if own else "Cost"] = _numbers(costs, ",.2f")
    if own:
        columns["Own cost"] = _numbers(network.costs, ",.2f")
    return table(columns)


def _trunk_table(plan: Plan) -> list[str]:
    names, trunks = plan.network.names, plan.network.trunks
    columns = {
        "Trunk": [f"{names[first]} to {names[second]}" for first, second in trunks.ends],
        "Distance": _numbers(trunks.distance, ",.2f"),
        "Cost": _numbers(trunks.cost, ",.2f"),
    }
    return ["", *table(columns)] if len(trunks.ends) else []


def _position_cells(positions: Floats, geographic: bool) -> dict[str, list[str]]:
    return {
        key.capitalize(): _numbers(values, ".4f" if geographic else ".10g")
        for key, values in position_columns(positions, geographic).items()
    }


def _numbers(values: Floats, form: str) -> list[str]:
    return ["" if math.isnan(value) else format(value, form) for value in values]


def _count(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"


def _unlisted(count: int, things: str) -> list[str]:
    return [f"... {count:,} {things} in all; --json lists every one."] if count > _MOST_LISTED else []
