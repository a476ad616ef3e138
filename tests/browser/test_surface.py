from playwright.sync_api import expect


def open_surface(page, app_url, sample):
    page.goto(app_url)
    page.get_by_role("combobox", name="Sample").click()
    page.get_by_role("option", name=sample, exact=True).click()
    expect(page.locator(".title")).to_contain_text(sample)
    page.get_by_role("link", name="Cost surface").click()


def test_the_page_opens_on_the_solved_sample_in_both_views(page, app_url):
    page.goto(f"{app_url}/cost_surface")
    expect(page.locator(".figures")).to_contain_text("$232,763")
    expect(page.locator(".figures")).to_contain_text("39.1769° N, 78.4915° W")
    expect(page.locator(".gl-container canvas")).to_be_visible()
    expect(page.locator(".legendtext")).to_have_text(["Best position", "Center of gravity", "Sites"])

    page.get_by_text("Contours", exact=True).click()
    expect(page.locator(".scatterlayer").get_by_text("Denver")).to_be_visible()
    page.locator(".scatterlayer .point").last.hover(force=True)
    expect(page.locator(".hoverlayer")).to_contain_text("$232,763 a month")


def test_choosing_another_switch_shows_its_own_best_position(page, app_url):
    open_surface(page, app_url, "Office floor")
    chooser = page.get_by_role("combobox", name="Switch to move")
    expect(chooser).to_be_visible()
    expect(page.locator(".figures")).to_contain_text("Best position")
    cost, _, position = page.locator(".figures b").all_inner_texts()

    chooser.click()
    page.get_by_role("option").last.click()
    expect(page.locator(".figures b").last).not_to_have_text(position)
    expect(page.locator(".figures b").first).to_have_text(cost)


def test_without_sites_the_page_says_what_to_do(page, app_url):
    page.goto(app_url)
    page.get_by_role("button", name="Start empty").click()
    expect(page.locator(".title")).to_contain_text("0 sites")
    page.get_by_role("link", name="Cost surface").click()
    expect(page.get_by_text("There are no sites yet")).to_be_visible()
