"""The review, which stands in for the Plan page until it is accepted or cancelled."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from starsite.figures.map.scene import network_scene
from starsite.figures.style import escape_markdown, format_count
from starsite.model.costs.tariff import DEFAULT_TARIFF
from starsite.model.errors import StarsiteError
from starsite.model.scenario import Scenario
from starsite.model.settings import CostModel
from starsite.model.sites import Sites
from starsite.planning.evaluate.pricing import rates
from starsite.ui.map.component import show_map
from starsite.ui.review import tables
from starsite.ui.review.choices import show_choices
from starsite.ui.review.column_question import show_column_question
from starsite.ui.review.corrections import show_corrections
from starsite.ui.review.places import show_place_any_row, show_place_questions
from starsite.ui.review.state import Review, end_review, with_more_sites
from starsite.ui.review.term_questions import show_prices, show_terms
from starsite.ui.review.terms import Terms, added_prices
from starsite.ui.review.tiers import show_tier_questions
from starsite.ui.review.today import show_today
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets import opening
from starsite.ui.widgets.binding import bind_click
from starsite.ui.widgets.notes import show_notes

_ADDING = "Added rows bring their link prices. Your noun, units, currency, period and rate stay as they are."


def show_review(workspace: Workspace, review: Review) -> None:
    draft = review.draft
    show_choices(workspace, review)
    _actions(workspace, review)
    with st.container(key="review-notes", gap="xsmall"):
        _notes(workspace, review)
    if (sites := draft.sites) is not None:
        terms = review.terms(sites, workspace.scenario)
        with st.container(key="review-terms", gap="xsmall"):
            show_terms(workspace, review, sites, terms)
            show_prices(workspace, review, sites, terms)
            show_today(workspace, review, terms)
        with st.container(key="review-map"):
            _map(workspace, review, sites, terms)
    _tabs(workspace, review)


def _tabs(workspace: Workspace, review: Review) -> None:
    draft = review.draft
    parts: dict[str, Callable[[], None]] = {}
    if draft.matches is not None:
        parts["Towns found"] = partial(tables.show_matches, draft.matches)
    if draft.sites is not None:
        tiers = tuple(dict.fromkeys((*review.known_tariff.names, *draft.sites.tier_names)))
        parts["Sites as read"] = partial(tables.show_sites, draft.sites, draft.site_rows, tiers)
    parts["Top of the file"] = partial(tables.show_first_rows, draft)
    if draft.table is not None:
        parts["Place a row"] = partial(show_place_any_row, workspace, review, draft.table)
    for tab, show in zip(st.tabs(list(parts)), parts.values(), strict=True):
        with tab:
            show()


def _actions(workspace: Workspace, review: Review) -> None:
    sites, bad = review.draft.sites, len(review.draft.bad_rows)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(_summary(sites, bad), width="stretch")
        st.button("Cancel", **bind_click(workspace, end_review, workspace))
        if present := len(workspace.scenario.sites):
            label = f"Add to my {format_count(present, 'site')}"
            st.button(
                label,
                disabled=sites is None,
                help=_ADDING,
                **bind_click(workspace, accept, workspace, review, True),
            )
        st.button(
            f"Skip {format_count(bad, 'row')} and use the rest" if bad and sites else "Use these sites",
            key="review-accept",  # a correction changes the label, which must not cost the next click
            type="primary",
            disabled=sites is None,
            **bind_click(workspace, accept, workspace, review, False),
        )


def accept(workspace: Workspace, review: Review, join: bool) -> None:
    """Open the reviewed sites on their terms, or join them to the present ones."""
    sites = review.draft.sites
    if sites is None or workspace.review is not review:  # a double click must not add the sites twice
        return
    present = workspace.scenario
    try:
        terms = review.terms(sites, present)
        if join:
            tariff = added_prices(terms, review.answers, review.choices.tariff, present)
            workspace.open(workspace.study.title, with_more_sites(present, sites, tariff=tariff))
            workspace.notices = (_ADDING,) if review.answers.options else ()
        else:
            opening.open_sites(workspace, review.title, sites, terms.options)
            if present.cost_model.tariff not in (DEFAULT_TARIFF, terms.listed) and not review.choices.tariff:
                workspace.notices += (f"Your tariff is not in {terms.currency}, so it was left behind.",)
    except StarsiteError as error:
        review.refusal = str(error)
    else:
        end_review(workspace)


def _summary(sites: Sites | None, bad: int) -> str:
    if sites is None:
        return "**No sites yet**"
    where = "on the Earth" if sites.geographic else "on a flat plane"
    return f"**{format_count(len(sites), 'site')}** {where}" + f", and {format_count(bad, 'bad row')}" * (
        bad > 0
    )


def _notes(workspace: Workspace, review: Review) -> None:
    draft = review.draft
    if review.refusal:
        st.error(escape_markdown(review.refusal), icon=":material/block:")
    if draft.column_question:
        show_column_question(workspace, review, draft.column_question)
    elif draft.problem and not draft.bad_rows:
        advice = "The sheet and the columns can be chosen in the sidebar."
        st.error(f"{escape_markdown(_without_options(draft.problem))}  \n{advice}", icon=":material/error:")
    if draft.bad_rows:
        count = format_count(len(draft.bad_rows), "row")
        advice = (
            "Those that you do not mend here are skipped."
            if draft.sites
            else "Check the columns in the sidebar."
        )
        st.warning(f"**{count} cannot be used yet.** {advice}", icon=":material/warning:")
    with st.container(gap="xsmall"):
        show_tier_questions(workspace, review)
    with st.container(gap="xsmall"):
        show_place_questions(workspace, review)
    if draft.bad_rows:
        _bad_rows(workspace, review)
    show_corrections(workspace, review)
    show_notes(map(_without_options, draft.warnings))


def _without_options(message: str) -> str:
    """The reader names the command line's options in brackets, for which the sidebar stands here."""
    return re.sub(r" \(--[a-z, -]+\)", "", message)


def _bad_rows(workspace: Workspace, review: Review) -> None:
    """Folded when the questions above cover them all and they would push the map out of sight."""
    draft = review.draft
    asked = {row for question in draft.tier_questions for row in question.rows}
    asked |= {row for question in draft.place_questions if not question.taken for row in question.rows}
    covered = all(bad.row in asked for bad in draft.bad_rows)
    with st.expander(
        "The bad rows: double-click a cell to retype it", expanded=not covered or len(asked) < 3
    ):
        tables.show_bad_rows(workspace, review)


def _map(workspace: Workspace, review: Review, sites: Sites, terms: Terms) -> None:
    # A tier that names no speed can be drawn only with the tariff that it was read by.
    tariff = terms.tariff if set(sites.tier_names) <= set(terms.tariff.names) else review.known_tariff
    scenario = Scenario(
        sites, cost_model=CostModel(units=terms.units, tariff=tariff), facility=terms.facility
    )
    scene = replace(network_scene(scenario, rates(scenario), None), legend=[])
    crowded = review.draft.bad_rows or review.draft.warnings
    height = "max(300px, 100vh - 540px)" if crowded else "max(300px, 100vh - 480px)"
    show_map(workspace, scene, key="review-map-view", height=height, opening=review.key)
