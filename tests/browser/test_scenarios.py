from playwright.sync_api import expect


def test_a_click_on_the_curve_adopts_that_plan(page, app_url):
    page.goto(f"{app_url}/scenarios")
    expect(page.get_by_text("Your plan has 1 switch.")).to_be_visible()
    point = page.locator(".scatterlayer .trace").first.locator(".point").nth(2)
    point.hover(force=True)
    expect(page.locator(".hoverlayer")).to_contain_text("3 switches$80,709 a month")
    point.click(force=True)
    expect(page.get_by_text("Your plan has 3 switches.")).to_be_visible()
    page.get_by_role("link", name="Plan").click()
    expect(page.locator('[data-figure="cost"] b')).to_have_text("$80,709")
