"""The Methods page: the papers' methods side by side, and their experiments run again."""

import streamlit as st

from starsite.ui.methods import one_switch, papers, several
from starsite.ui.widgets.frame import frame

workspace = frame("Methods")
# Unlike tabs, this runs only the section in view.
section = st.segmented_control(
    "Section",
    ["One switch", "Several switches", "The papers"],
    default="One switch",
    required=True,
    format_func=workspace.scenario.reword,
    label_visibility="collapsed",
)
if section == "One switch":
    one_switch.show(workspace)
elif section == "Several switches":
    several.show(workspace)
else:
    papers.show()
