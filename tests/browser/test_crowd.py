"""A map of more sites than are sent one by one."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from tests.browser.plan_page import PlanPage

COUNT = 12_000


def test_the_last_of_many_sites_can_be_pointed_at_found_and_edited(page, app_url, tmp_path):
    table = pd.DataFrame(np.random.default_rng(0).uniform(0, 50, (COUNT, 2)).round(2), columns=["x", "y"])
    table.iloc[-1] = 100, 10
    table["name"] = [f"Shop {number}" for number in range(COUNT - 1)] + ["<b>Outpost"]
    table.to_csv(tmp_path / "shops.csv", index=False)
    app, fetched = PlanPage(page, app_url), []
    app.open(tmp_path / "shops.csv")

    page.mouse.move(*app.pixel((100, 10)), steps=2)
    expect(app.map.get_by_role("tooltip")).to_contain_text("<b>Outpost")
    page.on("request", lambda request: fetched.append(request.url))
    app.click((100, 10))
    expect(app.card).to_contain_text("x 100.00, y 10.00")
    assert not [url for url in fetched if "/media/" in url]
    page.keyboard.press("Escape")
    expect(app.card).to_be_hidden()

    # Among the crowd a drag pans, and moves no site.
    cost, (x, _) = app.figure("cost").inner_text(), app.view()["center"]
    app.drag((40, 10), (35, 10))
    app.expect_cost(cost)
    assert app.view()["center"][0] > x + 1

    page.get_by_placeholder("Find a site by name").fill("outpost")
    page.keyboard.press("Enter")
    expect(app.cell(0, 0)).to_have_text("<b>Outpost")
    app.settle()
    app.type_in_cell(app.table(), 0, 4, "1000000")
    # It now outweighs all the others together, so the switch stands on it.
    app.expect_cost(f"{np.hypot(table.x - 100, table.y - 10).sum():,.0f}")
    expect(app.title).to_contain_text("12,000 sites")
