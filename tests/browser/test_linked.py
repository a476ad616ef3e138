from playwright.sync_api import expect


def upload(page, label, text):
    box = page.get_by_test_id("stFileUploader").get_by_label(label, exact=True)
    box.locator("input").set_input_files({"name": "own.csv", "mimeType": "text/csv", "buffer": text.encode()})


def test_uploaded_traffic_places_linked_switches_and_weighs_the_sites_of_a_plan(page, app_url):
    page.goto(f"{app_url}/linked_switches")
    check_linked_switches_follow_their_tables(page)
    page.get_by_role("link", name="Plan").click()
    check_flows_weigh_the_sites(page)


def check_linked_switches_follow_their_tables(page):
    cost = page.locator(".figures b").first
    expect(page.locator(".marker")).to_have_count(4)
    expect(page.locator(".legend")).to_contain_text("Trunk")

    upload(page, "Sites", "name,x,y\nAmes,0,0\nBoone,3,4")
    expect(page.get_by_role("alert")).to_contain_text('"Seattle" is neither a site nor a switch')
    upload(page, "Traffic", "from,to,flow\nS,T,2\nS,Ames,9\nT,Boone,7")
    expect(cost).to_have_text("10")

    # With a heavier trunk, T leaves Boone and joins S at Ames.
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    table = page.get_by_test_id("stDataFrame").first
    table.hover()
    table.dblclick(position={"x": table.bounding_box()["width"] - 40, "y": 50})
    page.locator(".gdg-input").fill("20")
    page.keyboard.press("Enter")
    expect(cost).to_have_text("35")
    expect(page.get_by_text("S and T are best in one place.")).to_be_visible()


def check_flows_weigh_the_sites(page):
    cost = page.locator(".figures b").first
    expect(cost).to_have_text("$232,763")
    upload(page, "Sites", "name,x,y\nAmes,0,0\nBoone,3,4")
    page.get_by_role("button", name="Use these sites").click()
    expect(cost).to_have_text("5")
    page.get_by_role("tab", name="Settings").click()
    page.get_by_text("Flows", exact=True).click()
    upload(page, "Traffic between sites", "from,to,flow\nAmes,Boone,7\nBoone,Ames,9")
    expect(cost).to_have_text("80")
    page.get_by_role("spinbutton", name="Economies of scale").fill("0.5")
    page.keyboard.press("Enter")
    expect(cost).to_have_text("20")
    page.get_by_role("button", name="Undo").click()
    expect(cost).to_have_text("80")
