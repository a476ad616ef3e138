"""Asking which of several columns has a role, when the reader cannot tell."""

import streamlit as st

from starsite.figures.style import escape_markdown
from starsite.files.sites.corrections.questions import ColumnQuestion
from starsite.files.sites.draft import ROLES
from starsite.files.tables.vocabulary import COORDINATES
from starsite.ui.review.controls import widget_name
from starsite.ui.review.state import Review
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind_click

_EXAMPLES = 3


def show_column_question(workspace: Workspace, review: Review, question: ColumnQuestion) -> None:
    draft = review.draft
    roles = set(question.roles.values())
    what = (
        "place" if roles <= {*COORDINATES, "city", "zip"} - {"lon", "y", "h"} else ROLES[min(roles)].lower()
    )
    with st.container(border=True, gap="xsmall"):
        st.markdown(f"**Which column gives each site's {what}?** More than one could, so choose.")
        for header, role in question.roles.items():
            col = draft.headers.index(header)
            texts = [cells[col][:40] for cells in draft.first_rows.values() if cells[col]]
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                st.button(
                    escape_markdown(header),
                    key=widget_name(review, (role, header)),
                    width=240,
                    **bind_click(workspace, review.choose_column, role, header),
                )
                st.caption(escape_markdown("; ".join(texts[:_EXAMPLES]) + "; ..." * (len(texts) > _EXAMPLES)))
