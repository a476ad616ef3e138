"""The sidebar's box that adds a site by its city's name."""

from functools import partial

import numpy as np
import streamlit as st

from geo.naming.index import Match, Place
from geo.naming.matching import match_places
from geo.naming.parsing import Written
from starsite.figures.style import escape_markdown
from starsite.model.scenario import Scenario
from starsite.ui.state import edits
from starsite.ui.state.preferences import CityEntry
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind, bind_click

_MOST_CHOICES = 6
# The new box may be drawn after the script runs. It takes the focus unless the user has moved on.
_FOCUS = """<script>(function focus(tries) {
  const box = document.querySelector(".st-key-KEY input"), active = document.activeElement;
  if (!box) tries && setTimeout(focus, 50, tries - 1);
  else if (active === document.body || active.ariaLabel === box.ariaLabel) box.focus();
})(100)</script>"""


def show_add_city(workspace: Workspace) -> None:
    if not workspace.scenario.sites.geographic:
        return
    entry = workspace.city
    binding = bind(workspace, "city", entry.text, partial(_look_up, workspace))
    st.text_input("Add a city", entry.text, placeholder="City or postal code", **binding)
    if entry.match:
        _ask(workspace, entry.match)
    elif entry.just_added:
        # Emptying the box replaced it, and the next city should need no click.
        with st.container(key="city-focus"):
            st.html(_FOCUS.replace("KEY", binding["key"]), unsafe_allow_javascript=True)


def _look_up(workspace: Workspace, text: str) -> None:
    match = match_places([Written(text.strip())])[0] if text.strip() else None
    workspace.city = CityEntry(text, match)
    if match and match.place and not match.remark:
        _add(workspace, match.place)


def _ask(workspace: Workspace, match: Match) -> None:
    places = [*filter(None, [match.place]), *match.others]
    if not places:
        st.caption(escape_markdown(f"Not added: {match.remark}."))
        return

    def choose(place: Place) -> None:
        if workspace.city.match is match:  # a double click adds one site
            _add(workspace, place)

    st.caption("Did you mean:")
    for number, place in enumerate(places[:_MOST_CHOICES]):
        people = f" · {place.population:,} people" if place.population else ""
        st.button(
            escape_markdown(place.label + people),
            key=f"city_choice_{number}",
            width="stretch",
            **bind_click(workspace, choose, place),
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
        workspace.city = CityEntry(just_added=True)
