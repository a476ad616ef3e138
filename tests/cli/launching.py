"""A real server, started by the `starsite` command."""

import os
import socket
import subprocess
import sys
from contextlib import contextmanager

from tests.browser.serving import wait_until_listening
from tests.paths import ROOT


@contextmanager
def launched(folder, *words, command=("starsite", "app", "--port"), **variables):
    """Gives the port. The server must end cleanly when it is told to."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    log = folder / "log.txt"
    words = [sys.executable, "-m", *command, str(port), *words]
    environment = os.environ | {"STREAMLIT_SERVER_HEADLESS": "true"} | variables
    with (
        log.open("w") as output,
        subprocess.Popen(words, cwd=ROOT, env=environment, stdout=output, stderr=output) as server,
    ):
        try:
            wait_until_listening(server, port, log)
            yield port
            server.terminate()
            assert server.wait(120) == 0 or sys.platform == "win32", log.read_text()
        finally:
            server.kill()
