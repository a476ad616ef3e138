import io

import numpy as np
import pytest
from openpyxl import Workbook

from tests.ui.review.reviewing import BOISE, CHICAGO, DENVER, MESSY, PORTLAND_ME, SPRINGFIELD_IL, review_of


def near(*points):
    return pytest.approx(np.array(points), abs=0.1)


def pick(review, row, label):
    question = next(each for each in review.draft.place_questions if row in each.rows)
    review.place(question.subject, next(town for town in question.choices if town.label == label))
    return question.subject


def bad_rows(review):
    return [bad.row for bad in review.draft.bad_rows]


def test_a_clean_file_raises_no_question():
    draft = review_of("name,city,state,tier\nA,Boise,ID,T1\nB,Denver,CO,ds3\n").draft
    assert not (draft.place_questions or draft.tier_questions or draft.column_question or draft.corrections)


def test_one_answer_mends_all_rows_with_the_same_words_and_is_noted():
    review = review_of(MESSY)
    assert bad_rows(review) == [2, 3, 5, 6]
    pick(review, 2, "Chicago, IL")
    pick(review, 5, "Springfield, IL")
    assert bad_rows(review) == [3, 6]  # a placed row is still judged by its tier
    review.map_tier("Fiber", "T3")
    sites = review.draft.sites
    assert sites.positions == near(CHICAGO, SPRINGFIELD_IL, BOISE, SPRINGFIELD_IL, DENVER)
    assert sites.tiers.tolist() == ["T1", "T3", "T3", "T1", "T3"]
    assert {
        "“Chicgo” was placed by hand at Chicago, IL, in row 2.",
        "“Springfield” was placed by hand at Springfield, IL, in rows 3, 5.",
        'The tier "Fiber" was taken as T3 in rows 3, 6.',
    } <= set(sites.reading.warnings)
    assert not sites.reading.skipped


def test_each_kind_of_correction_outlasts_a_choice_of_column_and_can_be_taken_back():
    review = review_of(MESSY)
    town = pick(review, 3, "Springfield, IL")
    review.map_tier("Fiber", "T1")
    review.fix({(2, "city"): "Chicago"})
    review.choose_column("name", "city")
    assert review.draft.sites.names.tolist() == ["Chicago", "Springfield", "Boise", "Springfield", "Denver"]
    assert '"city" in row 2 was changed from "Chicgo" to "Chicago".' in review.draft.sites.reading.warnings
    for subject, bad in (((2, "city"), [2]), (town, [2, 3, 5]), ("Fiber", [2, 3, 5, 6])):
        review.take_back(subject)
        assert bad_rows(review) == bad
    assert not review.draft.corrections


def test_picking_another_town_for_a_doubtful_name_ends_the_doubt():
    review = review_of("name,city\nA,Portland\nB,Boise\nC,Denver\n")
    pick(review, 2, "Portland, ME")
    assert review.draft.sites.positions == near(PORTLAND_ME, BOISE, DENVER)
    assert not review.draft.place_questions
    assert "Portland, OR" not in " ".join(review.draft.sites.reading.warnings)


def test_a_town_picked_for_one_column_does_not_place_the_rows_of_another():
    review = review_of("name,city,depot\nA,Springfield,Denver\nB,Denver,Boise\n")
    review.choose_column("city", "city")
    pick(review, 2, "Springfield, IL")
    review.choose_column("city", "depot")
    assert review.draft.sites.positions == near(DENVER, BOISE)
    review.choose_column("city", "city")
    assert review.draft.sites.positions == near(SPRINGFIELD_IL, DENVER)


