"""The map on a plane, across the Pacific and over street tiles, and with awkward names."""

import io
import math
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.plan_page import PlanPage
from tests.browser.reference import best_cost, dollars


class RedTiles(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.paths.append(self.path)
        self.send_response(200)
        self.send_header("Content-Type", "image/png")
        self.send_header("Access-Control-Allow-Origin", "*")
        self.end_headers()
        Image.new("RGB", (256, 256), "red").save(self.wfile, "PNG")

    def log_message(self, *_):
        pass


@pytest.fixture
def tile_server():
    with ThreadingHTTPServer(("127.0.0.1", 0), RedTiles) as server:
        server.paths = []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def colors_near(app, position, reach=3):
    x, y = app.pixel(position)
    clip = {"x": x - reach, "y": y - reach, "width": 2 * reach, "height": 2 * reach}
    image = Image.open(io.BytesIO(app.page.screenshot(clip=clip))).convert("RGB")
    return [color for _, color in image.getcolors()]


def test_a_plane_takes_quick_clicks_keeps_names_as_text_and_shades_cost_bands(page, app_url, tmp_path):
    app = PlanPage(page, app_url)
    check_quick_clicks_and_awkward_names(app, page, tmp_path)
    check_keyboard_and_wheel(app, page, tmp_path)
    check_cost_bands_shade_the_cheap_ground_alone(app, page, tmp_path)


def check_quick_clicks_and_awkward_names(app, page, tmp_path):
    names = ["<b>bold</b>", "@@=x", "*x*"]
    floor = tmp_path / "_floor_.csv"
    floor.write_text(f"name,x,y,weight\n{names[0]},0,0,10\n{names[1]},40,0,1\n{names[2]},0,30,1\n")
    app.open(floor)
    # The first site outweighs all the others, so the switch stands on it.
    app.expect_cost("70")
    expect(page.locator('[data-figure="longest"]')).to_contain_text("from @@=x")
    for name in names:
        expect(app.name(name)).to_be_visible()
    page.mouse.move(*app.pixel((0, 0)))
    expect(app.map.get_by_role("tooltip")).to_contain_text(names[0])

    # Until adding is turned on, a click leaves an uploaded list alone.
    app.click((24, 20))
    expect(app.map.locator(".notice")).to_contain_text("turn on Add sites")
    app.start_adding()
    clicks = [(40, 30), (24, 10), (8, 15)]
    for pixel in [app.pixel(position) for position in clicks]:
        page.mouse.click(*pixel)
    expect(app.title).to_contain_text("6 sites")
    app.settle()
    expect(app.name("Site 6")).to_be_visible()
    total = 70 + sum(math.hypot(*position) for position in clicks)
    assert float(app.figure("cost").text_content()) == pytest.approx(total, abs=0.4)

    app.click((0, 0))
    expect(app.card.locator("strong")).to_have_text(names[0])
    page.keyboard.press("Delete")
    expect(app.title).to_contain_text("5 sites")


def check_keyboard_and_wheel(app, page, tmp_path):
    row = tmp_path / "row.csv"
    row.write_text("name,x,y,weight\nWest,0,0,5\nEast,30,0,1\nNorth,0,20,1\n")
    app.open(row)
    app.expect_cost("50")
    keys, fitted, spoken = page.keyboard, app.view(), app.map.locator("[aria-live]")
    app.map.get_by_role("application").focus()
    for key in ("ArrowRight", "-"):
        keys.press(key)
    app.settle()
    assert app.view()["center"][0] == pytest.approx(fitted["center"][0] + 60 / 2 ** fitted["zoom"])
    assert app.view()["zoom"] == fitted["zoom"] - 1

    # The switch goes 10 pixels toward East, and so away from West and North.
    step = 10 / 2 ** app.view()["zoom"]
    cost = 5 * step + 30 - step + math.hypot(step, 20)
    for key in ("s", "Shift+ArrowRight"):
        keys.press(key)
    total = app.map.locator(".price div").first
    assert float(total.text_content().split()[0]) == pytest.approx(cost, abs=0.05)
    keys.press("Enter")
    expect(app.map.locator(".marker.pinned")).to_have_count(1)
    app.settle()
    assert float(app.figure("cost").text_content()) == pytest.approx(cost, abs=0.05)

    for key in ("n", "n", "Enter"):
        keys.press(key)
    expect(spoken).to_contain_text("East")
    expect(app.card.get_by_label("Name")).to_be_focused()
    keys.press("Escape")
    expect(app.map.get_by_role("application")).to_be_focused()
    keys.press("Delete")
    expect(app.title).to_contain_text("2 sites")
    app.start_adding()
    app.map.get_by_role("application").press("a")
    expect(app.title).to_contain_text("3 sites")
    app.settle()

    zoom, top = app.view()["zoom"], app.map.bounding_box()["y"]
    page.mouse.move(*app.pixel((10, 10)))
    page.mouse.wheel(0, 60)
    page.wait_for_function(
        "([map, top]) => map.getBoundingClientRect().y < top", arg=[app.map.element_handle(), top]
    )
    assert app.view()["zoom"] == zoom
    view = app.map.get_attribute("data-view")
    app.zoom_by_wheel(200)
    expect(app.map).not_to_have_attribute("data-view", view)
    assert app.view()["zoom"] > zoom


def check_cost_bands_shade_the_cheap_ground_alone(app, page, tmp_path):
    square = tmp_path / "square.csv"
    square.write_text("x,y\n10,10\n-10,10\n-10,-10\n10,-10\n")
    app.open(square)
    app.mode("Cost bands").click()
    expect(app.map.locator(".legend")).to_contain_text("Costs up to 1%")
    app.settle()
    # By Pythagoras these cost 0.5%, 1.5%, 3.3%, 6.5% and 12% more than the middle.
    reds = [max(red for red, _, _ in colors_near(app, (-0.3, -y))) for y in (2, 3.4, 5, 7, 9.3)]
    assert reds == sorted(set(reds))
    assert reds[-1] > 245


def test_pacific_is_drawn_in_one_piece_over_street_tiles(page, app_url, tmp_path, tile_server):
    islands = tmp_path / "islands.csv"
    islands.write_text("name,lat,lon,tier\nWest,0,165,T3\nEast,0,-160,T3\nNorth,14,170,ISDN\n")
    sites = [(165, 0, 30), (-160, 0, 30), (170, 14, 1.5)]
    app = PlanPage(page, app_url)
    app.open(islands)
    app.expect_cost(dollars(best_cost(sites)))
    assert abs(app.view()["center"][0]) > 170
    for longitude in (176, -176):
        assert any(blue - red > 100 for red, _, blue in colors_near(app, (longitude, 0.2), reach=12))

    app.start_adding()
    for count, position in ((4, (175, 9)), (5, (-170, 9))):
        app.click(position)
        expect(app.title).to_contain_text(f"{count} sites")
        app.settle()
        assert float(app.cell(count - 1, 2).text_content()) == pytest.approx(position[0], abs=0.2)

    page.get_by_role("tab", name="Settings").click()
    page.get_by_text("Street map").click()
    address = page.get_by_role("textbox", name="Tile address")
    address.fill(f"http://127.0.0.1:{tile_server.server_port}/{{z}}/{{x}}/{{y}}.png")
    address.press("Enter")
    app.settle()
    assert not tile_server.paths
    page.get_by_text("Show streets").click()
    expect(app.map.locator(".credit")).to_contain_text("Streets: 127.0.0.1")
    for _ in range(60):
        if all(red > 1.5 * blue for red, _, blue in colors_near(app, (-165, 12))):
            break
        page.wait_for_timeout(500)
    else:
        pytest.fail("The red tiles never showed on the map.")
    assert all(re.fullmatch(r"/\d+/\d+/\d+\.png", path) for path in tile_server.paths)
