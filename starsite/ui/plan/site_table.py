"""The table in which sites are edited."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any
from uuid import uuid4

import numpy as np
import pandas as pd
import streamlit as st

from starsite.model.checks import Indices
from starsite.model.plan import position_columns
from starsite.model.site_columns import (
    CIRCUITS,
    FORM_COLUMNS,
    LOAD,
    SERVED_BY,
    SITE_COLUMNS,
    TIER,
    SiteColumn,
)
from starsite.model.sites import Sites, column_values, join_sites, select_sites, worth_writing
from starsite.ui.state import edits
from starsite.ui.state.workspace import TableDraft, Workspace
from starsite.ui.widgets.binding import CHANGED_MEANWHILE, bind_key, edited_table
from starsite.ui.widgets.paging import Page, choose_page

ROWS_IN_VIEW = 16
TALL_TABLE = 33 * (ROWS_IN_VIEW + 1) + 3  # pixels


def show_site_table(workspace: Workspace) -> None:
    page = choose_page("sites", workspace.scenario.sites.names, edited=True)
    draft = _draft(workspace, page)
    rows = page.rows(draft.base.names)
    table, extra = _editor_table(draft.base, rows)

    def commit(changes: Mapping[str, Any]) -> None:
        # A quick second edit comes from the same table, and holds the first.
        latest = workspace.table_draft
        present = latest if latest and latest.key == draft.key else draft
        if present.result is not workspace.scenario.sites:
            workspace.refusal = CHANGED_MEANWHILE
            return
        edited = edited_table(table, changes)
        made = workspace.edit(
            lambda scenario: scenario.with_options(sites=sites_from_table(edited, present.base, rows))
        )
        workspace.table_draft = replace(present, result=workspace.scenario.sites) if made else None

    st.data_editor(
        table,
        **bind_key(workspace, draft.key, commit),
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        height=TALL_TABLE if len(table) >= ROWS_IN_VIEW else "content",
        column_order=[key for key in table.columns if key not in draft.hidden],
        column_config=site_columns(draft.tiers)
        | {key: st.column_config.TextColumn(header, disabled=True) for key, header in extra.items()},
    )
    st.caption(
        "Double-click a cell to change it. Add a site in the last row; to delete sites, tick their rows and "
        "press Delete."
        + " A site with a tier is priced by the tariff, and one without by its weight."
        * workspace.shows_tiers
        + " Your file's other columns are kept for the downloads." * bool(extra)
    )


def _editor_table(sites: Sites, rows: Indices) -> tuple[pd.DataFrame, dict[str, str]]:
    """These rows, and the header of each of the user's own columns by its key."""
    shown = select_sites(sites, rows)
    # A header of the user's may be the key of one of our columns.
    extra = {f"extra-{number}": header for number, header in enumerate(shown.extra)}
    cells = {key: pd.Series(shown.extra[header].copy(), dtype="string") for key, header in extra.items()}
    return site_table(shown).assign(**cells), extra


def _same_page(first: Sites, second: Sites, page: Page) -> bool:
    rows = page.rows(first.names)
    if not np.array_equal(rows, page.rows(second.names)):
        return False
    (table, extra), (other, other_extra) = _editor_table(first, rows), _editor_table(second, rows)
    return extra == other_extra and table.equals(other)


def _hidden_columns(workspace: Workspace) -> frozenset[str]:
    """The keys of those that no site uses, and that were not asked for."""
    sites, display, tiers = workspace.scenario.sites, workspace.display, workspace.shows_tiers
    wanted = ((TIER, tiers), (CIRCUITS, tiers), (LOAD, display.load), (SERVED_BY, display.served_by))
    return frozenset(
        column.key
        for column, asked in wanted
        if not asked and column.is_default(column_values(sites, column)).all()
    )


def _draft(workspace: Workspace, page: Page) -> TableDraft:
    """The editor keeps its table, and so its scroll and focus, until its rows are changed elsewhere."""
    draft, sites = workspace.table_draft, workspace.scenario.sites
    tiers, hidden = workspace.scenario.tariff.names, _hidden_columns(workspace)
    if draft and draft.base is draft.result is not sites and _same_page(draft.base, sites, page):
        draft = workspace.table_draft = replace(draft, base=sites, result=sites)
    if (
        draft is None
        or draft.result is not sites
        or (draft.tiers, draft.hidden) != (tiers, hidden)
        or draft.key not in st.session_state
        or not draft.key.endswith(repr(page))
    ):
        draft = workspace.table_draft = TableDraft(
            f"sites-{uuid4().hex}-{page!r}", sites, sites, tiers, hidden
        )
    return draft


