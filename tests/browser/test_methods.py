from playwright.sync_api import expect


def test_the_methods_for_one_switch_and_for_several_and_an_experiment(page, app_url):
    page.goto(f"{app_url}/methods")
    check_one_switch(page)
    check_several_switches(page)
    check_an_experiment(page)


def check_one_switch(page):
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


def check_several_switches(page):
    page.get_by_text("Yours", exact=True).click()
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


def check_an_experiment(page):
    table = page.get_by_test_id("stDataFrame")
    page.get_by_text("The papers", exact=True).click()
    expect(page.get_by_text("Polyakov 2003, Table 2.1")).to_be_visible()
    page.get_by_test_id("stMain").get_by_role("button", name="Run").first.click()
    expect(page.get_by_test_id("stProgress")).to_be_visible()
    expect(page.get_by_text("As published, no one t is best")).to_be_visible()
    expect(table).to_contain_text("0.75, >2, -0.25")
