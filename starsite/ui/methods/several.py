"""A section of the Methods page."""

import streamlit as st

from starsite.ui.workspace import Workspace


def show(workspace: Workspace) -> None:
    st.caption(f"{len(workspace.scenario.sites):,} sites")
