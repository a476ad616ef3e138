"""The review, which stands in for the Plan page until it is accepted or cancelled."""

from dataclasses import replace

import streamlit as st

from starsite.figures.map.scene import network_scene
from starsite.figures.style import escape_markdown, format_count
from starsite.model.errors import StarsiteError
from starsite.model.scenario import CostModel, Scenario
from starsite.model.sites import Sites
from starsite.planning.evaluate.pricing import rates
from starsite.ui.map.component import show_map
from starsite.ui.review import tables
from starsite.ui.review.choices import show_choices
from starsite.ui.review.state import Review, end_review, with_more_sites
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets import opening
from starsite.ui.widgets.notes import show_notes


def show_review(workspace: Workspace, review: Review) -> None:
    draft = review.draft
    show_choices(review)
    _actions(workspace, review)
    with st.container(key="review-notes", gap="xsmall"):
        _notes(review)
    if draft.sites is not None:
        with st.container(key="review-map"):
            _map(workspace, review, draft.sites)
    names = ["Towns found"] * (draft.matches is not None) + ["Sites as read"] * (draft.sites is not None)
    *tabs, first_rows = st.tabs([*names, "Top of the file"])
    if draft.matches is not None:
        with tabs[0]:
            tables.show_matches(draft.matches)
    if draft.sites is not None:
        with tabs[-1]:
            tables.show_sites(draft.sites, review.tariff.names)
    with first_rows:
        tables.show_first_rows(draft)


def _actions(workspace: Workspace, review: Review) -> None:
    sites, bad = review.draft.sites, len(review.draft.bad_rows)

    def accept(join: bool) -> None:
        if sites is None:
            return
        try:
            if join:
                workspace.open(workspace.study.title, with_more_sites(workspace.scenario, sites))
            else:
                opening.open_sites(workspace, review.title, sites)
        except StarsiteError as error:
            review.refusal = str(error)
        else:
            end_review(workspace)

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(_summary(sites, bad), width="stretch")
        st.button("Cancel", on_click=end_review, args=(workspace,))
        if present := len(workspace.scenario.sites):
            label = f"Add to my {format_count(present, 'site')}"
            st.button(label, on_click=accept, args=(True,), disabled=sites is None)
        label = f"Skip {format_count(bad, 'row')} and use the rest" if bad and sites else "Use these sites"
        st.button(label, type="primary", on_click=accept, args=(False,), disabled=sites is None)


def _summary(sites: Sites | None, bad: int) -> str:
    if sites is None:
        return "**No sites yet**"
    where = "on the Earth" if sites.geographic else "on a flat plane"
    return f"**{format_count(len(sites), 'site')}** {where}" + f", and {format_count(bad, 'bad row')}" * (
        bad > 0
    )


def _notes(review: Review) -> None:
    draft = review.draft
    if review.refusal:
        st.error(escape_markdown(review.refusal), icon=":material/block:")
    if draft.problem:
        advice = "The sheet and the columns can be chosen in the sidebar."
        st.error(f"{escape_markdown(draft.problem)}  \n{advice}", icon=":material/error:")
    if draft.bad_rows:
        count = format_count(len(draft.bad_rows), "row")
        advice = "Double-click a cell to fix it. Rows that stay in this list are skipped."
        st.warning(f"**{count} cannot be used.** {advice}", icon=":material/warning:")
        tables.show_bad_rows(review)
    show_notes(draft.warnings)


def _map(workspace: Workspace, review: Review, sites: Sites) -> None:
    scenario = Scenario(sites, cost_model=CostModel(tariff=review.tariff))
    scene = replace(network_scene(scenario, rates(scenario), None), legend=[])
    crowded = review.draft.bad_rows or review.draft.warnings
    height = "max(260px, 100vh - 520px)" if crowded else "max(300px, 100vh - 380px)"
    show_map(workspace, scene, key="review-map-view", height=height, opening=review.key)
