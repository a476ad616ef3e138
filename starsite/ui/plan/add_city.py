"""The sidebar's box that adds a site by its city's name."""

import numpy as np
import streamlit as st

from geo.naming.index import Place
from geo.naming.matching import Match, match_places
from geo.naming.parsing import Written
from starsite.figures.style import escape_markdown
from starsite.model.scenario import Scenario
from starsite.ui.state import edits
from starsite.ui.state.workspace import Workspace

_TEXT, _QUESTION = "city_text", "city_question"
_MOST_CHOICES = 6


def show_add_city(workspace: Workspace) -> None:
    if not workspace.scenario.sites.geographic:
        return
    st.text_input(
        "Add a city",
        key=_TEXT,
        placeholder="City or ZIP code",
        on_change=_look_up,
        args=(workspace,),
    )
    if st.session_state[_TEXT] and (match := st.session_state.get(_QUESTION)):
        _ask(workspace, match)


def _look_up(workspace: Workspace) -> None:
    text = st.session_state[_TEXT].strip()
    match = match_places([Written(text)])[0] if text else None
    st.session_state[_QUESTION] = match
    if match and match.place and not match.remark:
        _add(workspace, match.place)


def _ask(workspace: Workspace, match: Match) -> None:
    places = [*filter(None, [match.place]), *match.others]
    if not places:
        st.caption(escape_markdown(f"Not added: {match.remark}."))
        return
    st.caption("Did you mean:")
    for number, place in enumerate(places[:_MOST_CHOICES]):
        people = f" · {place.population:,} people" if place.population else ""
        st.button(
            escape_markdown(place.label + people),
            key=f"city_choice_{number}",
            width="stretch",
            on_click=_add,
            args=(workspace, place),
        )
    if len(places) > _MOST_CHOICES:
        st.caption("For a smaller one, add its state or country.")


def _add(workspace: Workspace, place: Place) -> None:
    def change(scenario: Scenario) -> Scenario:
        taken, name, number = set(scenario.sites.names), place.label, 1
        while name in taken:
            number += 1
            name = f"{place.label} ({number})"
        added = edits.add_site(scenario, np.array([place.lon, place.lat]), workspace.brush)
        return edits.change_site(added, len(scenario.sites), names=name)

    if workspace.edit(change):
        st.session_state[_TEXT], st.session_state[_QUESTION] = "", None
