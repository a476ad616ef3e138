"""What a visitor has chosen on the Cost surface page."""

from dataclasses import dataclass

import streamlit as st

from starsite.model.checks import Floats
from starsite.model.scenario import Scenario


@dataclass(frozen=True, slots=True, eq=False)
class Click:
    """A click on the surface of this switch. It lapses with any change to the scenario."""

    scenario: Scenario
    switch: int
    position: Floats


@dataclass(slots=True)
class SurfacePageState:
    view: str = "3D"
    switch: int = 0
    click: Click | None = None


def page_state() -> SurfacePageState:
    state: SurfacePageState = st.session_state.setdefault("surface-page", SurfacePageState())
    return state
