import re

from playwright.sync_api import expect


def test_the_page_shows_the_sample_each_switch_of_another_and_what_to_do_without_sites(page, app_url):
    page.goto(f"{app_url}/cost_surface")
    check_both_views_of_the_sample(page)
    check_a_click_tries_the_switch_and_keeping_it_can_be_undone(page)
    check_another_switch_has_its_own_best_position(page)
    check_the_advice_without_sites(page)


def check_both_views_of_the_sample(page):
    expect(page.locator(".figures")).to_contain_text("$232,763")
    expect(page.locator(".figures")).to_contain_text("39.1769° N, 78.4915° W")
    expect(page.locator(".gl-container canvas")).to_be_visible()
    expect(page.locator(".legendtext")).to_have_text(["Best position", "Center of gravity", "Sites"])

    page.get_by_text("Contours", exact=True).click()
    expect(page.locator(".scatterlayer").get_by_text("Denver")).to_be_visible()
    page.locator(".scatterlayer .point").last.hover(force=True)
    expect(page.locator(".hoverlayer")).to_contain_text("$232,763 a month")


def check_a_click_tries_the_switch_and_keeping_it_can_be_undone(page):
    name = page.locator(".scatterlayer").get_by_text("Denver").bounding_box()
    page.mouse.move(name["x"] + name["width"] / 2, name["y"] - 12)
    expect(page.locator(".hoverlayer")).to_contain_text(re.compile(r"(Near|mi from) .*above the best"))
    page.mouse.down()
    page.mouse.up()
    trial = page.locator(".st-key-trial")
    expect(trial).to_contain_text("than the plan")
    extra = re.search(r"(\$[\d,]+) a month more", trial.inner_text())[1]

    page.get_by_role("button", name="Keep it here").click()
    expect(page.locator(".figures")).to_contain_text(f"Where it stands+{extra}")
    page.get_by_role("button", name="Undo").click()
    expect(page.locator(".figures")).to_contain_text("At the center of gravity")


def check_another_switch_has_its_own_best_position(page):
    page.get_by_role("link", name="Plan").click()
    page.get_by_role("combobox", name="Sample").click()
    page.get_by_role("option", name="Office floor", exact=True).click()
    expect(page.locator(".title")).to_contain_text("Office floor")
    page.get_by_role("link", name="Cost surface").click()
    chooser = page.get_by_role("combobox", name="Switch to move")
    expect(chooser).to_be_visible()
    expect(page.locator(".figures")).to_contain_text("Best position")
    cost, _, position = page.locator(".figures b").all_inner_texts()

    chooser.click()
    page.get_by_role("option").last.click()
    expect(page.locator(".figures b").last).not_to_have_text(position)
    expect(page.locator(".figures b").first).to_have_text(cost)


def check_the_advice_without_sites(page):
    page.get_by_role("link", name="Plan").click()
    page.get_by_role("button", name="Start empty").click()
    expect(page.locator(".title")).to_contain_text("0 sites")
    page.get_by_role("link", name="Cost surface").click()
    expect(page.get_by_text("There are no sites yet")).to_be_visible()
