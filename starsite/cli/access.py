"""The host names that the app answers to. Any other could be a web page's own, by DNS rebinding."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from ipaddress import ip_address

from starsite import resources
from starsite.cli.terminal import warn
from starsite.model.errors import InputError

_NAME = re.compile(r"\*|(\*\.)?[a-z0-9_-]+(\.[a-z0-9_-]+)*")
_YES = ("1", "true", "t", "yes", "y", "on")  # as Streamlit reads them


def allowed_hosts(given: Sequence[str]) -> list[str]:
    """Loopback and the given names. A server set up for a proxy that names none answers to all."""
    own = os.environ.get("STREAMLIT_SERVER_ALLOWED_HOSTS", "").replace(",", " ").split()
    if given:
        return [*resources.LOOPBACK_HOSTS, *map(_host_name, given), *own]
    if own:
        return own
    if os.environ.get("STREAMLIT_SERVER_HEADLESS", "").strip().lower() in _YES:
        warning = (
            "With STREAMLIT_SERVER_HEADLESS set, the app answers to any host name, so a web page could reach "
            "it by DNS rebinding. Give the name that your visitors use with --allow-host NAME."
        )
        warn([warning])
        return ["*"]
    return list(resources.LOOPBACK_HOSTS)


def _host_name(text: str) -> str:
    """The name as a browser sends it."""
    with suppress(ValueError):
        return str(ip_address(text.strip("[]")))
    with suppress(UnicodeError):
        if _NAME.fullmatch(name := text.encode("idna").decode().lower().removesuffix(".")):
            return name
    raise InputError(
        f'--allow-host takes one host name, such as plans.example.com, not "{text}". '
        "Leave out http://, the port and the path."
    )
