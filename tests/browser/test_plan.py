"""The main job and its edits, in a real browser."""

import re

import numpy as np
import pytest
import xlsxwriter
from playwright.sync_api import expect

from tests.browser.plan_page import PlanPage
from tests.browser.reference import best_cost, cost_at, dollars, miles

WAN_COST = "$232,763"
OFFICES = [
    ("Seattle", 47.606, -122.331, "T3", "no"),
    ("Phoenix", 33.448, -112.073, "T1", "yes"),
    ("Chicago", 41.850, -87.650, "T1", "no"),
    ("Boston", 42.358, -71.060, "T3", "no"),
    ("Miami", 25.774, -80.194, "T3", "no"),
]
PRICES = [30, 14, 7, 30, 30]
DENVER, DALLAS = (-104.984, 39.739), (-96.807, 32.783)


@pytest.fixture
def offices(tmp_path):
    path = tmp_path / "offices.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([("Name", "Latitude", "Longitude", "Tier", "Redundant"), *OFFICES]):
            sheet.write_row(number, 0, row)
    return path


def office_sites():
    return [(lon, lat, price) for (_, lat, lon, *_), price in zip(OFFICES, PRICES, strict=True)]


def position_in_table(app, row, near):
    """The site's position as listed, which can only be within a pixel or so of where the mouse was."""
    expect(app.cell(row, 1)).to_have_text(re.compile(r"\d"))
    position = float(app.cell(row, 2).text_content()), float(app.cell(row, 1).text_content())
    assert position == pytest.approx(near, abs=0.15)
    return position


def test_upload_click_drag_three_switches_and_the_surface(page, app_url, offices):
    app = PlanPage(page, app_url)
    app.expect_cost(WAN_COST)
    expect(app.figure("proof")).to_have_text("0.001%")
    expect(app.mode("Add sites")).to_have_attribute("aria-pressed", "true")
    expect(app.map.locator(".gravity")).to_have_count(1)

    app.open(offices)
    sites = office_sites()
    app.expect_cost(dollars(best_cost(sites)))

    page.get_by_role("radio", name="T1").click()
    page.get_by_text("Redundant", exact=True).first.click()
    app.settle()
    app.start_adding()
    app.click(DALLAS)
    expect(app.title).to_contain_text("6 sites")
    app.settle()
    sites.append((*position_in_table(app, 5, DALLAS), 14))
    app.expect_cost(dollars(best_cost(sites)))

    before = app.figure("cost").text_content()
    app.drag(sites[2][:2], DENVER)
    expect(app.figure("cost")).not_to_have_text(before)
    app.settle()
    sites[2] = (*position_in_table(app, 2, DENVER), 7)
    app.expect_cost(dollars(best_cost(sites)))

    app.set_switches(3)
    three = dollars(best_cost(sites, 3))
    app.expect_cost(three)

    page.get_by_role("link", name="Cost surface").click()
    expect(page.locator(".js-plotly-plot canvas").first).to_be_visible()
    expect(page.locator(".figures", has_text="Lowest total cost")).to_contain_text(three)


def test_pin_release_undo_and_redo_keep_the_pan_and_zoom(page, app_url, offices):
    app = PlanPage(page, app_url)
    page.mouse.click(*app.marker_head(1))
    expect(app.card).to_contain_text("39.1769° N, 78.4915° W")
    expect(app.card).to_contain_text("V 5711, H 1822")
    expect(app.card).to_contain_text("Washington")

    app.open(offices)
    sites, fitted = office_sites(), app.view()
    app.press("Zoom out")
    app.drag((-100, 45), (-95, 44))
    app.settle()
    view = app.view()
    assert view["zoom"] == pytest.approx(fitted["zoom"] - 1)
    assert view["center"][0] < fitted["center"][0] - 2

    app.drag_switch(1, DENVER)
    expect(app.map.locator(".marker.pinned")).to_have_count(1)
    app.settle()
    page.get_by_role("tab", name="Switches").click()
    expect(app.cell(0, 2)).to_have_text(re.compile(r"^39\."))
    pin = float(app.cell(0, 3).text_content()), float(app.cell(0, 2).text_content())
    assert pin == pytest.approx(DENVER, abs=0.3)
    pinned, free = cost_at(sites, pin), best_cost(sites)
    app.expect_cost(dollars(pinned))
    expect(app.figure("longest")).to_have_text(f"{np.max(miles(sites, pin)):,.0f} mi")
    expect(app.map.locator(".banner")).to_contain_text(f"{dollars(pinned - free)} a month")

    app.press("Release all")
    app.expect_cost(dollars(free))
    app.press("Undo")
    app.expect_cost(dollars(pinned))
    app.press("Redo")
    app.expect_cost(dollars(free))
    assert app.view() == view


def test_the_thesis_sample_on_both_distances_and_the_template(page, app_url, tmp_path):
    app = PlanPage(page, app_url)
    app.open_sample("14-city WAN on the V&H grid")
    app.expect_cost("148,549")
    page.get_by_role("tab", name="Settings").click()
    page.get_by_text("Distance", exact=True).first.click()
    page.get_by_text("True Earth").click()
    expect(app.figure("cost")).to_have_text(re.compile(r"148,8\d\d"))

    page.get_by_role("tab", name="Basics").click()
    page.get_by_text("Type or paste sites").click()
    app.press("Template")
    with page.expect_download() as download:
        page.get_by_test_id("stPopoverBody").get_by_role("button", name="Excel").click()
    template = tmp_path / download.value.suggested_filename
    download.value.save_as(template)
    app.open(template)
    expect(app.figure("cost")).to_have_text(re.compile(r"\$[\d,]+"))


def test_edits_on_the_map_and_in_the_tables_and_a_bad_upload(page, app_url, offices, tmp_path):
    app = PlanPage(page, app_url)
    app.open(offices)
    sites = office_sites()

    app.click(sites[2][:2])
    app.card.get_by_label("Tier").select_option("T3")
    sites[2] = (*sites[2][:2], 30)
    app.expect_cost(dollars(best_cost(sites)))

    app.press("Delete site")
    del sites[2]
    app.expect_cost(dollars(best_cost(sites)))
    expect(app.name("Chicago")).to_have_count(0)

    for row, latitude in ((0, 45.5), (1, 30.25)):
        app.type_in_cell(app.table(), row, 1, str(latitude))
        sites[row] = (sites[row][0], latitude, sites[row][2])
        app.expect_cost(dollars(best_cost(sites)))

    page.get_by_role("tab", name="Tariff").click()
    app.type_in_cell(app.table(), 2, 1, "20")
    sites = [(lon, lat, 20 if price == 30 else price) for lon, lat, price in sites]
    app.expect_cost(dollars(best_cost(sites)))

    bad = tmp_path / "bad.csv"
    bad.write_text("name,lat,lon,tier\nReno,39.5,-119.8,T1\nOgden,41.2,-112.0,*T2*\n")
    app.upload(bad)
    bad_row = page.locator(".st-key-review-notes tbody tr")
    expect(bad_row).to_have_text(re.compile(r'^3.*"\*T2\*".*Ogden', re.DOTALL))
    app.press("Cancel")
    expect(app.title).to_contain_text("offices.xlsx · 4 sites")
    app.expect_cost(dollars(best_cost(sites)))
