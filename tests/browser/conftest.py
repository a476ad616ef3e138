"""A real server and a real Chromium. Any request to another host fails the test."""

import os
import re
import subprocess
import sys
from collections.abc import Callable, Iterator

import pytest
from playwright.sync_api import Browser, Error, Page, Route, expect, sync_playwright

from tests.browser.serving import PATIENCE_MS, ROOT, launch_chromium, serve_app

# A pattern, unlike a function, is matched without a call to Python for every request.
_OUTSIDE = re.compile(r"^https?://(?!127\.0\.0\.1(:\d+)?/)")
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
            chromium = launch_chromium(playwright)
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


@pytest.fixture
def new_visitor(browser: Browser, app_url: str) -> Iterator[Callable[[int, int], Page]]:
    """Gives a new visitor's blank tab of this width and height."""
    faults: list[str] = []
    tabs: list[Page] = []

    def refuse(route: Route) -> None:
        faults.append(f"request to {route.request.url}")
        route.abort()

    def arrive(width: int, height: int) -> Page:
        context = browser.new_context(viewport={"width": width, "height": height})
        context.set_default_timeout(PATIENCE_MS)
        context.route(_OUTSIDE, refuse)
        tabs.append(context.new_page())
        tabs[-1].on("pageerror", lambda error: faults.append(f"script error: {error}"))
        return tabs[-1]

    yield arrive
    for tab in tabs:
        faults += tab.get_by_test_id("stException").all_inner_texts()
        tab.context.close()
    assert not faults


@pytest.fixture
def page(new_visitor: Callable[[int, int], Page]) -> Page:
    """A new visitor's blank tab; open the app with `page.goto(app_url)`."""
    return new_visitor(1280, 800)
