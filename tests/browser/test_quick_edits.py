"""Edits in a real browser, on a server that pauses at the start of each callback."""

import io

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.plan_page import PlanPage
from tests.browser.serving import serve_app

PAUSED_STREAMLIT = """
import time
from streamlit.runtime.state import SessionState
from streamlit.web.cli import main

run = SessionState._run_callback_and_record_rerun
SessionState._run_callback_and_record_rerun = lambda *args: (time.sleep(0.05), run(*args))
main(prog_name="streamlit")
"""
# While `window.repeat` is set, the next request for a run is sent again a moment later.
REPEAT_REQUEST = """
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (message) {
  send.call(this, message);
  if (window.repeat && new TextDecoder().decode(message).includes("$$ID")) {
    window.repeat = false;
    const copy = message.slice();
    setTimeout(() => send.call(this, copy), 20);
  }
};
"""


@pytest.fixture(scope="module")
def app_url(browser, tmp_path_factory):
    with serve_app(tmp_path_factory.mktemp("paused") / "log.txt", ("-c", PAUSED_STREAMLIT)) as url:
        yield url


def test_edits_outlast_a_rerun_that_follows_at_once(page, app_url, tmp_path):
    page.add_init_script(REPEAT_REQUEST)
    app = PlanPage(page, app_url)
    sites = tmp_path / "three.csv"
    sites.write_text("name,lat,lon\nA,40,-75\nB,42,-88\nC,30,-95\n")
    page.evaluate("window.repeat = true")
    app.open(sites)
    assert not page.evaluate("window.repeat")

    page.evaluate("window.repeat = true")
    app.set_switches(2)
    expect(page.get_by_role("spinbutton", name="Switches")).to_have_value("2")
    app.start_adding()
    app.click((-85, 35))
    expect(app.title).to_contain_text("4 sites")

    page.get_by_text("Type or paste sites").click()
    city = page.get_by_role("textbox", name="Add a city")
    for count in (5, 6):
        city.fill("Denver, CO")
        city.press("Enter")
        expect(app.title).to_contain_text(f"{count} sites")
        expect(city.first).to_have_value("")
        expect(city).to_have_count(1)
        expect(city).to_be_focused()

    # The browser's own reports of untouched widgets, on leaving and coming back, are no edits.
    for link in ("Linked switches", "Plan"):
        page.get_by_role("link", name=link).click()
        expect(app.title).to_contain_text(link)
    app.settle()
    page.get_by_role("button", name="Undo").dblclick(delay=30)
    expect(app.title).to_contain_text("4 sites")


def test_the_street_maps_credit_opens_its_copyright_page(page, app_url):
    tile = io.BytesIO()
    Image.new("RGB", (256, 256), "beige").save(tile, "PNG")
    # Both are answered here, so nothing leaves the machine.
    page.route("https://tile.openstreetmap.org/**", lambda route: route.fulfill(body=tile.getvalue()))
    page.context.route("https://www.openstreetmap.org/**", lambda route: route.fulfill(body="Terms"))
    app = PlanPage(page, app_url)
    page.get_by_role("tab", name="Settings").click()
    page.get_by_text("Street map").click()
    page.get_by_text("Show streets").click()
    with page.expect_popup() as opened:
        app.map.get_by_role("link", name="© OpenStreetMap contributors").click()
    expect(opened.value).to_have_url("https://www.openstreetmap.org/copyright")
