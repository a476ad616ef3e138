"""Mending an upload's bad rows with the mouse and the keyboard."""

from playwright.sync_api import expect

from tests.browser.plan_page import PlanPage

ROWS = "name,city,tier\nA,Springfield,Fiber\nB,Boise,T1\nC,Springfield,Fiber\nD,Qqqqzz,T1\n"


def test_a_town_is_picked_a_position_typed_and_a_tier_mapped(page, app_url, tmp_path):
    (offices := tmp_path / "offices.csv").write_text(ROWS)
    app = PlanPage(page, app_url)
    app.upload(offices)
    expect(page.get_by_text("3 rows cannot be used")).to_be_visible()
    for made, (box, option) in enumerate((("Town", "Springfield, IL"), ("Tier", "T3")), start=1):
        page.get_by_role("combobox", name=f"{box} for row 2").click()
        page.get_by_role("option", name=option).click()
        expect(page.get_by_role("button", name="Take back")).to_have_count(made)
    page.get_by_role("textbox", name="Place for row 5").fill("39.74, -104.98")
    page.keyboard.press("Enter")
    expect(page.get_by_text("(near Denver, CO)")).to_be_visible()
    app.press("Use these sites")
    expect(app.title).to_contain_text("offices.csv · 4 sites")
