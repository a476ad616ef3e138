"""Offering today's network, from the file's "served by" column or from a file of its own."""

from functools import partial

import streamlit as st

from starsite.figures.style import escape_markdown, format_count
from starsite.files.sites.corrections.served_by import TodaysSwitch
from starsite.model.facility import reword
from starsite.ui.review.controls import bind_review, one_page_of, question_line
from starsite.ui.review.places import show_place_answer
from starsite.ui.review.state import Review
from starsite.ui.review.terms import SwitchName, Terms
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind_click

_NAMED = 5


def show_today(workspace: Workspace, review: Review, terms: Terms) -> None:
    switches, answers = review.draft.todays_switches, review.answers
    if not switches:
        return
    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            st.toggle(
                "**Compare with today's network**",
                answers.compare,
                width="stretch",
                help="The plan then shows what it saves, which links move, and when the move pays back.",
                **bind_review(workspace, review, "compare", answers.compare, review.set_compare),
            )
            with st.popover(reword("Use a file of switches", terms.facility), disabled=not answers.compare):
                st.file_uploader(
                    reword("Today's switches", terms.facility),
                    help="A row for each, with its name as the sites give it, and its town or position.",
                    **bind_review(
                        workspace, review, "today file", None, partial(review.open_today, period=terms.period)
                    ),
                )
        if not answers.compare:
            return
        if (listed := answers.today_file) is not None:
            names = "; ".join(listed.names[:_NAMED]) + "; ..." * (len(listed) > _NAMED)
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                said = " ".join((f"From your file: {names}.", *listed.warnings))
                st.caption(escape_markdown(said), width="stretch")
                st.button("Remove", type="tertiary", **bind_click(workspace, review.open_today, None))
            return
        heading = f":small[:gray[{_outlook(review, terms)}]]"
        for switch in one_page_of(workspace, review, "today", heading, switches):
            _ask(workspace, review, switch)


def _outlook(review: Review, terms: Terms) -> str:
    header = escape_markdown(review.draft.columns.get("served_by", ""))
    if terms.today is not None:
        return f"From the column “{header}”. Check each place."
    return f"From the column “{header}”. Until each has a place, the plan is not compared with today."


def _ask(workspace: Workspace, review: Review, switch: TodaysSwitch) -> None:
    place = review.answers.today_places.get(switch.name, switch.location)
    remark = f"at {place.label}" if place else "which town is meant?" if switch.choices else "where is it?"
    answer = question_line(switch.name[:60], format_count(len(switch.rows), "site"), remark)
    offered = () if place else switch.choices
    show_place_answer(
        workspace,
        review,
        SwitchName(switch.name),
        answer,
        offered,
        part=f"“{escape_markdown(switch.name[:60])}”",
    )
