"""The Plan page: the sites, the switches placed for them, and what that costs."""

import streamlit as st

from starsite.ui.autosave.session import current_session
from starsite.ui.map.plan_map import show_plan_map
from starsite.ui.plan.headline import show_headline
from starsite.ui.plan.sidebar import show_sidebar
from starsite.ui.plan.tables import show_tables, show_warnings
from starsite.ui.review.page import show_review
from starsite.ui.review.state import pending_review
from starsite.ui.widgets.downloads import show_downloads
from starsite.ui.widgets.frame import frame

workspace = current_session().workspace
workspace.pending.apply()
if review := pending_review(workspace):
    show_review(frame("Review", subject=review.title), review)
    st.stop()

frame("Plan")
show_sidebar(workspace)
show_headline(workspace)
show_plan_map(workspace)
show_warnings(workspace)
show_tables(workspace)
show_downloads(workspace)
