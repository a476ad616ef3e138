"""The card that opens on the map for the selected site or switch."""

import math
from dataclasses import dataclass, field
from typing import Literal

from starsite.figures import style
from starsite.figures.map.captions import (
    backup_links,
    describe_extra,
    describe_link,
    describe_round_trip,
    describe_switch,
)
from starsite.model.plan import Plan, round_trips, switch_columns
from starsite.model.scenario import Scenario
from starsite.report.latency import shows_latency
from starsite.ui.plan.advice import best_cities
from starsite.ui.state.workspace import Workspace


@dataclass(frozen=True, slots=True)
class Field:
    column: str  # of Sites
    label: str
    control: Literal["text", "number", "checkbox", "select"]
    value: str | float | bool
    choices: list[tuple[str, str]] = field(default_factory=list)  # value and label


@dataclass(frozen=True, slots=True)
class City:
    """A city to which a click moves the switch."""

    name: str
    position: list[float]
    extra: str


@dataclass(frozen=True, slots=True)
class Card:
    kind: str
    index: int
    position: list[float]
    title: str
    facts: list[tuple[str, str]]
    fields: list[Field]
    actions: list[tuple[str, str]]  # the event to send, and its button's label
    cities: list[City] = field(default_factory=list)


def selected_card(workspace: Workspace, plan: Plan | None) -> Card | None:
    selection = workspace.selection
    if selection is None:
        return None
    if selection.kind == "site":
        return _site_card(workspace.scenario, plan, selection.index, workspace.shows_tiers)
    if plan is None:
        return _pin_card(workspace.scenario, selection.index)
    # An automatic number of switches may have fallen since the click.
    if selection.index >= len(plan.network.names):
        return None
    return _switch_card(plan, selection.index, workspace.display.min_population)


def _pin_card(scenario: Scenario, switch: int) -> Card | None:
    """Without a plan, a pin can still be released."""
    pins = scenario.rules.existing
    if pins is None or switch >= len(pins):
        return None
    facts = [("Name", pins.names[switch])]
    position = pins.positions[switch].tolist()
    return Card(
        "switch",
        switch,
        position,
        scenario.reword(f"Switch {switch + 1}"),
        facts,
        [],
        [("release", "Release")],
    )


def _site_card(scenario: Scenario, plan: Plan | None, site: int, with_tiers: bool) -> Card:
    sites = scenario.sites
    tiers = [(name, name) for name in scenario.tariff.names]
    amount = Field("weights", "Weight", "number", float(sites.weights[site]))
    if sites.tiers[site]:
        amount = Field("circuits", "Circuits", "number", int(sites.circuits[site]))
    facts = [("Position", style.format_position(sites.positions[site], sites.geographic))]
    if plan is not None:
        facts += zip(("Link", "Cost"), describe_link(plan, site), strict=True)
        if shows_latency(scenario):
            facts.append(("Round trip", describe_round_trip(round_trips(scenario, plan.network)[site])))
        if plan.migration:
            before = plan.migration.today.network
            change = "moves" if plan.migration.moved[site] else "stays"
            facts.append(("Today", f"{before.names[before.links.switch[site]]}; the link {change}"))
        if backup := backup_links(plan).get(site):
            facts.append(("Backup", "\n".join(describe_link(plan, backup))))
    fields = [
        Field("names", "Name", "text", sites.names[site]),
        *[Field("tiers", "Tier", "select", sites.tiers[site], [*tiers, ("", "Plain weight")])] * with_tiers,
        amount,
        Field("redundant", "Redundant", "checkbox", bool(sites.redundant[site])),
    ]
    position = sites.positions[site].tolist()
    return Card("site", site, position, sites.names[site], facts, fields, [("delete", "Delete site")])


def _switch_card(plan: Plan, switch: int, min_population: int) -> Card:
    scenario, network = plan.scenario, plan.network
    geographic, served = scenario.sites.geographic, network.links.switch == switch
    named = switch < scenario.existing_count or scenario.rules.candidates is not None
    facts = [("Name" if named else "Place", network.names[switch])] if geographic or named else []
    facts.append(("Position", style.format_position(network.positions[switch], geographic)))
    columns = switch_columns(plan)
    if "v" in columns and not math.isnan(columns["v"][switch]):
        facts.append(("V&H", f"V {columns['v'][switch]:.0f}, H {columns['h'][switch]:.0f}"))
    facts.append(("Serves", style.format_count(int(served.sum()), "site")))
    facts.append(("Links cost", scenario.measure.describe(network.links.cost[served].sum())))
    facts += describe_switch(plan, switch)
    cities = [
        City(city.name, city.position.tolist(), describe_extra(plan, city.extra_cost))
        for city in best_cities(plan, min_population)[switch]
    ]
    action = ("release", "Release") if switch < scenario.existing_count else ("pin", "Pin here")
    return Card(
        "switch",
        switch,
        network.positions[switch].tolist(),
        scenario.reword(f"Switch {switch + 1}"),
        facts,
        [],
        [action],
        cities,
    )
