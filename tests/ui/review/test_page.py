import io

import numpy as np
import pytest

from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.ui.review.state import receive_file
from starsite.ui.state.workspace import Study, Workspace
from tests.ui.driving import Page
from tests.ui.review.reviewing import BOISE, CHICAGO, DENVER, MESSY, SPRINGFIELD_IL


def page_of(text):
    workspace = Workspace(Study("Empty", Scenario(Sites.at([], geographic=True))))
    upload = io.BytesIO(text.encode())
    upload.name = "rows.csv"
    receive_file(workspace, upload)
    return Page(workspace, script="app.py")


def enter(page, kind, label, value):
    page.widget(kind, label).set_value(value)
    page.run()


def expect_positions(page, *points):
    assert page.workspace.review.draft.sites.positions == pytest.approx(np.array(points), abs=0.1)


@pytest.mark.slow
def test_a_search_offers_namesakes_and_the_latest_correction_is_the_first_to_take_back():
    page = page_of(MESSY)
    enter(page, "selectbox", "Tier for row 3", "")
    enter(page, "text_input", "Place for row 2", "Springfield")
    found = next(town for town in page.widget("selectbox", "Town for row 2").options if ", IL" in town)
    enter(page, "selectbox", "Town for row 2", found)
    expect_positions(page, SPRINGFIELD_IL, BOISE, DENVER)
    page.press("Take back")
    expect_positions(page, BOISE, DENVER)
    assert page.workspace.review.draft.sites.tiers.tolist() == ["T3", ""]


def test_a_good_row_can_be_given_another_place():
    page = page_of("name,lat,lon\nA,43.61,-116.2\nB,39.74,-104.98\n")
    assert not page.app.warning
    enter(page, "number_input", "Row of the file", 3)
    enter(page, "text_input", "Place for", "Chicago IL")
    expect_positions(page, BOISE, CHICAGO)


def test_hundreds_of_bad_rows_are_asked_about_five_at_a_time():
    page = page_of("name,lat,lon\nA,43.61,-116.2\n" + "".join(f"S{number},,\n" for number in range(400)))
    assert "400 places to settle" in page.words
    assert sum(box.label.startswith("Place for") for box in page.app.text_input) == 5


def test_an_unclear_column_is_asked_for_and_the_answer_settles_it():
    page = page_of("Load,From City,From State,To City,To State\n1,Reno,NV,Boise,ID\n2,Provo,UT,Denver,CO\n")
    assert "Which column gives each site's place?" in page.words
    page.press("To City")
    expect_positions(page, BOISE, DENVER)
    enter(page, "selectbox", "City", "From City")
    assert page.widget("selectbox", "State").value == "From State"
