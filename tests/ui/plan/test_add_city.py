import pytest
from streamlit.testing.v1 import AppTest

from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.ui.state.workspace import Study, Workspace


def box():
    import streamlit as st

    from starsite.ui.plan.add_city import show_add_city

    show_add_city(st.session_state["workspace"])


def test_a_clear_name_is_added_and_a_doubtful_one_is_asked_about():
    sites = Sites.at([(-74.0, 40.7)], geographic=True, names=["Office"], tiers=["T1"])
    workspace = Workspace(Study("Test", Scenario(sites)))
    workspace.brush.tier = "T3"
    app = AppTest.from_function(box, default_timeout=60)
    app.session_state["workspace"] = workspace
    app.run()

    for text in ("norwood ma", "Norwood, Mass.", "Chicgo", "Springfield"):
        app.text_input[0].set_value(text).run()
    assert list(workspace.scenario.sites.names) == ["Office", "Norwood, MA", "Norwood, MA (2)"]

    next(button for button in app.button if "IL" in button.label).click().run()
    sites = workspace.scenario.sites
    assert (sites.names[-1], sites.tiers[-1]) == ("Springfield, IL", "T3")
    assert sites.positions[-1] == pytest.approx((-89.65, 39.8), abs=0.1)
    assert not app.button
    assert app.text_input[0].value == ""
