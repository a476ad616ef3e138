"""Knowing a visitor by a cookie, and a tab by the page's address.

The address alone opens nothing, so it is safe to pass on. A cookie, unlike the browser's other stores, is
shared between ports, so the work comes back when the server restarts on another. A browser that
has lost it gets it back from the visitor's personal link.
"""

import gc
from dataclasses import dataclass

import streamlit as st

from starsite import resources
from starsite.ui.autosave.personal_link import KEY, follow_link, show_saved_work
from starsite.ui.autosave.store import SaveFolder, new_id, saving_is_on, valid_id
from starsite.ui.autosave.tabs import Tab
from starsite.ui.autosave.upkeep import start_upkeep
from starsite.ui.state.presence import watch_departure
from starsite.ui.state.workspace import Workspace

# With saving off, the cookie ends with the browser, and must not shorten the life of the other.
_UNSAVED_COOKIE = "starsite_unsaved"
_DAY = 24 * 3600  # seconds
_GLANCE = 0.03  # seconds; long enough to hear of a folder that cannot be written


@dataclass(frozen=True, slots=True)
class Session:
    workspace: Workspace
    visitor: str = ""
    tab: Tab | None = None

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
        st.session_state.session = _start()
    session: Session = st.session_state.session
    if KEY in st.query_params:  # only now, so that a run which is cut short leaves it for the next
        del st.query_params[KEY]
    return session


def remember_visitor(session: Session) -> None:
    """Set the visitor's cookie, and show the way back to their work without it."""
    if session.visitor:
        st.html(f"<script>{_cookie_script(session.visitor)}</script>", unsafe_allow_javascript=True)
        show_saved_work(session.visitor)
        _run_on_reconnection()


@st.fragment(run_every=_DAY)
def _run_on_reconnection() -> None:
    """Draw nothing. A browser that reconnects runs the page again only if it has a timed fragment.

    Otherwise the visitor's next edit would reach a new session that knows none of the widgets, and be lost.
    """


def _cookie_script(visitor: str) -> str:
    secure = '(location.protocol === "https:" ? "; Secure" : "")'
    script = f'document.cookie = "{_cookie_name()}={visitor}; Path=/; SameSite=Strict" + {secure}'
    if not saving_is_on():
        return script
    # Safari keeps a script's cookie for seven days only, so the server is asked to set it again.
    renewal = f'fetch("_stcore/health?{resources.RENEWAL_QUERY}=" + location.protocol, {{cache: "no-store"}})'
    return f'{script} + "; Max-Age={resources.VISITOR_COOKIE_SECONDS}"; {renewal}.catch(console.warn)'


def _cookie_name() -> str:
    return resources.VISITOR_COOKIE if saving_is_on() else _UNSAVED_COOKIE


def _start() -> Session:
    start_upkeep()
    known, notices = follow_link(valid_id(st.context.cookies.get(_cookie_name())))
    visitor = known or new_id()
    has_left = watch_departure()
    tab = Tab(SaveFolder(visitor), lambda: not has_left())
    workspace = tab.start(st.query_params.get("tab"))
    workspace.notices += notices
    return Session(workspace, visitor, tab)
