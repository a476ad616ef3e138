"""Today's network, on a line where every figure can be worked out by hand."""

import pytest

import starsite
from starsite.model.rules.locations import Locations
from starsite.model.sites import Sites

TODAY = Locations.at([(0, 0), (4, 0)], geographic=False, names=["West, KS", "Middle"])


def line(**columns):
    """The best two switches stand on the heavy sites at 0 and 10, at a cost of 2."""
    return Sites.at([(0, 0), (1, 0), (9, 0), (10, 0)], geographic=False, weights=[3, 1, 1, 3], **columns)


def test_today_changes_neither_the_plan_nor_its_cost():
    alone, compared = starsite.plan(line(), 2), starsite.plan(line(), 2, today=TODAY, move_cost=1e9)
    assert alone.today is None
    assert compared.cost == alone.cost == pytest.approx(2)
    assert compared.switches.equals(alone.switches)


@pytest.mark.parametrize(("period", "months"), [("month", 1), ("year", 12)])
def test_the_saving_pays_back_the_links_that_move_and_the_place_that_opens(period, months):
    plan = starsite.plan(line(), 2, today=TODAY, move_cost=8, opening_cost=50, period=period)
    expected = {"cost": 1 + 5 + 18, "saving": 22, "links_moved": 2, "one_time_cost": 66}
    assert plan.today == pytest.approx(expected | {"payback_months": 3 * months})
    assert plan.migration.closed.tolist() == [False, True]


def test_a_column_of_todays_switches_goes_before_the_cheapest():
    plan = starsite.plan(line(served_by=["", "middle", "WEST", ""]), 2, today=TODAY, switch_cost=100)
    assert plan.today["cost"] == pytest.approx(0 + 3 + 9 + 18 + 200)
    assert plan.today["links_moved"] == 3


def test_a_switch_that_is_not_among_todays_is_refused_by_name():
    with pytest.raises(starsite.InputError, match=r'Site 2 .*served by "East", which names none'):
        starsite.plan(line(served_by=["", "East", "", ""]), 2, today=TODAY)


def test_nothing_saved_has_no_payback():
    plan = starsite.plan(line(), 1, today=TODAY, move_cost=1)
    assert (plan.today["saving"], plan.today["payback_months"]) == (pytest.approx(24 - 38), None)


def test_today_is_priced_as_it_stands_and_the_rules_that_it_breaks_are_told():
    plan = starsite.plan(line(), 2, today=TODAY, max_distance=2)
    assert plan.today["cost"] == pytest.approx(24)
    assert "beyond the reach" in plan.migration.breaches[0]


def test_a_backup_link_that_keeps_its_place_has_not_moved():
    sites = line(redundant=[False, False, True, False], served_by=["", "", "West", ""])
    plan = starsite.plan(sites, 2, today=TODAY, dual_home=True)
    assert plan.today["cost"] == pytest.approx(1 + (9 + 5) + 18)
    assert plan.today["links_moved"] == 2
