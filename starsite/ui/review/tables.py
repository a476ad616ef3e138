"""The tables of a review: rows to fix, towns to check, and the sites as they were read."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from starsite.files.sites.draft import Draft
from starsite.model.checks import Indices
from starsite.model.site_columns import LOAD, SERVED_BY
from starsite.model.sites import Sites, column_values
from starsite.ui.plan.site_table import site_columns, site_table
from starsite.ui.review.state import Review
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind_key
from starsite.ui.widgets.paging import choose_page, one_page

_ROW_HEIGHT = 33  # pixels
_WRAPPED_ROW_HEIGHT = 72  # Streamlit wraps text only in tall rows
_ONE_LINE = 60  # characters
_TALLEST = 270  # pixels


def show_bad_rows(workspace: Workspace, review: Review) -> None:
    draft = review.draft
    reasons = np.array([bad.reason for bad in draft.bad_rows], dtype=object)
    page = choose_page("bad-rows", reasons, "Find by what is wrong")
    shown, key = [draft.bad_rows[row] for row in page.rows(reasons)], f"bad-rows-{review.key}-{page!r}"
    rows = [[bad.row, bad.reason, *bad.cells] for bad in shown]
    table, columns = _file_table(draft, rows, ("row", "reason"))

    def commit(edits: Mapping[str, Any]) -> None:
        review.fix(
            {
                (shown[int(row)].row, draft.headers[int(col)]): text or ""
                for row, cells in edits["edited_rows"].items()
                for col, text in cells.items()
            }
        )

    st.data_editor(
        table,
        disabled=("row", "reason"),
        column_config=columns | {"reason": st.column_config.TextColumn("What is wrong", width="large")},
        **bind_key(workspace, key, commit),
        **_display_options(table, wrap=any(len(bad.reason) > _ONE_LINE for bad in shown)),
    )


def show_first_rows(draft: Draft) -> None:
    table, columns = _file_table(draft, [[row, *cells] for row, cells in draft.first_rows.items()], ("row",))
    st.dataframe(table, column_config=columns, **_display_options(table))


def show_sites(sites: Sites, rows: Indices | None, tiers: Sequence[str]) -> None:
    blank = [each.key for each in (LOAD, SERVED_BY) if each.is_default(column_values(sites, each)).all()]
    table = one_page("review", site_table(sites).drop(columns=blank).assign(Row=rows), "name")
    st.dataframe(table, column_config=site_columns(tiers), **_display_options(table))


def show_matches(matches: pd.DataFrame) -> None:
    table = matches.drop_duplicates("Written").sort_values("Doubtful", ascending=False, kind="stable")
    table = one_page("towns", table, "Written", "Find a town as written")
    people = st.column_config.NumberColumn(format="localized")
    prose = st.column_config.TextColumn(width="large" if table.Doubtful.any() else "small")
    st.dataframe(table, column_config={"Population": people, "Note": prose}, **_display_options(table))
    st.caption("Doubtful names come first. Any row can be given another town under Place a row.")


def _file_table(
    draft: Draft, rows: list[list[Any]], first: tuple[str, ...]
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The file's columns go by their indices, since a header may be anything, "row" included."""
    columns = {str(col): st.column_config.TextColumn(header) for col, header in enumerate(draft.headers)}
    table = pd.DataFrame(rows, columns=[*first, *columns])
    return table, columns | {"row": st.column_config.NumberColumn("Row", width=56, pinned=True)}


def _display_options(table: pd.DataFrame, *, wrap: bool = False) -> dict[str, Any]:
    row_height = _WRAPPED_ROW_HEIGHT if wrap else _ROW_HEIGHT
    height = _TALLEST if _ROW_HEIGHT + row_height * len(table) > _TALLEST else "content"
    return {"hide_index": True, "placeholder": "", "height": height, "row_height": row_height}
