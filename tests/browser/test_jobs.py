"""The guide's two jobs, from upload to report. Only the towns' positions are taken from Starsite."""

import csv
import re

import numpy as np
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

import starsite
from starsite.files.inputs.locations import read_locations
from starsite.resources import DATA
from tests.browser.plan_page import PlanPage
from tests.browser.reference import dollars, miles, nearest, searched_cost

PRICES = {"1G": (1200, 4), "100 Mbps Ethernet": (600, 2), "T1": (250, 1.5)}  # flat, and per mile
KM_PER_MILE = 1.609344


def test_both_jobs_from_upload_to_report(page, app_url):
    app = PlanPage(page, app_url)
    place_three_data_centers(app)
    choose_the_number_of_warehouses(app)


def place_three_data_centers(app):
    page, rows = app.page, rows_of("branches.csv")
    flat, per_mile = np.transpose([PRICES[row["link type"]] for row in rows])
    sites = np.column_stack([starsite.read_sites(DATA / "branches.csv").positions, per_mile])
    centers = read_locations(DATA / "data_centers.csv")
    lengths = {name: miles(sites, at) for name, at in zip(centers.names, centers.positions, strict=True)}
    today = flat.sum() + per_mile @ [lengths[row["served by"]][site] for site, row in enumerate(rows)]

    app.upload(DATA / "branches.csv")
    expect(page.get_by_text("2 link types without a price")).to_be_visible()
    for tier, amounts in PRICES.items():
        for words, amount in zip(("a month", "per mi a month"), amounts, strict=True):
            enter(page, f"{tier}, $ {words}", amount)
    page.get_by_role("combobox", name="Town for “Newark Data Center”").click()
    page.get_by_role("option", name="Newark, NJ").click()
    expect(page.get_by_text("at Newark, NJ")).to_be_visible()
    app.press("Use these sites")
    expect(app.title).to_contain_text("branches.csv · 60 sites")
    enter(page, "Data centers", 3)
    expect(page.locator('[data-figure="cost"]')).to_contain_text("with 3 data centers")
    page.get_by_text("Today's network", exact=True).first.click()
    enter(page, "Moving a link", 500)
    enter(page, "Opening a data center", 20_000)
    expect(app.figure("today-once")).to_have_text(dollars(60 * 500 + 3 * 20_000))
    app.settle()

    cost = flat.sum() + per_mile @ nearest(sites, switches_of(app))
    assert cost <= flat.sum() + 1.001 * searched_cost(sites, 3)
    figures = {
        "cost": dollars(cost),
        "saving": dollars(today),
        "today-saving": dollars(today - cost),
        "today-payback": f"{90_000 / (today - cost):.1f} months",
    }
    assert {name: app.figure(name).text_content() for name in figures} == figures
    report = report_of(app)
    assert [text for text in (*figures.values(), dollars(12 * (today - cost))) if text not in report] == []


def choose_the_number_of_warehouses(app):
    page = app.page
    per_mile = [0.11 * KM_PER_MILE * float(row["tonnes per year"]) for row in rows_of("customers.csv")]
    sites = np.column_stack([starsite.read_sites(DATA / "customers.csv").positions, per_mile])

    app.upload(DATA / "customers.csv")
    enter(page, "Rate (€ per tonne-km)", 0.11)
    app.press("Use these sites")
    expect(app.title).to_contain_text("customers.csv · 300 sites")
    page.get_by_role("tab", name="Rules").click()
    page.get_by_text("Warehouse cost and number").click()
    enter(page, "Each warehouse (€ a year)", 400_000)
    page.get_by_text("Choose the number for me").click()
    expect(page.get_by_role("textbox", name="Warehouses")).to_have_value(re.compile(r"\d+ chosen"))
    app.settle()

    warehouses = switches_of(app)
    count = len(warehouses)
    cost = 400_000 * count + per_mile @ nearest(sites, warehouses)
    for rival in (count - 1, count + 1):
        assert cost < 400_000 * rival + searched_cost(sites, rival, starts=1)
    shown = app.figure("cost").text_content()
    assert int(shown.removeprefix("€").replace(",", "")) == pytest.approx(cost, abs=1)
    report = report_of(app)
    assert f"{shown} a year" in report
    assert f"{count} warehouses" in report
    assert not re.search(r"(?i)switch|\$", report + page.get_by_test_id("stMain").inner_text())


def rows_of(name):
    return list(csv.DictReader((DATA / name).read_text(encoding="utf-8").splitlines()))


def enter(page, label, number):
    box = page.get_by_role("spinbutton", name=label)
    box.fill(str(number))
    box.press("Enter")


def download(app, title):
    with app.page.expect_download() as arriving:
        app.page.locator(".st-key-downloads").get_by_role("button", name=title).click()
    return arriving.value.path()


def switches_of(app):
    return read_locations(download(app, "Excel")).positions


def report_of(app):
    html = download(app, "Report").read_text(encoding="utf-8")
    return " ".join(BeautifulSoup(html, "html.parser").body.get_text(" ").split())
