"""Whether a visitor is still there, for threads that work on their behalf."""

from collections.abc import Callable

from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx


def watch_departure() -> Callable[[], bool]:
    """A test, for any thread, of whether the tab whose page is now running has been closed or cut off."""
    context = get_script_run_ctx(suppress_warning=True)
    if context is None:
        return lambda: False
    session = context.session_id
    return lambda: runtime.exists() and not runtime.get_instance().is_active_session(session)
