import time

from playwright.sync_api import expect

from tests.browser.plan_page import PlanPage
from tests.browser.serving import serve_app
from tests.cli.launching import launched

# Sites on a line, whose best switch is the weighted median.
ROWS = (
    "name\tx\ty\tdemand\tstaff\nAmes\t0\t0\t1\t9\nBoone\t10\toops\t1\t2\nCedar\t30\t0\t1\t1\nDavis\t\t\t1\t1"
)


def test_reviewed_rows_outlast_a_refresh_and_a_restart_and_stay_private(page, browser, app_url, tmp_path):
    with serve_app(tmp_path / "log.txt") as first_url:
        app = PlanPage(page, first_url)
        page.get_by_text("Type or paste sites").click()
        app.press("Paste rows")
        page.get_by_role("dialog").get_by_role("textbox").fill(ROWS)
        app.press("Review")
        bad_rows = page.locator(".st-key-review-notes").get_by_test_id("stDataFrame")
        expect(bad_rows.locator("tbody tr td:first-child")).to_have_text(["3", "5"])
        app.settle()
        app.type_in_cell(bad_rows, 0, 4, "0", first_id=0)
        expect(bad_rows.locator("tbody tr td:first-child")).to_have_text(["5"])
        app.settle()
        page.get_by_role("combobox", name="Weight").click()
        page.get_by_role("option", name="staff").click()
        expect(app.cell(0, 6)).to_have_text("9")
        page.reload()
        expect(app.cell(0, 6)).to_have_text("9")
        app.press("Skip 1 row and use the rest")
        app.expect_cost("50")
        address = page.url
        page.reload()
        app.expect_cost("50")
        assert page.url == address
        page.goto("about:blank")

    # Another process, which has only the disk and the cookie to go by.
    page.goto(app_url)
    expect(app.figure("cost")).to_have_text("50")
    with browser.new_context() as stranger:
        tab = stranger.new_page()
        tab.goto(address.replace(first_url, app_url))
        expect(tab.locator(".title")).to_contain_text("14-city WAN")


def personal_link(page):
    page.get_by_test_id("stSidebar").get_by_role("button", name="Saved work").click()
    link = page.get_by_test_id("stPopoverBody").locator("code").first
    expect(link).to_contain_text("?key=")
    return link.inner_text()


def test_a_personal_link_brings_the_work_back_but_never_displaces_other_work_unasked(page, app_url):
    app = PlanPage(page, app_url)
    app.set_switches(3)
    link = personal_link(page)
    page.context.clear_cookies()
    app = PlanPage(page, app_url)
    expect(app.markers).to_have_count(1)
    page.goto(link)
    app.press("Stay with this browser's")
    expect(app.markers).to_have_count(1)
    page.goto(link)
    app.press("Open the link's work")
    expect(app.markers).to_have_count(3)
    app.settle()
    assert "key=" not in page.url
    expect(PlanPage(page, app_url).markers).to_have_count(3)


def test_unsaved_work_and_its_history_outlast_the_connection(page, tmp_path):
    page.add_init_script(
        "window.WebSocket = class extends WebSocket { "
        "constructor(...all) { super(...all); window.line = this; "
        "this.addEventListener('message', () => this.answered = true) } }"
    )

    def lose_connection():
        page.evaluate("window.lost = line; line.close()")
        page.wait_for_function("line !== lost && line.answered")

    # Streamlit forgets the session at once, as it otherwise does after two minutes.
    variables = {"STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "0", "STARSITE_DATA": str(tmp_path / "data")}
    with launched(tmp_path, "--no-save", **variables) as port:
        app = PlanPage(page, f"http://127.0.0.1:{port}")
        app.set_switches(2)
        app.set_switches(3)
        lose_connection()
        app.settle()
        app.press("Undo")
        expect(app.markers).to_have_count(2)
        page.reload()
        app.settle()
        app.press("Redo")
        expect(app.markers).to_have_count(3)
        app.settle()
        page.context.clear_cookies()
        lose_connection()
        expect(app.markers).to_have_count(1)
    assert not (tmp_path / "data").exists()


def test_the_launchers_server_sets_the_cookie_itself(page, tmp_path):
    with launched(tmp_path, STREAMLIT_SERVER_BASE_URL_PATH="starsite") as port:
        with page.expect_response(lambda response: "renew-cookie" in response.url) as renewal:
            page.goto(f"http://127.0.0.1:{port}/starsite/linked_switches")
        (cookie,) = (each for each in page.context.cookies() if each["name"] == "starsite_visitor")
        assert renewal.value.header_value("set-cookie").startswith(f"starsite_visitor={cookie['value']};")
        assert cookie["expires"] > time.time() + 365 * 24 * 3600
        expect(page.locator(".marker").first).to_be_visible()  # so the map's scripts load under that path too
