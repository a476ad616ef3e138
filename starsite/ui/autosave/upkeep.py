"""The background thread that forgets long-closed tabs and deletes expired saves."""

import logging
import threading
import time
from contextlib import suppress
from functools import cache

from starsite import resources
from starsite.model.errors import InputError
from starsite.ui.autosave.store import delete_expired, saving_is_on
from starsite.ui.autosave.tabs import forget_closed_tabs, note_visits

_PAUSE = 60  # seconds

_log = logging.getLogger(__name__)


@cache
def start_upkeep() -> None:
    """The first round comes after a pause, by when the visitor who started it has had their work opened."""
    threading.Thread(target=_repeat, name="starsite-upkeep", daemon=True).start()


def tidy_up() -> None:
    forget_closed_tabs(time.time())
    if saving_is_on():
        note_visits()
        with suppress(InputError):  # the page reports a bad value, and nothing is deleted
            if days := resources.keep_days():
                delete_expired(days)


def _repeat() -> None:
    while True:
        time.sleep(_PAUSE)
        try:
            tidy_up()
        except Exception:
            _log.exception("Tidying up saved work failed")
