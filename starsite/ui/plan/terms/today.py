"""The sidebar's folded section in which today's network is stated."""

from dataclasses import replace
from functools import partial, reduce
from typing import BinaryIO

import numpy as np
import streamlit as st

from geo.naming.matching import match_places
from geo.naming.parsing import Written
from starsite.files.sites.corrections.served_by import todays_switches
from starsite.model.errors import InputError
from starsite.model.plan import Plan
from starsite.model.rules.locations import TERMS, Locations
from starsite.model.scenario import Scenario
from starsite.ui.plan.rules.edits import read_places
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind, bind_click, bind_upload, optional_number

_MOST_TOWNS = 200
_MOST_SUGGESTED = 3
_ADVICE = "Correct it, or give its position under the map, in Locations."


def show_today(workspace: Workspace) -> None:
    scenario = workspace.scenario
    st.caption(
        scenario.reword(
            "Where your switches stand today, to see what the plan saves. **They may close.** "
            "One that must stay is an *existing switch*, under Rules."
        )
    )
    if scenario.sites.geographic:
        _towns(workspace)
    st.file_uploader(
        "Or a file of them" if scenario.sites.geographic else "A file of them",
        help="A spreadsheet or map file with positions or city names. It replaces the present list.",
        **bind_upload(workspace, "today-file", _from_file),
    )
    _shortcuts(workspace)
    _one_time_costs(workspace)


def _towns(workspace: Workspace) -> None:
    today = workspace.scenario.baseline.today
    listed = "; ".join(today.names) if today else ""

    def commit(text: str) -> None:
        workspace.edit(lambda scenario: with_towns(scenario, text.split(";")))

    st.text_input(
        "Today's towns",
        listed,
        placeholder="Dallas, TX; Chicago",
        help="Put a semicolon between them. For exact positions, see Locations under the map.",
        **bind(workspace, "today-towns", listed, commit),
    )


def _shortcuts(workspace: Workspace) -> None:
    scenario, plan = workspace.scenario, workspace.current_plan()
    if (scenario.sites.served_by != "").any():
        st.button(
            "Use the Served by column",
            width="stretch",
            help="Each name in it is taken as a site's or a town's.",
            **bind_click(workspace, workspace.edit, with_served_by),
        )
    st.button(
        scenario.reword("Use the present switches"),
        width="stretch",
        disabled=plan is None,
        help=scenario.reword("The switches that are on the map become today's network."),
        **bind_click(workspace, _take_switches, workspace, plan),
    )
    if scenario.baseline.today:
        st.button(
            "Remove today's network",
            icon=":material/delete:",
            width="stretch",
            **bind_click(
                workspace, partial(workspace.set_options, today=None, move_cost=0.0, opening_cost=0.0)
            ),
        )


def _one_time_costs(workspace: Workspace) -> None:
    scenario = workspace.scenario

    def commit(option: str, cost: float | None) -> None:
        workspace.set_options(**{option: cost or 0.0})

    for option, label, about in (
        ("move_cost", "Moving a link", "Paid for each link that ends at another place than today."),
        ("opening_cost", "Opening a switch", "Paid for each switch at a place that has none today."),
    ):
        optional_number(
            workspace,
            option,
            getattr(scenario.baseline, option) or None,
            partial(commit, option),
            label=f"{scenario.reword(label)} ({scenario.measure.prices.sign.strip()}, once)",
            help=scenario.reword(f"{about} It gives the payback, and does not change the plan."),
            placeholder="Not set",
            step=100.0,
        )


def set_today(scenario: Scenario, today: Locations | None) -> Scenario:
    return scenario.with_options(today=today or None)


def _from_file(scenario: Scenario, file: BinaryIO) -> Scenario:
    return set_today(scenario, read_places(scenario, file))


def _take_switches(workspace: Workspace, plan: Plan) -> None:
    """Each keeps the terms that it has as an existing switch or a candidate."""
    network, rules = plan.network, plan.scenario.rules
    terms = {term: np.full(len(network.names), np.nan) for term in TERMS}
    for listed in filter(None, (rules.candidates, rules.existing)):
        switch, row = np.nonzero((network.positions[:, None] == listed.positions).all(axis=2))
        for term, values in terms.items():
            values[switch] = getattr(listed, term)[row]
    geographic = plan.scenario.sites.geographic
    workspace.set_options(
        today=Locations.at(network.positions, geographic=geographic, names=network.names, **terms)
    )


def with_served_by(scenario: Scenario) -> Scenario:
    """Today's network from the sites' column. A place that is not beyond doubt gets a warning."""
    sites, points, names, doubts = scenario.sites, [], [], []
    for switch in todays_switches(sites, np.arange(len(sites)), None):
        place = switch.location or next(iter(switch.choices), None)
        if place is None:
            raise InputError(f'Served by: "{switch.name}" is neither a site nor a known town. {_ADVICE}')
        if switch.location is None:
            doubts.append(f'Today\'s network: "{switch.name}" was taken to be at {place.label}.')
        points.append(place.point)
        names.append(switch.name)
    return set_today(
        scenario, Locations.at(points, geographic=sites.geographic, names=names, warnings=tuple(doubts))
    )


def with_towns(scenario: Scenario, written: list[str]) -> Scenario:
    """Today's network at these places. A name is first sought in today's list, then among the sites."""
    spellings = {name.strip().casefold(): name.strip() for name in dict.fromkeys(written) if name.strip()}
    if len(spellings) > _MOST_TOWNS:
        raise InputError(f"There are {len(spellings):,} names, and {_MOST_TOWNS} is the most. Upload a file.")
    found = {name: _known_place(scenario, name) for name in spellings.values()}
    found |= _look_up(scenario, [name for name, place in found.items() if place is None])
    places = [place for place in found.values() if place]
    if not places:
        return set_today(scenario, None)
    notes = tuple(dict.fromkeys(note for place in places for note in place.warnings))
    currency = next((place.currency for place in places if place.currency), None)
    return set_today(scenario, replace(reduce(Locations.join, places), warnings=notes, currency=currency))


def _known_place(scenario: Scenario, name: str) -> Locations | None:
    sites, today = scenario.sites, scenario.baseline.today
    if today and (rows := np.flatnonzero(today.names == name)).size:
        return today.select(rows)
    if (rows := np.flatnonzero(sites.names == name)).size == 1:
        return Locations.at(sites.positions[rows], geographic=sites.geographic, names=[name])
    return None


def _look_up(scenario: Scenario, names: list[str]) -> dict[str, Locations]:
    """Each keeps the name as written, so that it agrees with the Served by column."""
    if names and not scenario.sites.geographic:
        raise InputError(f'Today\'s network: "{names[0]}" is not the name of one site. {_ADVICE}')
    found = {}
    for name, match in zip(names, match_places([Written(name) for name in names]), strict=True):
        if (place := match.place) is None:
            others = "; ".join(other.label for other in match.others[:_MOST_SUGGESTED])
            hint = f" It may be {others}." if others else ""
            raise InputError(f'Today\'s network: "{name}" was not placed.{hint} {_ADVICE}')
        doubts = (f'Today\'s network: "{name}" was taken to be at {place.label}.',) * bool(match.remark)
        found[name] = Locations.at([place.lon, place.lat], geographic=True, names=[name], warnings=doubts)
    return found
