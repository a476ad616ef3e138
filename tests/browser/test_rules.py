from playwright.sync_api import expect

from tests.browser.plan_page import PlanPage


def test_a_drawn_zone_moves_the_switch_and_dual_homing_needs_a_second(page, app_url):
    app = PlanPage(page, app_url)
    page.get_by_role("tab", name="Rules").click()
    page.get_by_text("No-build zones", exact=True).click()
    app.press("Draw a zone")
    expect(app.map.locator(".banner")).to_contain_text("corners")
    # The sample's switch is at 39.2° N, 78.5° W.
    for corner in [(-83, 43), (-73, 43), (-73, 35), (-83, 35)]:
        app.click(corner)
    app.press("Finish")
    expect(app.map.locator(".legend")).to_contain_text("No-build zone")
    expect(app.figure("cost")).not_to_have_text("$232,763")
    app.settle()
    assert app.marker_head(1)[0] < app.pixel((-82.9, 39))[0]

    page.get_by_text("Redundancy", exact=True).click()
    page.get_by_text("Dual homing", exact=True).click()
    expect(page.locator(".st-key-messages")).to_contain_text("2 switches")
    expect(page.locator('[data-figure="cost"]')).to_contain_text("Earlier plan")
    app.set_switches(2)
    expect(page.locator('[data-figure="cost"]')).to_contain_text("with 2 switches")
    expect(app.map.locator(".legend")).to_contain_text("Backup link")
