"""The Plan page as a person uses it. Pixels are worked out here, not asked of the map."""

import json
import math
from pathlib import Path

from playwright.sync_api import Locator, Page, expect

Position = tuple[float, float]

_ROW_HEIGHT = 33


class PlanPage:
    def __init__(self, page: Page, url: str, *, wait: bool = True) -> None:
        self.page = page
        self.map = page.locator(".map")
        self.card = self.map.get_by_role("dialog")
        self.markers = self.map.locator(".marker:not(.ghost)")
        self.title = page.locator(".title")
        page.goto(url, wait_until="commit")
        if wait:
            self.settle()

    def settle(self) -> None:
        """Wait until the plan is final and the map has drawn it."""
        expect(self.map).to_have_attribute("aria-busy", "false")
        expect(self.page.locator(".progress.working")).to_have_count(0)
        expect(self.page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def figure(self, name: str) -> Locator:
        return self.page.locator(f'[data-figure="{name}"] b')

    def expect_cost(self, text: str) -> None:
        expect(self.figure("cost")).to_have_text(text)
        self.settle()

    def name(self, text: str) -> Locator:
        return self.map.locator(".name.site").get_by_text(text, exact=True)

    def press(self, button: str) -> None:
        self.page.get_by_role("button", name=button).click()

    def upload(self, path: Path) -> None:
        box = self.page.get_by_test_id("stFileUploader").get_by_label("Sites", exact=True)
        box.locator("input").set_input_files(path)

    def open(self, path: Path) -> None:
        self.upload(path)
        self.press("Use these sites")
        expect(self.figure("cost")).to_be_visible()
        expect(self.title).to_contain_text(path.name)
        self.settle()

    def open_sample(self, title: str) -> None:
        self.page.get_by_role("combobox", name="Sample").click()
        self.page.get_by_role("option", name=title, exact=True).click()
        expect(self.title).to_contain_text(f"{title} ·")
        self.settle()

    def ask_for_switches(self, count: int) -> None:
        box = self.page.get_by_role("spinbutton", name="Switches")
        box.fill(str(count))
        box.press("Enter")

    def set_switches(self, count: int) -> None:
        self.ask_for_switches(count)
        expect(self.markers).to_have_count(count)
        self.settle()

    def view(self) -> dict:
        return json.loads(self.map.get_attribute("data-view"))

    def pixel(self, position: Position) -> Position:
        view, box = self.view(), self.map.bounding_box()
        (x, y), (middle_x, middle_y) = position, view["center"]
        across, up, scale = x - middle_x, y - middle_y, 2 ** view["zoom"]
        if view["earth"]:
            across, up = (across + 180) % 360 - 180, _mercator(y) - _mercator(middle_y)
            scale *= 512 / 360
        return box["x"] + box["width"] / 2 + across * scale, box["y"] + box["height"] / 2 - up * scale

    def mode(self, name: str) -> Locator:
        return self.map.get_by_role("button", name=name)

    def start_adding(self) -> None:
        self.map.get_by_role("button", name="Add sites", pressed=False).click()

    def zoom_by_wheel(self, pixels: float) -> None:
        self.page.keyboard.down("Control")
        self.page.mouse.wheel(0, -pixels)
        self.page.keyboard.up("Control")

    def click(self, position: Position) -> None:
        self.page.mouse.click(*self.pixel(position))

    def drag(self, start: Position, end: Position) -> None:
        self.drag_pixels(self.pixel(start), self.pixel(end))

    def drag_switch(self, number: int, end: Position) -> None:
        """Take the marker by its head, and put its tip on `end`."""
        rise = 20
        x, y = self.pixel(end)
        self.drag_pixels(self.marker_head(number), (x, y - rise))

    def marker_head(self, number: int) -> Position:
        # Measured in one step, since each frame replaces the markers.
        return self.map.evaluate(
            """(map, index) => {
                const box = map.querySelectorAll(".marker:not(.ghost)")[index].getBoundingClientRect();
                return [box.x + box.width / 2, box.y + box.height / 2];
            }""",
            number - 1,
        )

    def drag_pixels(self, start: Position, end: Position) -> None:
        mouse = self.page.mouse
        mouse.move(*start)
        mouse.down()
        mouse.move(*end, steps=3)
        mouse.up()

    def table(self) -> Locator:
        return self.page.get_by_role("tabpanel").get_by_test_id("stDataFrame").filter(visible=True)

    def cell(self, row: int, column: int) -> Locator:
        """A cell of the table in view, as a screen reader gets it."""
        return self.table().locator("tbody tr").nth(row).locator("td").nth(column)

    def type_in_cell(self, table: Locator, row: int, column: int, text: str, first_id: int = 1) -> None:
        """`first_id` is 0 in a table whose rows have no tick boxes."""
        table.scroll_into_view_if_needed()
        spot = {"x": 20 + 40 * first_id, "y": _ROW_HEIGHT * (row + 1.5)}
        # The table drops a selection that is made before it has noticed the pointer's arrival.
        table.hover(position=spot)
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        table.click(position=spot)
        for step in range(column + 1):
            if step:
                self.page.keyboard.press("ArrowRight")
            expect(table.locator("td[aria-selected=true]")).to_have_id(f"glide-cell-{step + first_id}-{row}")
        self.page.keyboard.press("Enter")
        editor = self.page.locator(".gdg-input")
        editor.fill(text)
        editor.press("Enter")


def _mercator(latitude: float) -> float:
    return math.degrees(math.asinh(math.tan(math.radians(latitude))))
