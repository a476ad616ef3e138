from playwright.sync_api import expect


def test_the_race_the_minimax_point_and_an_experiment(page, app_url):
    page.goto(f"{app_url}/methods")
    table, legend = page.get_by_test_id("stDataFrame"), page.locator(".legendtext")
    expect(table.get_by_role("gridcell", name="$232,763.08", include_hidden=True)).to_have_count(6)
    expect(legend.filter(has_text="Aitken")).to_be_visible()
    page.get_by_test_id("stSidebar").get_by_text("Aitken", exact=True).click()
    expect(legend.filter(has_text="Aitken")).to_have_count(0)

    page.get_by_text("Random", exact=True).click()
    expect(table).to_contain_text("weight-units")
    page.get_by_text("Minimax", exact=True).click()
    expect(table).to_contain_text("Exact minimax point")
    expect(legend.filter(has_text="Chen, N = 1,000")).to_be_visible()

    page.get_by_text("The papers", exact=True).click()
    expect(page.get_by_text("Polyakov 2003, Table 2.1")).to_be_visible()
    page.get_by_test_id("stMain").get_by_role("button", name="Run").first.click()
    expect(page.get_by_test_id("stProgress")).to_be_visible()
    expect(page.get_by_text("As published, no one t is best")).to_be_visible()
    expect(table).to_contain_text("0.75, >2, -0.25")
