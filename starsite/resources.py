"""Where the files that are not modules live, and the settings that the app shares with its launcher."""

import os
from pathlib import Path

from starsite.model.errors import InputError

_PACKAGE = Path(__file__).resolve().parent
# The files are beside the package in a checkout, and inside it in a wheel.
_ROOT = _PACKAGE if (_PACKAGE / "app.py").exists() else _PACKAGE.parent

APP = _ROOT / "app.py"  # Streamlit finds pages/ and the theme in .streamlit/ beside it
DATA = _ROOT / "data"

# The environment variable through which the command line names a file for the app to open.
OPEN_VARIABLE = "STARSITE_OPEN"
# These name the folder in which the app saves its visitors' work, and turn that saving off.
DATA_VARIABLE = "STARSITE_DATA"
NO_SAVE_VARIABLE = "STARSITE_NO_SAVE"
# The address of the Dask scheduler that runs the app's studies.
SCHEDULER_VARIABLE = "STARSITE_SCHEDULER"
# The days after a visitor's last visit at which their saves are deleted.
KEEP_DAYS_VARIABLE = "STARSITE_KEEP_DAYS"

LOOPBACK_HOSTS = ("localhost", "*.localhost", "127.0.0.1", "::1")

VISITOR_COOKIE = "starsite_visitor"
VISITOR_COOKIE_SECONDS = 400 * 24 * 3600  # the longest that browsers allow; each visit renews it
# The query with which a page asks the server to set that cookie. Its value is the page's protocol.
RENEWAL_QUERY = "renew-cookie"


def keep_days() -> int | None:
    """For how many days a visitor's saves outlast their last visit. None is for ever."""
    text = os.environ.get(KEEP_DAYS_VARIABLE, "").strip()
    if text and not (text.isdecimal() and len(text) <= 5 and int(text) > 0):
        raise InputError(
            f'{KEEP_DAYS_VARIABLE} must be a whole number of days from 1 to 99999, not "{text}". '
            "Leave it unset to keep saved work for ever."
        )
    return int(text) if text else None
