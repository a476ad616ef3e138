from dataclasses import replace

from streamlit.testing.v1 import AppTest

from starsite.model.scenario import Scenario
from starsite.model.sites import Reading, Sites
from starsite.ui.state.workspace import Study, Workspace


def page():
    import streamlit as st

    from starsite.ui.widgets.notes import show_warnings_and_notes

    workspace = st.session_state["workspace"]
    workspace.pending.apply()
    show_warnings_and_notes(workspace, ["Of the file (--load).", "Of the plan"])


def test_a_note_on_the_file_can_be_dismissed_and_a_warning_about_the_plan_cannot():
    sites = replace(
        Sites.at([(0, 0)], geographic=False), reading=Reading(warnings=("Of the file (--load).",))
    )
    app = AppTest.from_function(page, default_timeout=120)
    app.session_state["workspace"] = Workspace(Study("Test", Scenario(sites)))
    assert [box.value for box in app.run().info] == ["Of the plan", r"Of the file\."]
    assert [box.value for box in app.button[0].click().run().info] == ["Of the plan"]
    assert not app.button
