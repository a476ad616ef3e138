import numpy as np
import pandas as pd
import pytest

import starsite
from starsite import InputError
from starsite.model.rules.locations import Locations
from starsite.model.sites import Sites
from tests.oracles import miles


def on_earth(positions, **columns):
    return Sites.at(positions, geographic=True, **columns)


@pytest.fixture
def wan():
    return starsite.read_sites("data/wan.csv")


def test_switch_between_two_sides_of_the_antimeridian_stays_there():
    plan = starsite.plan(on_earth([(179, 1), (179, -1), (-177, 1), (-177, -1)]))
    assert plan.network.positions[0] == pytest.approx((-179, 0), abs=1e-7)


def test_ring_around_the_pole_is_served_from_the_pole():
    plan = starsite.plan(on_earth([(lon, 80) for lon in range(-180, 180, 60)]))
    assert plan.switches["lat"][0] == pytest.approx(90)


def test_tables_agree_with_pyproj_and_the_tariff(wan):
    plan = starsite.plan(wan, 3)
    switches, links = plan.switches, plan.links
    lengths = np.array([miles(wan.positions, at) for at in switches[["lon", "lat"]].to_numpy()])
    prices = pd.Series(wan.tiers).map({"ISDN": 1.5, "T1": 7, "T3": 30}) * (1 + wan.redundant)
    assert list(links["switch"]) == list(lengths.argmin(axis=0))
    assert list(links["cost"]) == pytest.approx(list(prices * lengths.min(axis=0)))
    assert plan.cost == pytest.approx(links["cost"].sum())
    assert switches["load"].sum() == pytest.approx(3 * 0.128 + 5 * 1.544 + 6 * 44.736)
    assert switches.crs == links.crs == "EPSG:4326"


def test_kilometres_change_distances_but_not_dollars(wan):
    in_miles, in_km = starsite.plan(wan), starsite.plan(wan, units="km")
    assert in_km.cost == pytest.approx(in_miles.cost)
    assert list(in_km.links["distance"]) == pytest.approx(list(in_miles.links["distance"] * 1.609344))


@pytest.mark.parametrize("distance", ["geodesic", "vh"])
def test_a_switch_for_each_site_costs_nothing(wan, distance):
    plan = starsite.plan(wan, 14, distance=distance)
    assert (plan.cost, plan.gap) == (0, 0)


def test_more_switches_than_sites_are_refused(wan):
    with pytest.raises(InputError, match=r"15 switches are more than 14 sites can use\. Use 14 or fewer"):
        starsite.plan(wan, 15)


def test_a_data_frame_plans_like_a_file():
    plan = starsite.plan(pd.DataFrame({"x": [0, 4, 0], "y": [0, 0, 3], "weight": [2, 1, 1]}))
    assert plan.cost == pytest.approx(7)


def test_existing_switch_keeps_its_name_and_place(wan):
    plan = starsite.plan(wan, 2, existing=Locations.at([(-100, 40)], geographic=True, names=["Old"]))
    assert plan.switches.loc[0, ["name", "lon", "lat"]].tolist() == ["Old", -100, 40]


def test_reports_begin_with_a_quick_plan_and_end_on_the_cold_one(wan):
    reports = []
    warm = starsite.plan(wan, 3, start=starsite.plan(on_earth(wan.positions[:9]), 3), progress=reports.append)
    bounds = [report.plan.lower_bound for report in reports if report.plan and report.plan.lower_bound]
    assert reports[0].plan.cost >= warm.cost * (1 - 1e-9)
    assert bounds == sorted(bounds)
    assert bounds[-1] == warm.lower_bound
    assert np.array_equal(warm.network.positions, starsite.plan(wan, 3).network.positions)


def test_progress_can_end_the_run(wan):
    def stop(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        starsite.plan(wan, 3, progress=stop)


def test_mixed_tiers_and_weights_are_pointed_out():
    plan = starsite.plan(on_earth([(0, 0), (1, 1)], names=["A", "B"], tiers=["T1", ""], weights=[3, 2]))
    assert 'Site 1 ("A"): both a tier and a weight' in plan.warnings[0]
    assert 'Site 2 ("B"): no tier' in plan.warnings[1]
