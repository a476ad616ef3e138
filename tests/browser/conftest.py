"""A real server and a real Chromium. Any request to another host fails the test."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import Browser, Error, Page, Route, expect, sync_playwright

ROOT = Path(__file__).parents[2]
CHROMIUM_FLAGS = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-gpu-compositing",  # only WebGL needs the emulated graphics card, which is slow
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
# Software WebGL on a busy machine is slow. Tests wait for conditions, so this only bounds a failure.
PATIENCE_MS = 60_000
COMPILE_SOLVER = """
from starsite import api
from starsite.files.samples import SAMPLES, load_sample
for switches in (1, 3):
    api.plan(load_sample(SAMPLES[0]).with_options(switches=switches))
"""


@pytest.fixture(scope="session")
def browser() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS
            )
        except Error as error:
            reason = f"Chromium is not installed or cannot start: {error.message.splitlines()[0]}"
            if os.environ.get("CI") == "true":
                pytest.fail(reason, pytrace=False)
            pytest.skip(reason)
        expect.set_options(timeout=PATIENCE_MS)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def app_url(browser: Browser, tmp_path_factory: pytest.TempPathFactory) -> Iterator[str]:
    """The address of the running app. It needs `browser` only so that no server starts without one."""
    subprocess.run([sys.executable, "-c", COMPILE_SOLVER], cwd=ROOT, check=True)
    with serve_app(tmp_path_factory.mktemp("server") / "log.txt") as url:
        yield url


@contextmanager
def serve_app(log: Path) -> Iterator[str]:
    """A server on a free port. It saves in the tests' `data_folder`."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "streamlit", "run", "app.py", f"--server.port={port}"]
    command += ["--server.address=127.0.0.1", "--server.headless=true", "--browser.gatherUsageStats=false"]
    with log.open("w") as output, subprocess.Popen(command, cwd=ROOT, stdout=output, stderr=output) as server:
        try:
            _wait_until_listening(server, port, log)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


@pytest.fixture
def page(browser: Browser, app_url: str) -> Iterator[Page]:
    """A new visitor's blank tab; open the app with `page.goto(app_url)`."""
    faults: list[str] = []

    def refuse(route: Route) -> None:
        faults.append(f"request to {route.request.url}")
        route.abort()

    context = browser.new_context(viewport={"width": 1280, "height": 800})
    context.set_default_timeout(PATIENCE_MS)
    context.route(_is_outside, refuse)
    tab = context.new_page()
    tab.on("pageerror", lambda error: faults.append(f"script error: {error}"))
    yield tab
    faults += tab.get_by_test_id("stException").all_inner_texts()
    context.close()
    assert not faults


def _is_outside(url: str) -> bool:
    parts = urlsplit(url)
    return parts.scheme in ("http", "https") and parts.hostname != "127.0.0.1"


def _wait_until_listening(server: subprocess.Popen[bytes], port: int, log: Path) -> None:
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while server.poll() is None and time.monotonic() < deadline:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
    pytest.fail(f"The app did not start:\n{log.read_text()}", pytrace=False)
