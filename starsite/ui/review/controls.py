"""What the parts of a review share: binding a widget, a question's line, and a list shown in pages."""

from collections.abc import Callable, Sequence
from hashlib import sha256
from typing import Any, TypeVar

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from starsite.figures.style import escape_markdown
from starsite.files.tables.row_errors import name_rows
from starsite.ui.review.state import Review
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import Binding, bind

Item = TypeVar("Item")

_ON_A_PAGE = 5


def widget_name(review: Review, about: object) -> str:
    """A name that stays the same through other corrections, so that the next answer can be under way."""
    return f"review-{sha256(repr((review.identity, about)).encode()).hexdigest()[:16]}"


def bind_review(
    workspace: Workspace, review: Review, about: object, value: object, commit: Callable[[Any], object]
) -> Binding:
    return bind(workspace, widget_name(review, about), value, commit)


def question_line(subject: str, rows: Sequence[int] | str, remark: str) -> list[DeltaGenerator]:
    """Say what is asked of which rows, and give the two columns for the answer."""
    words, *answer = st.columns([5, 4, 4], vertical_alignment="center", gap="xsmall")
    named = rows if isinstance(rows, str) else name_rows(np.array(rows), most=3)
    words.markdown(
        f"**{escape_markdown(subject)}**  \n:small[:gray[{escape_markdown(f'{named}: {remark}')}]]"
    )
    return answer


def one_page_of(
    workspace: Workspace, review: Review, name: str, heading: str, items: Sequence[Item]
) -> Sequence[Item]:
    """Draw the heading, with the pages' numbers if there are several, and give the items in view."""
    pages = -(-len(items) // _ON_A_PAGE)
    page = min(review.pages.get(name, 1), pages)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(heading, width="stretch")
        if pages > 1:
            turn = bind_review(
                workspace, review, (name, pages), page, lambda to: review.pages.update({name: to})
            )
            st.pagination(pages, default=page, width=min(pages + 4, 11) * 40, **turn)
    return items[(page - 1) * _ON_A_PAGE :][:_ON_A_PAGE]
