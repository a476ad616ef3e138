"""Notes on a file or a plan, in one box so that they do not push the map or the tables away."""

from collections.abc import Iterable

import streamlit as st

from starsite.figures.style import escape_markdown


def show_notes(notes: Iterable[str]) -> None:
    lines = [escape_markdown(note) for note in dict.fromkeys(notes) if note]
    if lines:
        st.info(
            lines[0] if len(lines) == 1 else "\n".join(f"- {line}" for line in lines), icon=":material/info:"
        )
