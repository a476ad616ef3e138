import pytest

from starsite.model.errors import InputError
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.ui.review.state import with_more_sites
from tests.ui.review.reviewing import review_of


def test_giving_latitude_the_other_column_swaps_the_two():
    review = review_of("name,lat,lon\nA,10,20\n")
    review.choose_column("lat", "lon")
    assert review.draft.sites.positions.tolist() == [[10, 20]]


def test_the_town_can_be_the_name_as_well():
    review = review_of("name,city,state\nHQ,Boise,ID\n")
    review.choose_column("name", "city")
    assert review.draft.sites.names.tolist() == ["Boise"]


@pytest.mark.slow
def test_a_coordinate_system_puts_x_and_y_on_the_earth_and_a_wrong_one_can_be_taken_back():
    review = review_of("name,x,y\nA,500000,0\n")
    review.choose(crs="EPSG:32631")  # this UTM zone's origin is 3° E on the equator
    assert review.draft.sites.positions[0] == pytest.approx([3, 0])
    review.choose(crs="nonsense")
    assert "nonsense" in (review.refusal or review.draft.problem)
    review.choose(crs=None)
    assert not review.draft.sites.geographic


def test_added_sites_follow_the_present_ones_and_their_economies_of_scale():
    present = Scenario(Sites.at([(0, 0)], geographic=False, weights=[3], flow_exponent=0.5), switches=2)
    joined = with_more_sites(present, review_of("x,y,weight\n1,2,16\n").draft.sites)
    assert (joined.sites.volumes.tolist(), joined.switches) == ([9, 16], 2)
    with pytest.raises(InputError, match="cannot be joined"):
        with_more_sites(present, review_of("lat,lon\n1,2\n").draft.sites)
