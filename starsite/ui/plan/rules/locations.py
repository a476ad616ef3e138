"""The tables in which existing switches, candidates and today's network are edited."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import streamlit as st

from geo.naming.index import Place
from starsite.figures.style import escape_markdown
from starsite.model.costs.measure import LoadUnit
from starsite.model.errors import StarsiteError
from starsite.model.rules.locations import TERMS, Locations
from starsite.model.scenario import Scenario
from starsite.ui.plan.rules import edits
from starsite.ui.plan.rules.typed_places import location_table, locations_from_table, place_rows
from starsite.ui.plan.site_table import ROWS_IN_VIEW, TALL_TABLE, site_columns
from starsite.ui.plan.terms.today import set_today
from starsite.ui.state.workspace import UnplacedRow, Workspace
from starsite.ui.widgets.binding import CHANGED_MEANWHILE, bind_click, bind_key, edited_table

_MOST_EXPLAINED = 5
_MOST_CHOICES = 6


@dataclass(frozen=True, slots=True)
class PlaceList:
    """One of a scenario's lists of places."""

    noun: str
    about: str
    get: Callable[[Scenario], Locations | None]
    set: Callable[[Scenario, Locations], Scenario]

    def of(self, scenario: Scenario) -> Locations:
        return self.get(scenario) or Locations.at([], geographic=scenario.sites.geographic)


PLACE_LISTS = (
    PlaceList(
        "Switch",
        "**Existing and pinned switches** stay where they are.",
        lambda scenario: scenario.rules.existing,
        edits.set_existing,
    ),
    PlaceList(
        "Candidate",
        "**Candidates**, if you list any, are the only places for new switches.",
        lambda scenario: scenario.rules.candidates,
        edits.set_candidates,
    ),
    PlaceList(
        "Today",
        "**Today's network** is only compared with the plan. Its switches may close.",
        lambda scenario: scenario.baseline.today,
        set_today,
    ),
)


def show_location_tables(workspace: Workspace) -> None:
    scenario = workspace.scenario
    for places in PLACE_LISTS:
        st.markdown(scenario.reword(places.about))
        _show_table(workspace, places)
        # The container is there even when empty, or a message would rebuild the tables below it.
        with st.container(key=f"unplaced-{places.noun}"):
            _explain_unplaced(workspace, places)
    named = "a town's or a site's name" if scenario.sites.geographic else "a site's name"
    st.caption(
        scenario.reword(
            f"Type {named} or a position in the last row, or upload a list in the sidebar. A blank capacity "
            "or cost follows the rule for all switches."
        )
    )


def _show_table(workspace: Workspace, places: PlaceList) -> None:
    scenario, key = workspace.scenario, f"locations-{places.noun}-{workspace.revision}"
    # An editor keeps its first table, and so its focus, while a row is filled in cell by cell.
    shown_key, unplaced = workspace.unplaced_shown.get(places.noun, ("", ()))
    if shown_key != key or key not in st.session_state:
        unplaced = workspace.study.unplaced.get(places.noun, ())
        workspace.unplaced_shown[places.noun] = key, unplaced
    table = location_table(places.of(scenario), unplaced)
    expected = places.get(scenario)
    made: Mapping[str, Any] = {}

    def commit(changes: Mapping[str, Any]) -> None:
        nonlocal expected, made
        if changes == made:
            return
        if places.get(workspace.scenario) is not expected:
            workspace.refusal = CHANGED_MEANWHILE
            return
        take_table(workspace, places, edited_table(table, changes))
        # A quick second edit comes from the same table, and holds the first.
        expected, made = places.get(workspace.scenario), changes

    st.data_editor(
        table,
        **bind_key(workspace, key, commit),
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        height=TALL_TABLE if len(table) >= ROWS_IN_VIEW else "content",
        column_config=_columns(scenario),
    )


def _columns(scenario: Scenario) -> dict[str, Any]:
    measure, load = scenario.measure, LoadUnit.of(scenario.sites)
    labels = [load.heading("Capacity"), "Switch cost", "Load cost"]
    if measure.money:
        labels[1:] = (
            f"Switch cost ({measure.short_name})",
            f"Load cost ({measure.sign} per {load.symbol or 'unit'})",
        )
    terms = {
        term: st.column_config.NumberColumn(scenario.reword(label), min_value=0, format="localized")
        for term, label in zip(TERMS, labels, strict=True)
    }
    # The editor does not report a new row while a required cell is blank.
    return {key: column | {"required": False} for key, column in site_columns(()).items()} | terms


def take_table(workspace: Workspace, places: PlaceList, table: pd.DataFrame) -> None:
    """Make the list what an edited `location_table` says. Rows that cannot join it wait under it."""
    scenario, old = workspace.scenario, places.of(workspace.scenario)
    rows, unplaced = place_rows(table, scenario.sites)
    try:
        new = locations_from_table(rows, old.geographic, scenario.reword(places.noun))
        changed = places.set(scenario, replace(new, warnings=old.warnings, currency=old.currency))
    except StarsiteError as error:
        added = rows[(rows.index < 0) | (rows.index >= len(old))].to_dict("records")
        unplaced += tuple(UnplacedRow({str(k): v for k, v in row.items()}, str(error)) for row in added)
        workspace.refuse(str(error))
    else:
        if not location_table(new).equals(location_table(old)):
            workspace.edit(lambda _: changed)
    workspace.set_unplaced(places.noun, unplaced)


def choose_town(workspace: Workspace, places: PlaceList, row: UnplacedRow, town: Place) -> None:
    unplaced = workspace.study.unplaced.get(places.noun, ())
    if row in unplaced:  # a double click adds one place
        placed = replace(row, cells={**row.cells, "name": town.label, "lon": town.lon, "lat": town.lat})
        rows = tuple(placed if each is row else each for each in unplaced)
        take_table(workspace, places, location_table(places.of(workspace.scenario), rows))


def _explain_unplaced(workspace: Workspace, places: PlaceList) -> None:
    unplaced = workspace.study.unplaced.get(places.noun, ())
    for number, row in enumerate(unplaced[:_MOST_EXPLAINED]):
        subject = f"“{row.cells['name']}”" if row.cells["name"] else "A row"
        st.warning(
            escape_markdown(f"{subject} is not used yet: {row.reason}"), icon=":material/location_off:"
        )
        if not row.choices:
            continue
        with st.container(horizontal=True):
            for choice, town in enumerate(row.choices[:_MOST_CHOICES]):
                st.button(
                    escape_markdown(town.label),
                    key=f"town-{places.noun}-{number}-{choice}",
                    help=f"{town.population:,} people" if town.population else None,
                    **bind_click(workspace, choose_town, workspace, places, row, town),
                )
    if len(unplaced) > _MOST_EXPLAINED:
        st.warning(f"{len(unplaced):,} rows in all are not used yet.", icon=":material/location_off:")
