import csv

import pytest
from playwright.sync_api import expect

import starsite
from tests.browser.plan_page import PlanPage

NAMES = ["=1+1", "<img src=x onerror=alert(1)>", "**b** :red[c] $x$ [l](x)", "<b>%{x}</b> &amp;"]
PLACES = [(-100, 40), (-88, 42), (-95, 32), (-120, 38)]


def test_awkward_names_stay_text_on_the_page_and_in_each_download(page, app_url, tmp_path):
    path = tmp_path / "odd.csv"
    with path.open("w", newline="") as file:
        rows = [(name, *place) for name, place in zip(NAMES, PLACES, strict=True)]
        csv.writer(file).writerows([("name", "lon", "lat"), *rows])
    plan = PlanPage(page, app_url)
    plan.open(path)
    expect(page.locator('[data-figure="longest"]')).to_contain_text(f"from {NAMES[3]}")
    page.mouse.move(*plan.pixel(PLACES[1]))
    expect(plan.map.get_by_role("tooltip")).to_contain_text(NAMES[1])

    for title in ("Excel", "CSV", "GeoJSON", "GeoPackage", "KML"):
        with page.expect_download() as download:
            page.locator(".st-key-downloads").get_by_role("button", name=title).click()
        assert download.value.suggested_filename.startswith("odd-plan.")
        sites = starsite.read_sites(download.value.path())
        assert sites.names.tolist() == NAMES
        assert sites.positions.ravel() == pytest.approx([axis for place in PLACES for axis in place])
