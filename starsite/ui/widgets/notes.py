"""Notes on a file or a plan, in one box so that they do not push the map or the tables away."""

import re
from collections.abc import Callable, Iterable, Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from starsite.figures.style import escape_markdown
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind_click

_MOST_UNFOLDED = 2  # notes on the files, most of which a review has shown already
_FLAG = re.compile(r" \(--[a-z-]+\)(?=\.$)")  # a note's last words, for the command line


def show_notes(notes: Iterable[str]) -> None:
    lines = [escape_markdown(_FLAG.sub("", note)) for note in dict.fromkeys(notes) if note]
    if lines:
        st.info(
            lines[0] if len(lines) == 1 else "\n".join(f"- {line}" for line in lines), icon=":material/info:"
        )


def show_warnings_and_notes(workspace: Workspace, warnings: Iterable[str]) -> None:
    """The warnings about the present plan, and then the notes on the files, which can be dismissed."""
    scenario, rules = workspace.scenario, workspace.scenario.rules
    sources = (scenario.sites.reading, rules.existing, rules.candidates, scenario.baseline.today)
    read = dict.fromkeys(note for source in sources if source for note in source.warnings)
    show_notes(warning for warning in warnings if warning not in read)
    if notes := [note for note in read if note not in workspace.study.dismissed]:
        with dismissible(workspace, "notes", lambda: workspace.dismiss(notes)):
            _show_folded(notes)


def _show_folded(notes: Sequence[str]) -> None:
    if len(notes) <= _MOST_UNFOLDED:
        show_notes(notes)
        return
    with st.expander(f"{len(notes):,} notes on how your file was read", icon=":material/info:"):
        show_notes(notes)


def dismissible(workspace: Workspace, key: str, dismiss: Callable[[], None]) -> DeltaGenerator:
    """A container for messages, with a button beside it that calls `dismiss`."""
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        messages = st.container()
        st.button("Dismiss", key=f"dismiss-{key}", type="tertiary", **bind_click(workspace, dismiss))
    return messages
