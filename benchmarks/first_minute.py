"""A new installation's first answers, against the same ones once the solver is compiled."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from unittest.mock import patch

from playwright.sync_api import Browser, Page, expect, sync_playwright

from benchmarks.measuring import heading, row, timed
from solver.runtime import background
from solver.runtime.jit import WAIT_VARIABLE
from starsite import resources
from tests.browser.plan_page import PlanPage
from tests.browser.serving import launch_chromium, serve_app
from tests.paths import ROOT

_PATIENCE_MS = 120_000
_NEW_SITE = (-100.0, 45.0)
_COMMAND = "solve data/wan.csv -k 2"
_NEW_COST = """before => {
    const cost = document.querySelector('.figures:not(.earlier) [data-figure="cost"] b')?.textContent;
    return /[0-9]/.test(cost) && cost !== before;
}"""

Times = dict[str, float]


def _command() -> Times:
    command = [sys.executable, "-m", "starsite", *_COMMAND.split()]
    _, seconds = timed(partial(subprocess.run, command, cwd=ROOT, check=True, capture_output=True))
    return {f"`starsite {_COMMAND}`": seconds}


def _visit(page: Page, url: str) -> Times:
    def first_plan() -> PlanPage:
        app = PlanPage(page, url, wait=False)
        page.wait_for_function(_NEW_COST, arg="")
        return app

    def first_click(before: str) -> None:
        app.click(_NEW_SITE)
        page.wait_for_function(_NEW_COST, arg=before)

    def first_surface() -> None:
        page.get_by_role("link", name="Cost surface").click()
        page.wait_for_function("document.querySelector('.gl-container canvas')")

    app, plan = timed(first_plan)
    app.settle()
    _, click = timed(partial(first_click, app.figure("cost").inner_text()))
    app.settle()
    return {"First plan": plan, "First click": click, "First cost surface": timed(first_surface)[1]}


def _app(browser: Browser) -> Times:
    """A new server's first visitor."""
    with (
        tempfile.TemporaryDirectory() as folder,
        patch.dict(os.environ, {resources.DATA_VARIABLE: folder}),
        serve_app(Path(folder) / "log.txt") as url,
        browser.new_context(viewport={"width": 1280, "height": 800}) as context,
    ):
        context.set_default_timeout(_PATIENCE_MS)
        return _visit(context.new_page(), url)


@contextmanager
def _empty_cache() -> Iterator[Path]:
    with (
        tempfile.TemporaryDirectory() as folder,
        patch.dict(os.environ, {"NUMBA_CACHE_DIR": folder, WAIT_VARIABLE: ""}),
    ):
        yield Path(folder)


def _wait_for_compiler(cache: Path) -> None:
    time.sleep(2)  # it takes its lock only once it has started
    while background.is_running(cache):
        time.sleep(0.5)


def _compare(measure: Callable[[], Times]) -> None:
    with _empty_cache() as cache:
        empty = measure()
        _, compiling = timed(partial(_wait_for_compiler, cache))
        full = measure()
        _wait_for_compiler(cache)
    for step, seconds in empty.items():
        row(step, f"{seconds:.2f} s", f"{full[step]:.2f} s", f"{seconds / full[step]:.1f}")
    row("Compiling goes on in the background for", f"{compiling:.0f} s", "", "")


def run(seeds: range) -> None:
    """Each step once, whatever the seeds."""
    expect.set_options(timeout=_PATIENCE_MS)
    heading("The first minute", "Step", "Empty cache", "Full cache", "Ratio")
    _compare(_command)
    with sync_playwright() as playwright, launch_chromium(playwright) as browser:
        _compare(partial(_app, browser))
