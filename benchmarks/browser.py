"""A session with a large study in Chromium: how long each step takes, and what the server sends for it."""

import os
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from playwright.sync_api import Browser, Page, expect, sync_playwright

from benchmarks.measuring import heading, row, timed
from benchmarks.problems import largest_towns
from starsite import resources
from tests.browser.plan_page import PlanPage
from tests.browser.serving import launch_chromium, serve_app

_SIZES = (1_000, 100_000)
_PATIENCE_MS = 120_000
_LONE_SITE, _AT_SEA = (-68.0, 33.0), (-90.0, 26.0)
_TABS = ("Switches", "Links", "Costs", "Locations", "Sites")

Step = tuple[str, Callable[[], object]]


class _Meter:
    """The bytes that reach the page: files as they travel, and WebSocket messages."""

    def __init__(self, page: Page) -> None:
        self.total = 0
        page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: self._add(len(frame))))
        page.on("download", lambda download: self._add(Path(download.path()).stat().st_size))
        devtools = page.context.new_cdp_session(page)
        devtools.send("Network.enable")
        devtools.on("Network.loadingFinished", lambda event: self._add(event["encodedDataLength"]))

    def _add(self, size: int) -> None:
        self.total += size


def _write_sites(path: Path, size: int) -> None:
    """Named and weighted, around real towns. The first stands alone, so that the pointer can find it."""
    rng, towns = np.random.default_rng(0), largest_towns(1000, (-125, 24, -66, 50))
    near = rng.integers(len(towns), size=size)
    positions = towns.positions[near] + rng.normal(0, 0.5, (size, 2))
    names = [f"Customer {number}" for number in range(size)]
    positions[0], names[0] = _LONE_SITE, "Lone site"
    columns = {"lat": positions[:, 1], "lon": positions[:, 0], "weight": rng.integers(1, 100, size)}
    pd.DataFrame({"name": names, **columns}).round(5).to_csv(path, index=False)


