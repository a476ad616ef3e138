"""Sites on a line or on the equator, where each rule's answer can be worked out by hand."""

import math
import subprocess
import sys

import geopandas
import pandas as pd
import pytest
import shapely

import starsite
from starsite.resources import DATA

LINE = "name,x,y,weight,redundant\nA,0,0,1,no\nB,10,0,3,yes\nC,90,0,1,no\n"
EQUATOR = "name,lat,lon,tier\nA,0,0,T3\nB,0,2,T1\n"
DEGREE = 6378.137 * math.pi / 180  # km along the equator


@pytest.fixture
def side_file(tmp_path):
    def write(content, name="side.csv"):
        (tmp_path / name).write_text(content, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("words", "cost", "rules"),
    [
        ("", 90, {}),
        ("--circuity 1.5", 135, {"circuity": 1.5}),
        ("--max-distance 50", 40 + 6 * 30 + 50, {"max_distance": 50}),
        ("-k 2 --capacity 3", 90, {"capacity": 3}),
        ("-k auto --switch-cost 20", 10 + 40, {"switch_cost": 20, "auto": True}),
        ("--load-cost 2", 90 + 2 * 5, {"load_cost": 2}),
        ("-k 2 --dual-home --min-separation 4", 10 + 3 * 4 + 76, {"dual_home": True, "min_separation": 4}),
        ("-k 2 --backbone 0.25 --backbone-shape ring", 10 + 40, {"backbone": 0.25, "backbone_shape": "ring"}),
    ],
)
def test_each_rule_gives_its_cost_and_is_listed(run, site_file, words, cost, rules):
    plan = run("solve", site_file(LINE), "--json", "--no-proof", *words.split()).json()
    assert (plan["cost"], plan["rules"]) == (pytest.approx(cost, rel=1e-5), rules)
    assert sum(plan["breakdown"].values()) == pytest.approx(plan["cost"])


def test_existing_switches_alone_are_priced_unless_more_are_asked_for(run, site_file, side_file):
    words = ("solve", site_file(LINE), "--existing", side_file("name,x,y\nP,0,0\nQ,100,0"), "--json")
    alone, more = run(*words).json(), run(*words, "-k", 3).json()
    assert (alone["cost"], more["cost"]) == pytest.approx((70, 10))
    assert "ask for 3 switches" in alone["warnings"][-1] and not more["warnings"]
    assert [switch["existing"] for switch in more["switches"]] == [True, True, False]


def test_python_takes_paths_frames_and_sites_for_the_same_keywords(site_file, side_file):
    sites, path = starsite.read_sites(site_file(LINE)), side_file("name,x,y\nP,20,0\nQ,50,0")
    frame = geopandas.GeoDataFrame(geometry=shapely.points([(20, 0), (50, 0)]))
    for source in (path, str(path), pd.read_csv(path), frame, starsite.read_sites(path)):
        assert starsite.plan(sites, candidates=source).cost == pytest.approx(20 + 60 + 70)
    zone = geopandas.GeoDataFrame(geometry=[shapely.box(15, -5, 25, 5)])
    assert starsite.plan(sites, candidates=path, avoid=zone).cost == pytest.approx(50 + 240 + 40)


def test_a_tariff_brings_its_tiers_bands_and_units(run, site_file, side_file):
    sites = site_file("lat,lon,tier,circuits\n0,0,Fiber,2\n0,2,Fiber,1\n")
    tariff = side_file("tier,from,price per km,fixed,bandwidth\nFiber,0,3,500,100\nFiber,100,2,,")
    plan = run("solve", sites, "--tariff", tariff, "--json").json()
    assert plan["cost"] == pytest.approx(3 * 500 + 300 + 2 * (2 * DEGREE - 100))
    assert plan["switches"][0]["load"] == 300