def site_table(sites: Sites) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "name": pd.Series(sites.names.copy(), dtype="string"),
            **position_columns(sites.positions, sites.geographic),
            **{column.key: _cells(sites, column) for column in FORM_COLUMNS},
        }
    )


def _cells(sites: Sites, column: SiteColumn) -> Any:
    """A column as the editor shows it. Text and amounts are blank where they say nothing."""
    values, written = column_values(sites, column), worth_writing(sites, column)
    if column.value_type is str:
        return pd.Series(values.copy(), dtype="string").where(written)
    return np.where(written, values, np.nan) if column.value_type is float else values


def sites_from_table(table: pd.DataFrame, base: Sites, rows: Indices | None = None) -> Sites:
    """All the sites, after edits to a `site_table` of these rows of `base`. New ones go last."""
    rows = np.arange(len(base)) if rows is None else rows
    edited = _read_table(table, select_sites(base, rows))
    places, origins = len(base) + np.arange(len(table)), table.index.to_numpy()
    order = np.arange(len(base))
    order[rows] = -1
    order[rows[origins[origins >= 0]]] = places[origins >= 0]
    order = np.concatenate([order[order >= 0], places[origins < 0]])
    return _with_every_name(select_sites(join_sites(base, edited), order))


def _read_table(table: pd.DataFrame, base: Sites) -> Sites:
    """Blank cells take their defaults."""
    positions = table[["lon", "lat"] if base.geographic else ["x", "y"]].fillna(np.nan).to_numpy(float)
    values = {column.field: _values(table[column.key], column) for column in SITE_COLUMNS}
    rows = table.index.to_numpy()
    unmoved = rows >= 0
    unmoved[unmoved] = (positions[unmoved] == base.positions[rows[unmoved]]).all(axis=1)
    vh = np.full_like(positions, np.nan)
    vh[unmoved] = base.vh[rows[unmoved]]
    # An added row has the index -1, and so takes the blank that is put last.
    extra = {header: np.append(cells, "")[rows] for header, cells in base.extra.items()}
    names = table["name"].fillna("").to_numpy(object)
    return replace(base, names=names, positions=positions, vh=vh, extra=extra, **values)


def _values(cells: pd.Series, column: SiteColumn) -> Any:
    filled = cells.fillna(column.default)
    if column.value_type is int:
        edits.check_counts(column, filled.to_numpy(float))
    return filled.to_numpy(column.dtype)


def _with_every_name(sites: Sites) -> Sites:
    names = sites.names.copy()
    taken = set(names) - {""}
    for site in np.flatnonzero(names == ""):
        names[site] = edits.name_for(sites.positions[site], sites.geographic, taken)
        taken.add(names[site])
    return replace(sites, names=names)


def site_columns(tiers: Sequence[str]) -> dict[str, Any]:
    column = st.column_config
    return {
        "name": column.TextColumn("Name"),
        "lat": column.NumberColumn("Latitude", required=True, min_value=-90, max_value=90, format="%.4f"),
        "lon": column.NumberColumn("Longitude", required=True, min_value=-180, max_value=180, format="%.4f"),
        "x": column.NumberColumn("x", required=True),
        "y": column.NumberColumn("y", required=True),
        **{each.key: _editor_column(each, tiers) for each in FORM_COLUMNS},
    }


def _editor_column(column: SiteColumn, tiers: Sequence[str]) -> Any:
    config, label = st.column_config, column.label
    if column is TIER:
        return config.SelectboxColumn(label, options=tiers)
    if column.value_type is str:
        return config.TextColumn(label)
    if column.value_type is bool:
        return config.CheckboxColumn(label, default=column.default)
    if column.value_type is int:
        return config.NumberColumn(label, min_value=column.least, step=1, default=column.default)
    return config.NumberColumn(label, min_value=column.least, format="localized")
