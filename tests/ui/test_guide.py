"""The guide's two walk-throughs, carried out in the app. What the app shows must be in the guide's text."""

import re

import pytest

from starsite.resources import DATA
from starsite.ui.widgets import opening
from tests.paths import ROOT
from tests.ui.driving import COUNTS, Page, sections, settled

GUIDE = (ROOT / "docs" / "guide.md").read_text(encoding="utf-8")


def walk_through(heading):
    return " ".join(GUIDE.split(f"## {heading}\n")[1].split("\n## ")[0].split())


@pytest.fixture
def page():
    return Page(settled(opening.first_workspace()), script="app.py")


def enter(page, kind, label, value):
    page.widget(kind, label).set_value(value)
    return page.run()


def figure(page, name="cost"):
    return re.search(rf'data-figure="{name}".*?<b>(.*?)</b>', page.words)[1]


def upload(page, text):
    name = re.search(r"\(\.\./data/(.*?)\)", text)[1]
    enter(page, "file_uploader", "Sites", (name, (DATA / name).read_bytes(), "text/csv"))
    assert f"lists {len(page.workspace.review.draft.sites)} " in text


def put_numbers(page, text):
    for number, label in re.findall(r"(\d[\d.]*) in \*\*(.*?)\*\*", text):
        enter(page, "number_input", label, float(number))


def steps(text):
    return re.split(r" \d\. ", text)


@pytest.mark.slow
def test_moving_to_three_data_centers(page):
    text, workspace = walk_through("Move to three data centers"), page.workspace
    assert f"costs {figure(page)} a month" in GUIDE
    upload(page, text)
    for tier, flat, per_mile in re.findall(r"\| ([\w ]+) \| (\d+) \| ([\d.]+) \|", text):
        page.widget("number_input", f"{tier}, $ a month").set_value(float(flat))
        page.widget("number_input", f"{tier}, $ per mi").set_value(float(per_mile))
    towns = page.widget("selectbox", "Town for “Newark").options
    enter(page, "selectbox", "Town for “Newark", next(town for town in towns if "Newark, NJ" in town))
    page.press("Use these sites")
    enter(page, "number_input", "Data centers", 3)
    cost, today, saving = (figure(page, name) for name in ("cost", "saving", "today-saving"))
    assert f"costs {cost} a month against {today} today, which saves {saving} a month." in text
    put_numbers(page, text)
    assert (
        f"costs {figure(page, 'today-once')} once, and pays back in {figure(page, 'today-payback')}." in text
    )
    enter(page, "toggle", "Only in data-center markets", True)
    towns = "{}; {}; and {}".format(*workspace.current_plan().network.names)
    assert f"costs {figure(page)} a month, in {towns}." in text
    assert figure(page, "today-payback") in sections(workspace)["today"]


@pytest.mark.slow
def test_deciding_how_many_warehouses(page):
    text, workspace = walk_through("Decide how many warehouses"), page.workspace
    upload(page, text)
    put_numbers(page, steps(text)[1])
    enter(page, "selectbox", "Load", "pallets").press("Use these sites")
    studies = Page(workspace, COUNTS)
    put_numbers(studies, steps(text)[2])
    table = studies.table("Note").set_index("Warehouses")["Yearly cost"]
    rows = re.findall(r"\| (\d+) \| (€[\d,]+) \|", text)
    assert rows
    assert rows == [(count, f"€{table[int(count)]:,.0f}") for count, _ in rows]
    assert f"Choose {table.idxmin()} warehouses" in text
    enter(studies, "selectbox", "Plan to adopt", int(table.idxmin()))
    assert studies.press("Adopt").widget("download_button", "Download the report")
    assert f"costs {figure(page.run())} a year" in text
    assert all(cost in sections(workspace)["number"] for _, cost in rows)
