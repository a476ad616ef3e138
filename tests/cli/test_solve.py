import sys

import numba
import pytest

from starsite.cli import progress
from starsite.resources import DATA

WAN, WAN_VH = DATA / "wan.csv", DATA / "wan_vh.csv"


def test_the_thesis_weights_on_the_grid_give_the_reference_switch(run):
    plan = run("solve", WAN_VH, "--distance", "vh", "--json").json()
    (switch,) = plan["switches"]
    assert (switch["v"], switch["h"]) == pytest.approx((5694.78, 1801.70), abs=0.005)
    assert plan["cost"] == pytest.approx(148_549.45, abs=0.005)


@pytest.mark.parametrize(
    ("file", "position", "cost"),
    [(WAN_VH, (39.1280, -78.0819), 148_864.38), (WAN, (39.1769, -78.4915), 232_763.08)],
    ids=["weights", "tariff"],
)
def test_the_wan_on_the_earth_gives_the_reference_switch(run, file, position, cost):
    plan = run("solve", file, "--json").json()
    (switch,) = plan["switches"]
    assert (switch["lat"], switch["lon"]) == pytest.approx(position, abs=5e-5)
    assert plan["cost"] == pytest.approx(cost, abs=0.005)
    assert (plan["distance"], plan["units"]) == ("geodesic", "mi")
    assert 0.999 * plan["cost"] <= plan["lower_bound"] <= plan["cost"]


def test_a_plane_has_x_and_y_and_no_units(run, site_file):
    plan = run("solve", site_file("x,y,weight\n0,0,3\n4,0,1\n0,3,1\n"), "--json").json()
    assert plan["units"] is None
    assert set(plan["switches"][0]) == {"name", "x", "y", "load", "capacity", "own_cost", "existing"}
    assert plan["links"][1] == pytest.approx(
        {"site": 1, "switch": 0, "role": "primary", "distance": 4, "cost": 4, "latency_ms": None}
    )


def test_only_switches_in_north_america_have_v_and_h(run, site_file):
    plan = run("solve", site_file("lat,lon\n40,-100\n48,2\n"), "-k", 2, "--json").json()
    assert {round(switch["lon"]): "v" in switch for switch in plan["switches"]} == {-100: True, 2: False}


def test_kilometers_change_distances_but_not_dollars(run):
    miles, km = (run("solve", WAN, "--units", units, "--json").json() for units in ("mi", "km"))
    assert km["cost"] == pytest.approx(miles["cost"])
    assert km["links"][0]["distance"] == pytest.approx(1.609344 * miles["links"][0]["distance"])


def test_the_same_seed_gives_the_same_plan(run):
    words = ("solve", WAN, "-k", 3, "--seed", 7, "--no-proof", "--json")
    plan = run(*words).json()
    assert (len(plan["switches"]), plan["lower_bound"], plan["gap"]) == (3, None, None)
    assert run(*words).json() == plan


def test_the_plain_report_gives_the_cost_and_the_place(run):
    outcome = run("solve", WAN)
    assert (outcome.status, outcome.err) == (0, "")
    for fact in ("1 switch for 14 sites", "$232,763.08 a month", "proven", "39.1769", "-78.4915"):
        assert fact in outcome.out


def test_a_warning_about_the_file_reaches_the_plan(run, site_file):
    file = site_file("x,y\n0,0\n1,1\nhere,1\n")
    (warning,) = run("solve", file, "--skip-bad-rows", "--json").json()["warnings"]
    assert "row 4" in warning


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("-k", 15), "14"),
        (("-k", 0), "1 or more"),
        (("-k", "many"), "many"),
        (("--gap", 5), "fraction"),
        (("--time-limit", "nan"), "time limit"),
        (("--distance", "plane"), "x and y"),
    ],
)
def test_a_bad_option_gives_status_2_and_its_cause(run, words, cause):
    outcome = run("solve", WAN, "--json", *words)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


def test_a_terminal_is_told_what_the_first_start_waits_for(monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with progress.progress_line():
        assert "Compiling" not in capsys.readouterr().err
        numba.njit(lambda: 1)()
    assert "Compiling" in capsys.readouterr().err
