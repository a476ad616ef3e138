"""The way back to a visitor's work that needs nothing stored in the browser, and how long work is kept."""

from urllib.parse import urlsplit

import streamlit as st

from starsite import resources
from starsite.figures.style import escape_markdown, format_count
from starsite.model.errors import InputError
from starsite.ui.autosave.store import SaveFolder, latest_save, saving_is_on, valid_id
from starsite.ui.autosave.tabs import DAYS_IN_MEMORY, MEGABYTES_IN_MEMORY, has_work

KEY = "key"  # the query that holds the visitor's id in a personal link

_OPENED = "This is the work of a personal link. Whoever has that link can open what you do here."
_UNKNOWN = (
    "No work is kept for that personal link. It is incomplete or for another server, or the work expired."
)


def follow_link(known: str | None) -> tuple[str | None, tuple[str, ...]]:
    """The visitor that the address's link names, or else the one that the cookie does, and any notice."""
    if KEY not in st.query_params:
        return known, ()
    linked = valid_id(st.query_params[KEY])
    if linked is None or not has_work(SaveFolder(linked)):
        return known, (_UNKNOWN,)
    if linked == known or (known and has_work(SaveFolder(known)) and not _agrees_to_leave(known)):
        return known, ()
    return linked, (_OPENED,)


def show_saved_work(visitor: str) -> None:
    label, terms = _terms()
    with st.sidebar.popover(label, icon=":material/save:", type="tertiary"):
        st.markdown(f"{terms} To keep work for good, download the project.")
        st.markdown(
            "**Your personal link** brings your work back in any browser, even if this one forgets you. "
            "Keep it to yourself: whoever has it can open and change your work."
        )
        _show_link(visitor)
        if path := _save_of_another_browser(visitor):
            st.markdown("**Missing earlier work?** Upload the last save of a browser on this computer:")
            st.code(path, language=None, wrap_lines=True)


def _terms() -> tuple[str, str]:
    """For how long work is kept: in a label, and in full."""
    if not saving_is_on():
        return "Work is not saved", (
            f"Your work is held in the server's memory only, for {DAYS_IN_MEMORY} days after you leave. It "
            f"goes sooner if the server stops, or closed tabs come to hold over {MEGABYTES_IN_MEMORY} MB."
        )
    try:
        days = resources.keep_days()
    except InputError as error:
        return "Saved work: check the expiry", f"Nothing is being deleted. {escape_markdown(str(error))}"
    if days is None:
        return "Saved work", "Your work is saved after every change."
    span = format_count(days, "day")
    return f"Saved work: kept {span}", f"Your saved work is deleted {span} after your last visit."


def _agrees_to_leave(known: str) -> bool:
    """Any web page can send a browser to a link, so the link alone must not part it from its own work."""
    st.set_page_config("Personal link · Starsite")
    question = st.empty()
    with question.container():
        st.subheader("Open the work of this personal link?")
        st.markdown(
            "Open it only if the link is yours: whoever has it can see what you do next. This browser has "
            "other work too. To come back to that, keep its own link:"
        )
        _show_link(known)
        with st.container(horizontal=True):
            leave, stay = (
                st.button("Open the link's work", type="primary"),
                st.button("Stay with this browser's"),
            )
    if not (leave or stay):
        st.stop()
    question.empty()
    return leave


def _show_link(visitor: str) -> None:
    st.code(f"{st.context.url or ''}?{KEY}={visitor}", language=None, wrap_lines=True)


def _save_of_another_browser(visitor: str) -> str | None:
    """Only its path is given, so that the computer's own permissions decide who may open it."""
    if "other-save" not in st.session_state:
        local = urlsplit(st.context.url or "").hostname in resources.LOOPBACK_HOSTS
        path = latest_save(SaveFolder(visitor)) if local and saving_is_on() else None
        st.session_state["other-save"] = path and str(path)
    found: str | None = st.session_state["other-save"]
    return found
