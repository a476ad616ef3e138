"""The sidebar of a review: the sheet, each role's column, the coordinate system and the country."""

from collections.abc import Callable, Sequence

import streamlit as st

from starsite.files.sites.draft import ROLES
from starsite.ui.review.state import Review, pending_review
from starsite.ui.widgets.binding import Binding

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
    st.selectbox(
        label,
        # A reader may name a role's source in words of its own, such as a map file's geometry.
        options := [*options, chosen] if chosen and chosen not in options else list(options),
        index=options.index(chosen) if chosen in options else 0,
        format_func=lambda option: option or "(none)",
        **_bind(review, label, commit),
    )


def _text(review: Review, name: str, label: str, example: str, help: str) -> None:
    st.text_input(
        label,
        getattr(review.choices, name) or "",
        placeholder=example,
        help=help,
        **_bind(review, name, lambda text: review.choose(**{name: text.strip() or None})),
    )


def _bind(review: Review, name: str, commit: Callable[[str], None]) -> Binding:
    key = f"review-{name}-{review.key}"

    def on_change() -> None:
        # The browser may report widgets that are gone, and each report would read the whole file again.
        if pending_review() is review and key.endswith(review.key):
            commit(st.session_state[key])

    return {"key": key, "on_change": on_change}
