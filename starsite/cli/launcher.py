"""Start the app's server: on this computer only, and telling nobody."""

import os
import signal
import socket
import sys
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, suppress
from pathlib import Path

from starsite import resources
from starsite.model.errors import InputError

_ADDRESS = "127.0.0.1"
# These outrank the user's own Streamlit settings and environment, which the theme's file does not.
_SETTINGS = {"server.address": _ADDRESS, "browser.gatherUsageStats": False}


def serve(
    file: Path | None, port: int | None, hosts: Sequence[str], *, save: bool, scheduler: str | None
) -> None:
    resources.keep_days()  # a bad value is reported before any server starts
    settings = _SETTINGS | {"server.allowedHosts": list(hosts)}
    if port is not None:
        _check_port(port)
        settings["server.port"] = port
    if file is not None:
        os.environ[resources.OPEN_VARIABLE] = str(file.resolve())
    if scheduler:
        os.environ[resources.SCHEDULER_VARIABLE] = scheduler
    if not save:
        os.environ[resources.NO_SAVE_VARIABLE] = "1"
    _run(settings, hosts)


def _run(settings: dict[str, object], hosts: Sequence[str]) -> None:
    # Imported here so that the other commands start without them.
    import streamlit as st
    from starlette.middleware import Middleware

    from starsite.cli.middleware import CookieRenewal, HostCheck

    sys.argv = [str(resources.APP)]  # Streamlit reads the .streamlit/ that is beside this
    middleware = [Middleware(HostCheck, hosts), Middleware(CookieRenewal)]
    # The server raises its signal again once it has stopped. An ordinary exit lets the last saves finish.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        st.App(resources.APP, middleware=middleware, lifespan=_open_browser).run(config=settings)


@asynccontextmanager
async def _open_browser(_: object) -> AsyncIterator[None]:
    from streamlit import cli_util, config
    from streamlit.web.server.server_util import get_url

    if not config.get_option("server.headless"):
        chosen = config.is_manually_set("browser.serverAddress")
        cli_util.open_browser(get_url(config.get_option("browser.serverAddress") if chosen else _ADDRESS))
    yield


def _check_port(port: int) -> None:
    if not 1 <= port <= 65535:
        raise InputError(f"The port must be from 1 to 65535, not {port}.")
    try:
        socket.create_server((_ADDRESS, port)).close()
    except OSError as error:
        raise InputError(
            f"Port {port} is in use or reserved. Choose another, or leave out --port."
        ) from error
