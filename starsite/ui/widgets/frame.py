"""What every page has around it: the page links, the title bar, progress, and messages."""

from pathlib import Path

import streamlit as st

from geo import outlines
from starsite.figures.style import escape_html, escape_markdown, format_count
from starsite.ui.autosave.session import Session, current_session, remember_visitor
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.binding import bind_click
from starsite.ui.widgets.notes import dismissible
from starsite.ui.widgets.progress import show_progress

_ASSETS = Path(__file__).parents[1] / "assets"
_PHONE = f"<script>{(_ASSETS / 'phone.js').read_text(encoding='utf-8')}</script>"
_ABOUT = f"**Starsite** finds where to build at least cost. It is under the MIT licence.\n\n{outlines.CREDIT}"
_PAGES = (
    ("app.py", "Plan", ":material/hub:"),
    ("pages/scenarios.py", "Scenarios", ":material/compare_arrows:"),
    ("pages/cost_surface.py", "Cost surface", ":material/landscape:"),
    ("pages/linked_switches.py", "Linked switches", ":material/lan:"),
    ("pages/methods.py", "Methods", ":material/science:"),
)


def frame(title: str, subject: str | None = None) -> Workspace:
    """Draw the frame and return the visitor's workspace. The page runs again whenever its plan changes.

    A page with data of its own names it as `subject`, and shows nothing of that plan.
    """
    icon = str(_ASSETS / "icon.svg")
    # Streamlit shows its menu, and with it the choice of theme, only if the app has an item there.
    st.set_page_config(
        f"{title} · Starsite", icon, layout="wide", initial_sidebar_state=290, menu_items={"About": _ABOUT}
    )
    st.logo(str(_ASSETS / "logo.svg"), icon_image=icon, size="large")
    st.html(_ASSETS / "frame.css")
    session = current_session()
    workspace = session.workspace
    workspace.pending.apply()
    session.save()
    with st.sidebar.container(key="pages"):
        for path, label, page_icon in _PAGES:
            st.page_link(
                path,
                label=workspace.scenario.reword(label),
                icon=page_icon,
                width="stretch",
                query_params=session.address,
            )
    if subject is None:
        _title_bar(title, workspace)
        session.save()  # by now a small problem has its plan
        _messages(workspace)
    else:
        with st.container(key="title-bar", vertical_alignment="center"):
            _title(title, subject)
    _saving(session)
    return workspace


def _saving(session: Session) -> None:
    with st.container(key="cookie"):
        remember_visitor(session)
    with st.container(key="phone"):
        st.html(_PHONE, unsafe_allow_javascript=True)
    with st.container(key="saving"):
        workspace = session.workspace
        if workspace.notices:
            with dismissible(workspace, "notices", workspace.dismiss_messages):
                for notice in workspace.notices:
                    st.warning(escape_markdown(notice), icon=":material/info:")
        if failure := session.failure():
            st.warning(escape_markdown(failure), icon=":material/save:")


def _title(title: str, about: str) -> None:
    st.html(f'<div class="title"><h1>{escape_html(title)}</h1><span>{escape_html(about)}</span></div>')


def _title_bar(title: str, workspace: Workspace) -> None:
    about = f"{workspace.study.title} · {format_count(len(workspace.scenario.sites), 'site')}"
    with st.container(key="title-bar", horizontal=True, wrap=False, vertical_alignment="center"):
        _title(title, about)
        with st.container(width="content"):
            show_progress(workspace)
        undo, redo = ":material/undo:", ":material/redo:"
        st.button(
            "Undo",
            icon=undo,
            type="tertiary",
            disabled=not workspace.can_undo,
            **bind_click(workspace, workspace.undo),
        )
        st.button(
            "Redo",
            icon=redo,
            type="tertiary",
            disabled=not workspace.can_redo,
            **bind_click(workspace, workspace.redo),
        )


def _messages(workspace: Workspace) -> None:
    # The container is there even when empty, or a message would rebuild everything below it.
    with st.container(key="messages"):
        if workspace.file_error:
            heading = "**The file was not opened, and your sites are as they were.**"
            with dismissible(workspace, "file-error", workspace.dismiss_messages):
                st.error(f"{heading}  \n{escape_markdown(workspace.file_error)}", icon=":material/error:")
        status = workspace.status()
        if status.error:
            st.warning(escape_markdown(status.error), icon=":material/warning:")
        if status.stopped:
            kept = "This plan meets the rules, but it or its proof may still improve."
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                words = kept if status.plan else "There is no plan for the present settings yet."
                st.info(f"**Stopped.** {words}", icon=":material/stop_circle:")
                st.button("Go on", icon=":material/play_arrow:", **bind_click(workspace, workspace.resume))
    if workspace.refusal:
        st.toast(escape_markdown(workspace.refusal), icon=":material/block:", duration="long")
        workspace.refusal = None