def test_billed_miles_are_rounded_up_from_a_switch_given_by_v_and_h(run, site_file, side_file):
    sites, hub = site_file("name,v,h\nA,5030,3040\nB,5000,3100\n"), side_file("name,v,h\nHub,5000,3000")
    plan = run("solve", sites, "--existing", hub, "--billed-miles", "--json").json()
    assert [link["distance"] for link in plan["links"]] == [16, 32]  # 50 and 100, over the root of 10


def test_other_units_leave_a_projects_rules_as_long_and_as_dear(run, site_file, tmp_path):
    project, words = tmp_path / "p.starsite", ("--json", "--no-proof")
    rules = ("--max-distance", 150, "--backbone", 2, "--switch-cost", 100, "--units", "km")
    made = run("solve", site_file(EQUATOR), *rules, *words, "-o", project).json()
    assert made["cost"] == pytest.approx(100 + (7 * 150 + 30 * (2 * DEGREE - 150)) / 1.609344)
    miles = run("solve", project, "--units", "mi", *words).json()
    assert miles["cost"] == pytest.approx(made["cost"])
    assert [miles["rules"][key] for key in ("max_distance", "backbone", "switch_cost")] == pytest.approx(
        [150 / 1.609344, 2 * 1.609344, 100]
    )
    longer = run("solve", project, "--units", "mi", "--max-distance", 150, *words).json()
    assert longer["cost"] == pytest.approx(100 + 7 * 2 * DEGREE / 1.609344)


def test_the_report_shows_what_the_rules_add(run, site_file, side_file):
    hubs = side_file("name,x,y,capacity\nP,0,0,7\nQ,100,0,")
    rules = ("--existing", hubs, "--dual-home", "--backbone", 2, "--switch-cost", 5)
    report = " ".join(run("solve", site_file(LINE), *rules).out.split())
    for fact in (
        "access 310.00, backbone 200.00, switches 10.00",
        "100.0% within 10 units",
        "Rules: existing switches (2); dual homing; 5 for each switch; a backbone at 2 per unit",
        "P 0 0 yes 2 0 4.00 7.00",
        "Q 100 0 yes 2 1 4.00",
    ):
        assert fact in report
    assert "P to Q 100.00 200.00" in report or "Q to P 100.00 200.00" in report


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("-k auto", "give a switch cost"),
        ("--capacity 10", "impossible"),
        ("--capacity -1", "capacity"),
        ("--max-distance nan", "longest link"),
        ("--min-separation 5", "dual homing"),
        ("--billed-miles", "vh distance"),
        ("--existing nowhere.csv", "nowhere.csv cannot be opened"),
        ("--existing office.csv", "both be on the Earth"),
        ("--existing carrier_hotels.csv -k 2", "12 or more"),
        ("--candidates banded_tariff.csv", "banded_tariff.csv"),
        ("--avoid wan.csv", "wan.csv holds no shapes"),
        ("--tariff wan.csv", "wan.csv is not a tariff"),
    ],
)
def test_a_bad_rule_gives_status_2_and_its_cause(run, monkeypatch, words, cause):
    monkeypatch.chdir(DATA)
    outcome = run("solve", "wan.csv", *words.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


@pytest.mark.slow
def test_a_plain_solve_loads_none_of_the_libraries_that_only_rules_and_maps_need():
    script = "import sys; from starsite.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    printed = subprocess.check_output([sys.executable, "-c", script, "solve", DATA / "wan.csv"], text=True)
    assert "$232,763.08" in printed
    assert not {"shapely", "geopandas", "scipy.optimize"} & {*printed.split()}


def test_a_gap_that_a_relaxed_rule_widens_says_so(run, tmp_path):
    (sites := tmp_path / "site.csv").write_text("x,y,redundant\n0,0,yes\n1,0,yes\n")
    printed = run("solve", sites, "-k", 2, "--dual-home", "--min-separation", 50).out
    assert "of the best possible; the gap may be the cost of the separation, and no saving" in printed
