"""Changing every site at once, as a plain list of names needs."""

from functools import partial

import streamlit as st

from starsite.figures.style import escape_markdown, format_count
from starsite.ui.state import edits
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind_click


def show_all_sites(workspace: Workspace) -> None:
    if workspace.shows_tiers:
        _show_tiers(workspace)
    show_all_redundant(workspace, "all-redundant")


def _show_tiers(workspace: Workspace) -> None:
    sites = workspace.scenario.sites
    st.caption("Give all one tier:")
    with st.container(horizontal=True, gap="xxsmall"):
        for tier in (*workspace.scenario.tariff.names, ""):
            st.button(
                escape_markdown(tier) or "None",
                key=f"all-tiers-{tier}",
                disabled=bool((sites.tiers == tier).all()),
                **bind_click(workspace, _give_tier, workspace, tier),
            )


def show_all_redundant(workspace: Workspace, key: str) -> None:
    redundant = workspace.scenario.sites.redundant
    wanted = not (redundant.any() and redundant.all())
    st.button(
        f"Make {'all sites' if wanted else 'no site'} redundant",
        key=key,
        width="stretch",
        disabled=not len(redundant),
        **bind_click(workspace, make_all_redundant, workspace, wanted),
    )
    st.caption(
        f"You have {format_count(int(redundant.sum()), 'redundant site')}. Click a site to change it alone."
    )


def make_all_redundant(workspace: Workspace, redundant: bool = True) -> None:
    if workspace.edit(partial(edits.change_all_sites, redundant=redundant)):
        workspace.brush.redundant = redundant


def _give_tier(workspace: Workspace, tier: str) -> None:
    if workspace.edit(partial(edits.change_all_sites, tiers=tier)):
        workspace.brush.tier = tier
