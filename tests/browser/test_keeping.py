from playwright.sync_api import expect

from tests.browser.plan_page import PlanPage
from tests.browser.serving import serve_app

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
