"""The corrections made in a review, each with a button that takes it back."""

import streamlit as st

from starsite.figures.style import escape_markdown, format_count
from starsite.ui.review.controls import one_page_of, widget_name
from starsite.ui.review.state import Review
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind_click


def show_corrections(workspace: Workspace, review: Review) -> None:
    """The latest comes first."""
    notes = review.draft.corrections
    if not notes:
        return
    made = [subject for subject in reversed(review.corrected) if subject in notes]
    with st.container(border=True, gap="xxsmall"):
        heading = f"**{format_count(len(made), 'correction')}.** Your file is not changed."
        for subject in one_page_of(workspace, review, "corrections", heading, made):
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                st.markdown(
                    f":small[:green[:material/check:] {escape_markdown(notes[subject])}]", width="stretch"
                )
                st.button(
                    "Take back",
                    key=widget_name(review, ("take back", subject)),
                    type="tertiary",
                    icon=":material/undo:",
                    **bind_click(workspace, review.take_back, subject),
                )
