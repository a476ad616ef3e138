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
from starsite.ui.widgets.frame import frame

workspace = frame("Cost surface")
plan = workspace.current_plan()
if plan is None:
    explain_no_plan(workspace)
    st.stop()

view = choose_view()
surface = surface_of(plan, choose_switch(plan))
show_figures(plan, surface)
show_chart(plan, surface, view)
explain_surface(plan, surface, view)
