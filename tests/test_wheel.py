"""The wheel, installed on its own and run from another folder. Its dependencies are this environment's."""

import contextlib
import http.client
import json
import os
import socket
import subprocess
import sys
import time

import pytest

from tests.paths import ROOT

pytestmark = pytest.mark.slow
PATIENCE_SECONDS = 300  # bounds a failure; the first run compiles the solver
OPEN_EVERY_PAGE = f"""
import time
from streamlit.testing.v1 import AppTest
from starsite.resources import APP

app = AppTest.from_file(str(APP), default_timeout={PATIENCE_SECONDS})
# The app plans in the background, and shows the cost on a later run of the page.
shown, deadline = "", time.monotonic() + {PATIENCE_SECONDS}
while "232,763" not in shown and time.monotonic() < deadline:
    assert not app.run().exception, app.exception
    shown = " ".join(element.value for element in app.get("html"))
    time.sleep(0.2)
print(APP, ascii(shown))
for page in (APP.parent / "pages").glob("*.py"):
    assert not app.switch_page(f"pages/{{page.name}}").run().exception, app.exception
"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    wheels, target = tmp_path_factory.mktemp("wheels"), tmp_path_factory.mktemp("installed")
    # With no format named, the wheel is built from the source archive, which tests that too.
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", "-o", wheels, ROOT], check=True)
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", target]
    subprocess.run([*install, *wheels.glob("*.whl")], check=True)
    return target


@pytest.fixture
def elsewhere(installed, tmp_path):
    """Arguments for a subprocess that runs in an empty folder and imports the installed copy."""
    settings = {"PYTHONPATH": str(installed), "STREAMLIT_SERVER_HEADLESS": "true"}
    return {"cwd": tmp_path, "env": os.environ | settings, "text": True}


def test_the_wheel_adds_three_packages_and_every_file_they_need(installed):
    added = {path.name for path in installed.iterdir() if path.suffix != ".dist-info"}
    assert added == {"starsite", "solver", "geo", "bin"}
    homes = dict.fromkeys(("starsite", "solver", "geo"), installed)
    homes |= dict.fromkeys(("pages", "data", ".streamlit"), installed / "starsite")
    for folder, home in homes.items():
        for path in (ROOT / folder).rglob("*"):
            assert "__pycache__" in path.parts or (home / path.relative_to(ROOT)).exists()


def test_the_installed_command_solves_the_sample(installed, elsewhere):
    command = [installed / "bin/starsite", "solve", installed / "starsite/data/wan.csv", "--json"]
    assert json.loads(subprocess.check_output(command, **elsewhere))["cost"] == pytest.approx(232_763.08)


def test_the_installed_app_opens_on_the_solved_sample(installed, elsewhere):
    shown = subprocess.check_output([sys.executable, "-c", OPEN_EVERY_PAGE], **elsewhere)
    assert str(installed) in shown
    assert "232,763" in shown


def test_the_installed_command_serves_the_app(installed, elsewhere):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with subprocess.Popen([installed / "bin/starsite", "--port", str(port)], **elsewhere) as server:
        try:
            assert home_page_status(server, port) == 200
        finally:
            server.kill()


def home_page_status(server, port):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        connection = http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE_SECONDS)
        with contextlib.closing(connection), contextlib.suppress(ConnectionError):
            connection.request("GET", "/")
            return connection.getresponse().status
        time.sleep(0.1)
    return None
