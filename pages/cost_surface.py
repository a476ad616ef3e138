"""The Cost surface page: what the plan would cost with one switch at each other place."""

import streamlit as st

from starsite.ui.surface.page import (
    choose_switch,
    choose_view,
    explain_no_plan,
    explain_surface,
    show_chart,
    show_figures,
    surface_of,
)
from starsite.ui.surface.state import page_state
from starsite.ui.surface.trial import current_trial, follow_clicks, show_trial
from starsite.ui.widgets.frame import frame

workspace = frame("Cost surface")
plan = workspace.current_plan()
if plan is None:
    explain_no_plan(workspace)
    st.stop()

state = page_state()
view = choose_view(workspace, state)
surface = surface_of(plan, choose_switch(workspace, state, plan))
trial = current_trial(workspace, state, plan, surface)
show_figures(plan, surface)
show_trial(workspace, state, plan, surface, trial)
show_chart(plan, surface, view)
follow_clicks(workspace, state, plan, surface, trial)
explain_surface(plan, surface, view)
