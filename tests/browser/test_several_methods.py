from playwright.sync_api import expect


def test_the_methods_for_several_switches_race_on_own_and_random_sites(page, app_url):
    page.goto(f"{app_url}/methods")
    page.get_by_text("Several switches", exact=True).click()
    table = page.get_by_test_id("stDataFrame")
    expect(page.get_by_text("of the 14 splits")).to_be_visible()
    expect(page.get_by_text("Fibonacci probes, in order")).to_be_visible()
    expect(page.locator(".contourlayer path").first).to_be_attached()
    expect(table).to_contain_text("$111,832.24")

    page.get_by_text("Random", exact=True).click()
    expect(table).to_contain_text("none, proven")

    switches = page.get_by_role("spinbutton", name="Switches")
    switches.fill("3")
    switches.press("Enter")
    expect(page.get_by_text("place exactly two switches")).to_be_visible()
    expect(table).not_to_contain_text("Drezner")
    expect(page.get_by_test_id("stException")).to_have_count(0)
