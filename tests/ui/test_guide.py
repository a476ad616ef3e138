"""The guide's three walk-throughs, carried out in the app. What the app shows must be in the guide's text."""

import re

import pytest
from pyproj import Geod

from starsite.resources import DATA
from starsite.ui.map.events import apply_event
from starsite.ui.map.plan_map import banner
from starsite.ui.widgets import opening
from tests.paths import ROOT
from tests.ui.driving import COUNTS, Page, sections, settled

GUIDE = (ROOT / "docs" / "guide.md").read_text(encoding="utf-8")
METERS_PER_MILE = 1609.344


def walk_through(heading):
    return " ".join(GUIDE.split(f"## {heading}\n")[1].split("\n## ")[0].split())


@pytest.fixture
def page():
    return Page(settled(opening.first_workspace()), script="app.py")


def enter(page, kind, label, value):
    page.widget(kind, label).set_value(value)
    return page.run()


def cost(page):
    return re.search(r'data-figure="cost".*?<b>(.*?)</b>', page.words)[1]


def test_clicking_a_network_together(page):
    text = walk_through("Click a network together")
    assert f"costs {cost(page)} a month" in GUIDE
    page.press("Start empty")
    for city in re.findall("`(.*?)`", text):
        enter(page, "text_input", "Add a city", city)
    plan = page.workspace.current_plan()
    assert f"cost {cost(page)} a month, with the switch near {plan.network.names[0]}." in text
    # The switch of four equal sites is where the diagonals cross.
    denver, chicago, dallas, atlanta = plan.scenario.sites.positions
    meters = sum(Geod(ellps="WGS84").inv(*a, *b)[2] for a, b in ((denver, atlanta), (chicago, dallas)))
    assert plan.cost == pytest.approx(7 * meters / METERS_PER_MILE)
    assert f"falls to {cost(enter(page, 'number_input', 'Switches', 2))}." in text


def test_three_data_centers_with_dual_homing(page):
    text, workspace = walk_through("Site three data centers with dual homing"), page.workspace
    name = re.search(r"\(\.\./data/(.*?)\)", text)[1]
    enter(page, "file_uploader", "Sites", (name, (DATA / name).read_bytes(), "text/csv"))
    page.press("Use these sites")
    assert f"its {len(workspace.scenario.sites)} cities" in text
    enter(page, "number_input", "Switches", 3)
    assert f"gives {cost(page.press('T1'))} a month" in text
    enter(page, "toggle", "Dual homing", True)
    assert banner(workspace)[1] == [("all-redundant", "Make all redundant")]
    page.press("Make all sites redundant")
    towns = "{}; {}; and {}".format(*workspace.current_plan().network.names)
    assert f"costs {cost(page)}, with data centers near {towns}." in text
    assert banner(workspace) == (None, [])

    assert f"They cost {cost(enter(page, 'number_input', 'Switches', 4))} but" in text
    [(event, label)] = banner(workspace)[1]
    apply_event(workspace, {"type": event})
    # Under a separation, the last few dollars vary with the seed and with SciPy's version.
    dollars = int(re.sub(r"\D", "", cost(page.run())))
    assert f"**{label}**, which costs about ${round(dollars, -2):,}." in text
    assert banner(workspace) == (None, [])


def test_deciding_how_many_hubs(page):
    text, workspace = walk_through("Decide how many hubs"), page.workspace
    enter(page, "selectbox", "Sample", "US cities")
    studies = Page(workspace, COUNTS)
    assert re.search("finds that (.*?) The table", text)[1] in studies.words
    table = studies.table("Note").set_index("Switches")
    within = re.search(r"\| (Load within .*?) \|", text)[1]
    rows = re.findall(r"\| (\d+) \| ([\d.]+) mi \| ([\d.]+%) \|", text)
    assert rows
    for count, average, share in rows:
        row = table.loc[int(count)]
        assert (f"{row['Average distance']:.4g}", f"{row[within]:.1%}") == (average, share)
    enter(studies, "selectbox", "Plan to adopt", int(re.search(r"Choose (\d+) switches", text)[1]))
    assert studies.press("Adopt").widget("download_button", "Download the report")
    assert f"comes to {cost(page.run())} weight-miles" in text
    assert all(share in sections(workspace)["number"] for _, _, share in rows)