class _Session:
    def __init__(self, page: Page, url: str, path: Path, size: int) -> None:
        self.page, self.app, self.path, self.size = page, PlanPage(page, url), path, size

    def steps(self) -> Iterator[Step]:
        app, page = self.app, self.page
        yield "Upload, until the review", self.upload
        yield "First plan", self.accept
        app.settle()
        yield "10 switches, first plan", self.ten_switches
        yield "10 switches, proven", app.settle
        yield "Pan", partial(self.change_view, lambda: app.drag(_AT_SEA, (_AT_SEA[0] - 5, _AT_SEA[1])))
        yield "Point at a site", self.point
        yield "Click a site", self.select
        yield "Close its card", self.deselect
        app.start_adding()
        app.settle()
        yield "Add a site, first plan", partial(self.edit, lambda: app.click(_AT_SEA))
        yield "Add a site, then until proven", app.settle
        yield "Undo", self.undo
        page.mouse.move(*app.pixel(_LONE_SITE))
        yield "Zoom in", partial(self.change_view, lambda: app.zoom_by_wheel(400))
        yield "Drag a site, first plan", partial(self.edit, self.drag)
        self.undo()
        yield "Edit in the table, first plan", partial(self.edit, self.weigh)
        self.undo()
        for tab in _TABS:
            yield f"{tab} table", partial(self.open_tab, tab)
        for form in ("CSV", "Excel"):
            yield f"Download {form}", partial(self.download, form)
        yield "Refresh", self.refresh
        yield "Cost surface", partial(self.visit, "Cost surface", ".gl-container canvas")
        yield "Methods", partial(self.visit, "Methods", '[data-testid="stDataFrame"]')

    def drawn(self) -> None:
        """Wait for the page and its map, but not for the search or the proof."""
        self.page.wait_for_function(
            """map => map.ariaBusy === "false"
                && document.querySelector("[data-test-script-state=notRunning]")""",
            arg=self.app.map.element_handle(),
        )

    def wait_for(self, selector: str, text: str = "") -> None:
        # Playwright's own waits look ever less often, which would round the times up.
        self.page.wait_for_function(
            """([selector, text]) => [document, ...[...document.querySelectorAll(".stBidiComponent *")]
                .flatMap(host => host.shadowRoot ?? [])].some(root => [...root.querySelectorAll(selector)]
                .some(node => node.checkVisibility() && node.textContent.includes(text)))""",
            arg=[selector, text],
            polling=20,
        )

    def upload(self) -> None:
        self.app.upload(self.path)
        self.wait_for('[role="tab"]', "Sites as read")
        self.drawn()

    def accept(self) -> None:
        self.app.press("Use these sites")
        self.wait_for(".title", f"{self.size:,} sites")
        self.wait_for(".marker:not(.earlier)")
        self.drawn()

    def ten_switches(self) -> None:
        self.app.ask_for_switches(10)
        self.wait_for(".marker", "10")
        self.drawn()

    def change_view(self, act: Callable[[], None]) -> None:
        before = self.app.map.get_attribute("data-view")
        act()
        moved = "([map, before]) => map.dataset.view !== before"
        self.page.wait_for_function(moved, arg=[self.app.map.element_handle(), before])

    def point(self) -> None:
        self.page.mouse.move(*self.app.pixel(_LONE_SITE), steps=2)
        self.wait_for(".tip", "Lone site")

    def select(self) -> None:
        self.app.click(_LONE_SITE)
        self.wait_for(".card", "Lone site")
        self.drawn()

    def deselect(self) -> None:
        self.page.keyboard.press("Escape")
        self.drawn()
        expect(self.app.card).to_be_hidden()

    def drag(self) -> None:
        x, y = self.app.pixel(_LONE_SITE)
        self.app.drag_pixels((x, y), (x - 60, y))

    def weigh(self) -> None:
        self.app.type_in_cell(self.app.table(), 0, 4, "500")

    def edit(self, act: Callable[[], None]) -> None:
        """Until a plan for the changed sites is on screen. Its saving tells, as its cost is rounded."""
        before = self.app.figure("saving").inner_text()
        act()
        changed = """before => ![before, undefined].includes(
            document.querySelector('.figures:not(.earlier) [data-figure="saving"] b')?.textContent)"""
        self.page.wait_for_function(changed, arg=before)
        self.drawn()

    def undo(self) -> None:
        self.edit(partial(self.app.press, "Undo"))
        self.app.settle()

    def open_tab(self, name: str) -> None:
        self.page.get_by_role("tab", name=name, exact=True).click()
        self.page.get_by_role("tabpanel", name=name).get_by_test_id("stElementContainer").first.wait_for()
        self.drawn()

    def download(self, form: str) -> None:
        with self.page.expect_download() as download:
            self.page.get_by_test_id("stDownloadButton").get_by_text(form).filter(visible=True).click()
        download.value.path()

    def refresh(self) -> None:
        self.page.reload()
        self.wait_for(".marker", "10")
        self.drawn()

    def visit(self, title: str, selector: str) -> None:
        self.page.get_by_role("link", name=title).click()
        self.wait_for("h1", title)
        self.wait_for(f"[data-test-script-state=notRunning] {selector}")


def _measure(browser: Browser, url: str, path: Path, size: int) -> Iterator[tuple[str, float, int]]:
    _write_sites(path, size)
    with browser.new_context(viewport={"width": 1280, "height": 800}) as context:
        context.set_default_timeout(_PATIENCE_MS)
        page = context.new_page()
        meter = _Meter(page)
        for name, step in _Session(page, url, path, size).steps():
            before = meter.total
            _, seconds = timed(step)
            yield name, seconds, meter.total - before


def run(seeds: range) -> None:
    """One session for each size, whatever the seeds."""
    expect.set_options(timeout=_PATIENCE_MS)
    with (
        tempfile.TemporaryDirectory() as folder,
        patch.dict(os.environ, {resources.DATA_VARIABLE: folder}),
        sync_playwright() as playwright,
        launch_chromium(playwright) as browser,
        serve_app(Path(folder) / "log.txt") as url,
    ):
        # The first session bears the cost of starting the server, and is left out.
        _, *sessions = [
            list(_measure(browser, url, Path(folder) / "sites.csv", size)) for size in (_SIZES[0], *_SIZES)
        ]
    heading("In the browser", "Step", *(title for size in _SIZES for title in (f"{size:,} sites", "Sent")))
    for results in zip(*sessions, strict=True):
        cells = [(f"{seconds:.2f} s", f"{sent / 1e3:,.0f} kB") for _, seconds, sent in results]
        row(results[0][0], *chain(*cells))
