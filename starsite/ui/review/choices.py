"""The sidebar of a review: the sheet, each role's column, the coordinate system and the country."""

from collections.abc import Callable, Sequence

import streamlit as st

from starsite.files.draft import ROLES
from starsite.ui.review.state import Review

_ALWAYS_IN_VIEW = ("name", "weight")


def show_choices(review: Review) -> None:
    draft = review.draft
    in_view = {*draft.columns, *review.choices.columns, *_ALWAYS_IN_VIEW}
    if draft.sites is None:
        in_view |= {"lat", "lon", "city"}
    with st.sidebar, st.container(gap="xsmall"):
        if len(draft.sheets) > 1:
            _select(review, "Sheet", draft.sheets, draft.sheet, review.choose_sheet)
        st.caption("The column that gives each site's")
        for role in ROLES:
            if role in in_view:
                _column(review, role)
        with st.expander("Other columns"):
            for role in ROLES:
                if role not in in_view:
                    _column(review, role)
        _text(
            review,
            "crs",
            "Coordinate system",
            "Such as EPSG:27700",
            "For x and y on a map grid. Without one, they are taken as a flat plane.",
        )
        _text(
            review, "country", "Country of the towns", "Such as US", "For town names that come without one."
        )


def _column(review: Review, role: str) -> None:
    def commit(header: str) -> None:
        review.choose_column(role, header or None)

    _select(review, ROLES[role], ("", *review.draft.headers), review.column(role) or "", commit)


def _select(
    review: Review, label: str, options: Sequence[str], chosen: str | None, commit: Callable[[str], None]
) -> None:
    key = f"review-{label}-{review.key}"
    st.selectbox(
        label,
        # A reader may name a role's source in words of its own, such as a map file's geometry.
        options := [*options, chosen] if chosen and chosen not in options else list(options),
        index=options.index(chosen) if chosen in options else 0,
        format_func=lambda option: option or "(none)",
        key=key,
        on_change=lambda: commit(st.session_state[key]),
    )


def _text(review: Review, name: str, label: str, example: str, help: str) -> None:
    key = f"review-{name}-{review.key}"
    st.text_input(
        label,
        getattr(review.choices, name) or "",
        placeholder=example,
        help=help,
        key=key,
        on_change=lambda: review.choose(**{name: st.session_state[key].strip() or None}),
    )
