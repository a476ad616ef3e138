"""Knowing a visitor by a cookie, and a tab by the page's address.

The address alone opens nothing, so it is safe to pass on. A cookie, unlike the browser's other stores, is
shared between ports, so the work comes back when the server restarts on another.
"""

import gc
from dataclasses import dataclass

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from starsite.ui.autosave.store import SaveFolder, new_id, saving_is_on, valid_id
from starsite.ui.autosave.tabs import Tab
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.opening import first_workspace

_COOKIE = "starsite_visitor"
_COOKIE_SECONDS = 400 * 24 * 3600  # the longest that browsers allow; each visit renews it
_GLANCE = 0.03  # seconds; long enough to hear of a folder that cannot be written


@dataclass(frozen=True, slots=True)
class Session:
    workspace: Workspace
    visitor: str = ""
    tab: Tab | None = None  # None when saving is off

    @property
    def address(self) -> dict[str, str]:
        """The query that every page's address carries."""
        return {} if self.tab is None else {"tab": self.tab.id}

    def save(self) -> None:
        if self.tab is not None:
            self.tab.save(self.workspace)
            if st.query_params.get("tab") != self.tab.id:
                st.query_params["tab"] = self.tab.id

    def failure(self) -> str | None:
        if self.tab is None:
            return None
        self.tab.wait(_GLANCE)
        cause = self.tab.failure
        return cause and f"Your work is not being saved. {cause} Download the project to keep it."


def current_session() -> Session:
    if "session" not in st.session_state:
        gc.collect()  # frees the work of visitors who have gone
        st.session_state.session = _start() if saving_is_on() else Session(first_workspace())
    session: Session = st.session_state.session
    return session


def remember_visitor(session: Session) -> None:
    if session.visitor:
        cookie = f"{_COOKIE}={session.visitor}; Path=/; Max-Age={_COOKIE_SECONDS}; SameSite=Strict"
        secure = '(location.protocol === "https:" ? "; Secure" : "")'
        st.html(f'<script>document.cookie = "{cookie}" + {secure}</script>', unsafe_allow_javascript=True)


def _start() -> Session:
    visitor = valid_id(st.context.cookies.get(_COOKIE)) or new_id()
    context = get_script_run_ctx()
    connection = context.session_id if context else ""
    tab = Tab(
        SaveFolder(visitor), lambda: runtime.exists() and runtime.get_instance().is_active_session(connection)
    )
    return Session(tab.start(st.query_params.get("tab")), visitor, tab)