@pytest.mark.parametrize(
    "content",
    [
        "name,city\nA,Boise\nB,Qqqqzz\n",
        "name,lat,lon\nA,43.61,-116.2\nB,0,0\n",
        "name,lat,lon\nA,-116.2,43.61\nB,unknown,\n",  # swapped
        "name,lat,Longitude (W)\nA,43.61,116.2\nB,,\n",
    ],
)
@pytest.mark.parametrize("typed", ["39.74, -104.98", "104°59'W 39°44'N", "Denver CO"])
def test_a_typed_place_holds_however_the_file_gives_the_others(content, typed):
    review = review_of(content)
    review.search(3, typed)
    assert review.draft.sites.positions == near(BOISE, DENVER)
    assert [note[:24] for note in review.draft.sites.reading.warnings if "ow 3" in note] == [
        "Row 3 was placed by hand"
    ]


def test_a_typed_position_does_not_sway_the_decimal_mark_of_the_weights():
    review = review_of("name;city;weight\nA;Boise;1.200\nB;Qqqqzz;3.400\n")
    review.search(3, "39.74, -104.98")
    assert review.draft.sites.weights.tolist() == [1200, 3400]


def test_a_position_on_the_plane_is_not_used_once_the_sites_are_on_the_earth():
    review = review_of("name,x,y\nA,500000,0\nB,,\n")
    review.search(3, "12.5, 40")
    assert review.draft.sites.positions.tolist() == [[500000, 0], [12.5, 40]]
    review.choose(crs="EPSG:32631")
    assert bad_rows(review) == [3]


@pytest.mark.parametrize(
    ("typed", "said"), [("Qqqqzz", "not found"), ("95, 10", "-90 to 90"), ("10N 20S", "one of E and W")]
)
def test_a_text_that_is_no_place_changes_nothing_and_says_why(typed, said):
    review = review_of("name,lat,lon\nA,43.61,-116.2\nB,,\n")
    review.search(3, typed)
    assert said in review.searches[3].failure
    assert bad_rows(review) == [3]


def test_hidden_rows_can_be_left_out_and_a_correction_stays_with_its_row():
    book, content = Workbook(), io.BytesIO()
    for row in (("name", "lat", "lon"), ("A", 43.61, -116.2), ("B", 41.85, -87.65), ("C", None, None)):
        book.active.append(row)
    book.active.row_dimensions[3].hidden = True
    book.save(content)
    review = review_of(content.getvalue())
    review.search(4, "Denver CO")
    assert (review.draft.hidden, review.draft.sites.positions) == (1, near(BOISE, CHICAGO, DENVER))
    review.choose(skip_hidden=True)
    assert (review.draft.hidden, review.draft.sites.positions) == (1, near(BOISE, DENVER))


def test_a_placed_row_keeps_its_unit_of_weight_and_is_still_bad_if_that_cannot_be_converted():
    review = review_of("name,city,weight\nA,Boise,500 kg\nB,Qqqqzz,2 t\nC,Qqqqzz,3 kWh\nD,Chicago,1 kg\n")
    review.search(review.draft.place_questions[0].subject, "Denver CO")
    assert (review.draft.sites.weights.tolist(), bad_rows(review)) == ([500, 2000, 1], [4])


@pytest.mark.parametrize(
    ("content", "header"),
    [
        ("name,lat 1,lon 1,lat 2,lon 2\nA,10,10,43.61,-116.2\nB,11,11,39.74,-104.98\n", "lat 2"),
        ("name,from x,from y,to x,to y\nA,1,2,-116.2,43.61\nB,3,4,-104.98,39.74\n", "to x"),
        ("load,Origin ZIP,Destination ZIP\n1,60601,83702\n2,10001,80202\n", "Destination ZIP"),
        ("name,one,other\nA,Chicago,Boise\nB,Seattle,Denver\n", "other"),
        ("city,tier,link type\nBoise,T1,T3\nDenver,T1,ISDN\n", "link type"),
    ],
)
def test_an_answer_settles_each_kind_of_unclear_column(content, header):
    review = review_of(content)
    review.choose_column(review.draft.column_question.roles[header], header)
    assert review.draft.sites.positions == near(BOISE, DENVER)
