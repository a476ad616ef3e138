"""The page's controls, and its editable tables."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from starsite.ui.autosave.session import current_session
from starsite.ui.linked.draft import METHODS, Draft, EditedTable
from starsite.ui.plan.site_table import ROWS_IN_VIEW, TALL_TABLE
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind, bind_click, bind_key, edited_table

_UNITS = {"mi": "Miles", "km": "Kilometers"}
_UPLOADS = {
    "sites": "A name for each site, with latitude and longitude, V and H, or x and y.",
    "traffic": "Columns named from, to and flow, or a matrix with a row for each switch.",
}


def current_draft() -> Draft:
    workspace = current_session().workspace
    workspace.pending.apply()
    if workspace.linked is None:
        draft = Draft()
        draft.open_sample()
        workspace.linked = draft
    return workspace.linked


def show_controls(workspace: Workspace, draft: Draft) -> None:
    with st.sidebar:
        for name, wanted in _UPLOADS.items():
            upload = bind(workspace, f"linked-{name}", None, partial(draft.upload, name))
            st.file_uploader(name.capitalize(), help=workspace.scenario.reword(wanted), **upload)
        st.button("Open the sample", width="stretch", **bind_click(workspace, draft.open_sample))
        st.radio(
            "Method",
            METHODS,
            index=list(METHODS).index(draft.method),
            format_func=METHODS.__getitem__,
            help=workspace.scenario.reword(
                "Either can stop short where switches meet, so Newton's method finishes the work."
            ),
            **bind(workspace, "linked-method", draft.method, partial(setattr, draft, "method")),
        )
        if "lat" in draft.tables["sites"].rows:
            st.radio(
                "Distances in",
                _UNITS,
                index=list(_UNITS).index(draft.units),
                format_func=_UNITS.__getitem__,
                horizontal=True,
                **bind(workspace, "linked-units", draft.units, partial(setattr, draft, "units")),
            )


def show_editor(workspace: Workspace, draft: Draft, name: str) -> None:
    table = draft.tables[name]
    if table.key not in st.session_state and table.rows is not table.base:
        # The editor forgets its edits while another page is shown.
        rows = table.rows.reset_index(drop=True).astype(table.base.dtypes)
        table = draft.tables[name] = EditedTable(rows, rows, table.warnings)

    def commit(edits: Mapping[str, Any]) -> None:
        if draft.tables[name].key == table.key:  # or else a file has replaced the table
            draft.edit(name, edited_table(table.base, edits))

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
