"""The page's controls, and its editable tables."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from starsite.files.samples import SAMPLES, load_sample
from starsite.model.plan import Plan
from starsite.ui.autosave.session import current_session
from starsite.ui.linked.draft import METHODS, Draft, EditedTable
from starsite.ui.plan.site_table import ROWS_IN_VIEW, TALL_TABLE
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind, bind_click, bind_key, edited_table

_UNITS = {"mi": "Miles", "km": "Kilometers"}
_MOST_SITES_UNASKED = 5_000  # more make the tables slow, so they wait for the button
_UPLOADS = {
    "sites": "A name for each site, with latitude and longitude, V and H, or x and y.",
    "traffic": "Columns named from, to and flow, or a matrix with a row for each switch.",
}


def current_draft() -> Draft | None:
    """Until its first edit, the draft follows the visitor's own sites. None while it waits for their plan."""
    workspace = current_session().workspace
    workspace.pending.apply()
    draft, scenario = workspace.linked, workspace.scenario
    if draft is not None and (draft.follows is None or draft.follows is scenario):
        return draft
    plan = None
    if 0 < len(scenario.sites) <= _MOST_SITES_UNASKED and not _has_sample_sites(workspace):
        working = workspace.status().working
        if (plan := _placed_plan(workspace)) is None and working:
            return None
    draft = draft or Draft()
    draft.follow(scenario, workspace.study.title, plan)
    workspace.linked = draft
    return draft


def await_draft(workspace: Workspace) -> None:
    """The frame runs the page again when the plan changes, but it may have come while that was drawn."""
    if current_draft() is not None:
        st.rerun()
    words = "This page starts from your plan, as soon as its switches are placed."
    st.info(workspace.scenario.reword(words), icon=":material/hourglass:")


def _has_sample_sites(workspace: Workspace) -> bool:
    positions = workspace.scenario.sites.positions
    return any(
        sample.title == workspace.study.title
        and np.array_equal(load_sample(sample).sites.positions, positions)
        for sample in SAMPLES
    )


def _placed_plan(workspace: Workspace) -> Plan | None:
    status = workspace.status()
    return None if status.stage == "search" else status.plan


def _open_plan(workspace: Workspace, draft: Draft) -> None:
    if plan := _placed_plan(workspace):
        draft.open_plan(workspace.study.title, plan)
    elif workspace.status().working:
        draft.refusal = "The Plan page is still working on its plan. Try again in a moment."
    else:
        draft.refusal = "The Plan page has no plan to start from. Add sites or change the settings there."


def show_history(workspace: Workspace, draft: Draft) -> None:
    with st.container(key="linked-history", horizontal=True, wrap=False, vertical_alignment="center"):
        words = (
            "Given who sends how much to whom, this places the switches. It changes nothing on the Plan page."
        )
        st.caption(workspace.scenario.reword(words), width="stretch")
        for label, action, steps in (("Undo", draft.undo, draft.past), ("Redo", draft.redo, draft.future)):
            icon = f":material/{label.lower()}:"
            st.button(label, icon=icon, type="tertiary", disabled=not steps, **bind_click(workspace, action))


def show_controls(workspace: Workspace, draft: Draft) -> None:
    with st.sidebar:
        st.button(
            "Start from the Plan page",
            help=workspace.scenario.reword("Replaces both tables with its sites, switches and links."),
            width="stretch",
            **bind_click(workspace, _open_plan, workspace, draft),
        )
        st.button("Open the sample", width="stretch", **bind_click(workspace, draft.open_sample))
        for name, wanted in _UPLOADS.items():
            upload = bind(workspace, f"linked-{name}", None, partial(draft.upload, name))
            st.file_uploader(name.capitalize(), help=workspace.scenario.reword(wanted), **upload)
        st.radio(
            "Method",
            METHODS,
            index=list(METHODS).index(draft.method),
            format_func=METHODS.__getitem__,
            help=workspace.scenario.reword(
                "Either can stop short where switches meet, so Newton's method finishes the work."
            ),
            **bind(workspace, "linked-method", draft.method, partial(draft.choose, "method")),
        )
        if "lat" in draft.tables["sites"].rows:
            st.radio(
                "Distances in",
                _UNITS,
                index=list(_UNITS).index(draft.units),
                format_func=_UNITS.__getitem__,
                horizontal=True,
                **bind(workspace, "linked-units", draft.units, partial(draft.choose, "units")),
            )


def show_editor(workspace: Workspace, draft: Draft, name: str) -> None:
    table = draft.tables[name]
    if table.key not in st.session_state and table.rows is not table.base:
        # The editor forgets its edits while another page is shown.
        table = draft.tables[name] = EditedTable.of(table.rows, table.warnings)

    def commit(edits: Mapping[str, Any]) -> None:
        draft.edit_shown(name, table.key, edited_table(table.base, edits))

    column = st.column_config
    st.data_editor(
        table.base,
        **bind_key(workspace, table.key, commit),
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        height=TALL_TABLE if len(table.base) >= ROWS_IN_VIEW else "content",
        column_config={
            "name": column.TextColumn("Name"),
            "lat": column.NumberColumn("Latitude", min_value=-90, max_value=90, format="%.4f"),
            "lon": column.NumberColumn("Longitude", min_value=-180, max_value=180, format="%.4f"),
            "from": column.TextColumn(workspace.scenario.reword("From switch"), required=True),
            "to": column.TextColumn(workspace.scenario.reword("To site or switch"), required=True),
            "flow": column.NumberColumn("Flow", required=True, min_value=0),
        },
    )
