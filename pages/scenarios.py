"""The Scenarios page: the evidence for a decision, one question to a tab."""

import streamlit as st

from starsite.ui.scenarios import comparing, counts, demand, outages
from starsite.ui.widgets.downloads import show_report_download
from starsite.ui.widgets.frame import frame

PARTS = {
    "How many switches": counts,
    "Save and compare": comparing,
    "Failures": outages,
    "Uncertain demand": demand,
}

workspace = frame("Scenarios")
# Only the tab in view runs.
tabs = st.tabs([*map(workspace.scenario.reword, PARTS)], key="scenario-part", on_change="rerun")
for tab, part in zip(tabs, PARTS.values(), strict=True):
    if tab.open:
        with tab:
            if len(workspace.scenario.sites) or (part is comparing and workspace.study.saved):
                part.show(workspace)
            else:
                st.info("There are no sites yet. Add some on the Plan page.", icon=":material/info:")
with st.sidebar:
    show_report_download(workspace)
