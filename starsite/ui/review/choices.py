"""The sidebar of a review: sheet, hidden rows, each role's column, coordinate system and country."""

from collections.abc import Callable, Sequence

import streamlit as st

from starsite.figures.style import format_count
from starsite.files.sites.draft import ROLES
from starsite.files.tables.vocabulary import COORDINATES
from starsite.ui.review.controls import bind_review
from starsite.ui.review.state import Review
from starsite.ui.state.workspace import Workspace

_ALWAYS_IN_VIEW = ("name", "weight", "tier", "load", "served_by")


def show_choices(workspace: Workspace, review: Review) -> None:
    draft = review.draft
    in_view = {*draft.columns, *review.choices.columns, *_ALWAYS_IN_VIEW}
    if draft.sites is None:
        in_view |= {"lat", "lon", "city"}
    if in_view & {"city", "zip"} and (draft.sites is None or not in_view & set(COORDINATES)):
        in_view |= {"city", "state", "zip"}
    with st.sidebar, st.container(gap="xsmall"):
        if len(draft.sheets) > 1:
            _select(workspace, review, "Sheet", draft.sheets, draft.sheet, review.choose_sheet)
        if draft.hidden:
            _hidden_rows(workspace, review)
        st.caption("The column that gives each site's")
        for role in ROLES:
            if role in in_view:
                _column(workspace, review, role)
        with st.expander("Other columns"):
            for role in ROLES:
                if role not in in_view:
                    _column(workspace, review, role)
        _text(
            workspace,
            review,
            "crs",
            "Coordinate system",
            "Such as EPSG:27700",
            "For x and y on a map grid. Without one, they are taken as a flat plane.",
        )
        _text(
            workspace,
            review,
            "country",
            "Country of the towns",
            "Such as US",
            "For town names that come without one.",
        )


def _hidden_rows(workspace: Workspace, review: Review) -> None:
    counted = not review.choices.skip_hidden
    st.toggle(
        f"Count the {format_count(review.draft.hidden, 'hidden row')}",
        counted,
        help="Rows that a filter hides in the workbook, or that were hidden by hand.",
        **bind_review(workspace, review, "hidden", counted, lambda on: review.choose(skip_hidden=not on)),
    )


def _column(workspace: Workspace, review: Review, role: str) -> None:
    def commit(header: str) -> None:
        review.choose_column(role, header or None)

    _select(workspace, review, ROLES[role], ("", *review.draft.headers), review.column(role) or "", commit)


def _select(
    workspace: Workspace,
    review: Review,
    label: str,
    options: Sequence[str],
    chosen: str | None,
    commit: Callable[[str], None],
) -> None:
    st.selectbox(
        label,
        # A reader may name a role's source in words of its own, such as a map file's geometry.
        options := [*options, chosen] if chosen and chosen not in options else list(options),
        index=options.index(chosen) if chosen in options else 0,
        format_func=lambda option: option or "(none)",
        **bind_review(workspace, review, label, chosen, commit),
    )


def _text(workspace: Workspace, review: Review, name: str, label: str, example: str, help: str) -> None:
    text = getattr(review.choices, name) or ""
    st.text_input(
        label,
        text,
        placeholder=example,
        help=help,
        **bind_review(
            workspace, review, name, text, lambda typed: review.choose(**{name: typed.strip() or None})
        ),
    )
