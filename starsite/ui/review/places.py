"""Asking where rows are: a town to pick or to search for, or a position to type."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from starsite.figures.style import escape_markdown, format_count
from starsite.files.sites.corrections.locations import Location
from starsite.files.sites.corrections.placing import town_text
from starsite.files.sites.corrections.questions import PlaceQuestion
from starsite.files.tables.table import Table
from starsite.ui.review.controls import bind_review, one_page_of, question_line
from starsite.ui.review.state import OpenSearch, Review, Sought
from starsite.ui.state.workspace import Workspace


def show_place_questions(workspace: Workspace, review: Review) -> None:
    """Rows without a place are asked about in the open. Doubtful ones can be used as they are."""
    questions = review.draft.place_questions
    if lost := [question for question in questions if not question.taken]:
        with st.container(border=True, gap="xsmall"):
            heading = f"**Where are these?** {format_count(len(lost), 'place')} to settle"
            for question in one_page_of(workspace, review, "lost", heading, lost):
                _ask(workspace, review, question)
    if doubtful := [question for question in questions if question.taken]:
        with st.expander("Check the doubtful towns"), st.container(gap="xsmall"):
            heading = f"{format_count(len(doubtful), 'name')} in doubt. Confirm each town, or pick another."
            for question in one_page_of(workspace, review, "doubtful", heading, doubtful):
                _ask(workspace, review, question)


def show_place_any_row(workspace: Workspace, review: Review, table: Table) -> None:
    row = review.row_to_place
    st.number_input(
        "Row of the file",
        min_value=1,
        value=row,
        placeholder="Its number",
        help="As your spreadsheet numbers it. Sites as read has each site's row in its last column.",
        width=200,
        **bind_review(workspace, review, "row", row, partial(setattr, review, "row_to_place")),
    )
    if row is None:
        return
    if row not in table.rows:
        st.caption(f"Row {row} holds no site. The sites are in rows {table.rows[0]} to {table.rows[-1]}.")
    elif table.overfull[np.searchsorted(table.rows, row)]:
        st.caption(f"Row {row} has more cells than the header. Retype it among the bad rows first.")
    else:
        placed = review.choices.places.get(row)
        remark = f"placed at {placed.label}" if placed else "give it another place"
        show_place_answer(
            workspace, review, row, question_line(_row_text(table, row), [row], remark), part="any"
        )


def _ask(workspace: Workspace, review: Review, question: PlaceQuestion) -> None:
    subject, table = question.subject, review.draft.table
    if isinstance(subject, int):
        words, remark = _row_text(table, subject) if table else "", "no usable position"
    elif question.taken:
        words, remark = town_text(subject), f"taken as {question.taken}; {question.remark}"
    else:
        words, remark = town_text(subject), "which town is meant?" if question.choices else "not found"
    answer = question_line(words, question.rows, remark)
    show_place_answer(workspace, review, subject, answer, question.choices, part=f"row {question.rows[0]}")


def show_place_answer(
    workspace: Workspace,
    review: Review,
    subject: Sought,
    columns: Sequence[DeltaGenerator],
    offered: Sequence[Location] = (),
    *,
    part: str,
) -> None:
    """Towns to pick from, and a box to search in.

    `part` tells apart the widgets of a row that is asked about in two parts of the page.
    """
    search = review.searches.get(subject, OpenSearch())
    by_label = {_label(place): place for place in reversed(search.locations or offered)}
    if by_label:
        count = format_count(len(by_label), "town")
        columns[0].selectbox(
            f"Town for {part}",
            list(dict.fromkeys(map(_label, search.locations or offered))),
            index=None,
            placeholder=f"Pick from {count}" + (" found" if search.locations else ""),
            label_visibility="collapsed",
            **bind_review(
                workspace,
                review,
                ("pick", subject, part, tuple(by_label)),
                None,
                lambda label: review.place(subject, by_label[label]),
            ),
        )
    columns[bool(by_label)].text_input(
        f"Place for {part}",
        search.text,
        placeholder="Type a town, or latitude, longitude" if review.draft.geographic else "Type x, y",
        label_visibility="collapsed",
        icon=":material/search:",
        **bind_review(
            workspace, review, ("find", subject, part), search.text, partial(review.search, subject)
        ),
    )
    if search.failure:
        st.markdown(f":small[:red[{escape_markdown(search.failure)}]]")


def _label(place: Location) -> str:
    return place.label + (f" · {place.population:,} people" if place.population else "")


def _row_text(table: Table, row: int) -> str:
    text = ", ".join(filter(None, table.cells_of(int(np.searchsorted(table.rows, row)))))
    return " ".join(text.split())[:60].strip() or f"Row {row}"
