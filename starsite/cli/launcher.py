"""Start the app's server: on this computer only, and telling nobody."""

import os
import socket
from pathlib import Path

from starsite import resources
from starsite.model.errors import InputError

_ADDRESS = "127.0.0.1"
# Flags outrank the user's own Streamlit settings and environment, which the theme's file does not.
_FLAGS = (
    f"--server.address={_ADDRESS}",
    "--server.showEmailPrompt=false",
    "--browser.gatherUsageStats=false",
)


def serve(file: Path | None, port: int | None, *, save: bool, scheduler: str | None) -> None:
    flags = list(_FLAGS)
    if port is not None:
        _check_port(port)
        flags.append(f"--server.port={port}")
    if file is not None:
        os.environ[resources.OPEN_VARIABLE] = str(file.resolve())
    if scheduler:
        os.environ[resources.SCHEDULER_VARIABLE] = scheduler
    if not save:
        os.environ[resources.NO_SAVE_VARIABLE] = "1"
    # Imported here so that the other commands start without it.
    from streamlit.web import cli

    cli.main(["run", str(resources.APP), *flags], prog_name="streamlit", standalone_mode=False)


def _check_port(port: int) -> None:
    if not 1 <= port <= 65535:
        raise InputError(f"The port must be from 1 to 65535, not {port}.")
    try:
        socket.create_server((_ADDRESS, port)).close()
    except OSError as error:
        raise InputError(
            f"Port {port} is in use or reserved. Choose another, or leave out --port."
        ) from error
