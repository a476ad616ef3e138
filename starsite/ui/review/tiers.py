"""Asking which of the tariff's tiers each unknown one stands for."""

from functools import partial

import streamlit as st

from starsite.figures.style import format_count
from starsite.ui.review.controls import bind_review, one_page_of, question_line
from starsite.ui.review.state import Review
from starsite.ui.review.term_questions import show_tariff_upload
from starsite.ui.state.workspace import Workspace


def show_tier_questions(workspace: Workspace, review: Review) -> None:
    draft = review.draft
    if not (questions := draft.tier_questions):
        return
    # A column that holds none of the tariff's tiers is passed over, and its rows are good without it.
    needed = questions[0].rows[0] in {bad.row for bad in draft.bad_rows} or "tier" in review.choices.columns
    with (
        st.container(border=True, gap="xsmall") if needed else st.expander("Price these sites by their tiers")
    ):
        heading = (
            f"**Which of the tariff's tiers is meant?** {format_count(len(questions), 'name')} to settle"
        )
        for question in one_page_of(workspace, review, "tiers", heading, questions):
            answer, speed = question_line(question.text[:60], question.rows, "not in the tariff")
            answer.selectbox(
                f"Tier for row {question.rows[0]}",
                [*review.known_tariff.names, ""],
                index=None,
                format_func=lambda tier: tier or "No tier: price by weight",
                placeholder="Choose a tier",
                label_visibility="collapsed",
                **bind_review(
                    workspace, review, ("tier", question.text), None, partial(review.map_tier, question.text)
                ),
            )
            speed.text_input(
                f"Speed for row {question.rows[0]}",
                placeholder="Or type its speed, such as 50 Mbps",
                label_visibility="collapsed",
                **bind_review(
                    workspace, review, ("speed", question.text), "", partial(review.give_speed, question.text)
                ),
            )
        if draft.sites is None or not draft.sites.tier_names:  # otherwise it is offered with the prices
            show_tariff_upload(workspace, review)
