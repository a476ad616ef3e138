"""Sites and plans in plain words, for a person at a terminal."""

import math

import numpy as np

from starsite.cli.terminal import printable, table
from starsite.model.checks import Floats
from starsite.model.plan import Plan, position_columns, switch_columns
from starsite.model.sites import Sites, select_sites

_MOST_LISTED = 25
_DISTANCES = {"geodesic": "on the Earth (WGS84)", "vh": "on the V&H grid", "plane": "on a flat plane"}


def sites_report(sites: Sites) -> str:
    columns = ", ".join(f'{role} from "{header}"' for role, header in sites.reading.columns.items())
    lines = [
        f"{_count(len(sites), 'site', 'sites')} on {'the Earth' if sites.geographic else 'a flat plane'}",
        printable(f"Columns: {columns}"),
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
    cost = f"${plan.cost:,.2f} a month" if scenario.in_money else f"{_amount(plan.cost)} {scenario.measure}"
    longest = int(network.links.distance.argmax())
    length = f"{_amount(network.links.distance[longest])} {scenario.units or 'units'}"
    return "\n".join(
        [
            f"{_count(len(network.names), 'switch', 'switches')} for "
            f"{_count(len(scenario.sites), 'site', 'sites')}, {_DISTANCES[scenario.distance]}",
            f"Cost: {cost}, {_proof(plan.gap)}",
            printable(f"Longest link: {length}, from {scenario.sites.names[network.links.site[longest]]}"),
            "",
            *_switch_table(plan),
        ]
    )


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
    return table(columns)


def _switch_table(plan: Plan) -> list[str]:
    network, switches = plan.network, switch_columns(plan)
    count = len(network.names)
    columns = {"Switch": list(network.names)}
    columns |= _position_cells(network.positions, plan.scenario.sites.geographic)
    columns |= {key.upper(): _numbers(switches[key], ".2f") for key in ("v", "h") if key in switches}
    columns["Links"] = [f"{links:,}" for links in np.bincount(network.links.switch, minlength=count)]
    columns["Load"] = _numbers(network.loads, ",.2f")
    columns["Cost"] = [
        f"{cost:,.2f}" for cost in np.bincount(network.links.switch, network.links.cost, count)
    ]
    return table(columns)


def _position_cells(positions: Floats, geographic: bool) -> dict[str, list[str]]:
    return {
        key.capitalize(): _numbers(values, ".4f" if geographic else ".10g")
        for key, values in position_columns(positions, geographic).items()
    }


def _proof(gap: float | None) -> str:
    if gap is None:
        return "with no proof of how good that is"
    if gap < 1e-9:  # rounding error
        return "proven the best possible"
    # Rounded up, so as never to claim more than was proven.
    return f"proven within {math.ceil(gap * 1e4) / 1e4:.2%} of the best possible"


def _numbers(values: Floats, form: str) -> list[str]:
    return ["" if math.isnan(value) else format(value, form) for value in values]


def _amount(value: float) -> str:
    return f"{value:,.2f}" if value >= 1 else f"{value:.3g}"


def _count(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"


def _unlisted(count: int, things: str) -> list[str]:
    return [f"... {count:,} {things} in all; --json lists every one."] if count > _MOST_LISTED else []
