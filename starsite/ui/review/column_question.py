"""Asking which of several columns has a role, when the reader cannot tell."""

import streamlit as st

from starsite.figures.style import escape_markdown
from starsite.files.sites.corrections.questions import ColumnQuestion
from starsite.files.sites.draft import ROLES
from starsite.ui.review.controls import widget_name
from starsite.ui.review.state import Review
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind_click

_EXAMPLES = 3


def show_column_question(workspace: Workspace, review: Review, question: ColumnQuestion) -> None:
    draft = review.draft
    with st.container(border=True, gap="xsmall"):
        st.markdown(
            f"**Which column gives each site's {ROLES[question.role].lower()}?** More than one could."
        )
        for header in question.headers:
            col = draft.headers.index(header)
            texts = [cells[col][:40] for cells in draft.first_rows.values() if cells[col]]
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                st.button(
                    escape_markdown(header),
                    key=widget_name(review, (question.role, header)),
                    width=240,
                    **bind_click(workspace, review.choose_column, question.role, header),
                )
                st.caption(escape_markdown("; ".join(texts[:_EXAMPLES]) + "; ..." * (len(texts) > _EXAMPLES)))
