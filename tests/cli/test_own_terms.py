"""The terminal in the user's money and noun, and against their network of today."""

import io
import re

import pandas as pd
import pytest

import starsite

CUSTOMERS = "name,x,y,weight,load,served by,Owner\nSwitch House,0,0,3,7,Old,Ann\nB,10,0,1,8,Old,Bo\n"
TODAY = "name,x,y\nOld,10,0\n"
FREIGHT = ("--facility", "warehouse", "--rate", 2, "--currency", "EUR", "--period", "year")


@pytest.fixture
def today(tmp_path):
    (tmp_path / "today.csv").write_text(TODAY)
    return tmp_path / "today.csv"


def test_solve_compares_with_today_in_the_users_money_and_noun(run, site_file, today):
    outcome = run("solve", site_file(CUSTOMERS), "--today", today, "--move-cost", 10, *FREIGHT)
    for fact in ("1 warehouse for 2 sites", "Saves €40.00 a year", "2 of 2 links move", "6.0 months"):
        assert fact in outcome.out
    assert not re.search("(?i)switch(?! House)|round trip", outcome.out + outcome.err)


def test_solve_gives_the_longest_round_trip_as_an_estimate(run, site_file):
    outcome = run("solve", site_file("name,lat,lon,weight\nA,0,0,2\nB,0,8.983153,1\n"))  # 1,000 km apart
    assert "Longest round trip: 31.0 ms (an estimate), from B" in outcome.out


def test_sites_shows_loads_and_who_serves_and_names_the_columns_kept(run, site_file):
    lines = run("sites", site_file(CUSTOMERS)).out.splitlines()
    assert 'Kept for the exports: "Owner"' in lines
    assert lines[-1].split()[-2:] == ["8", "Old"]


def test_sweep_writes_the_cheapest_plan_and_a_report_with_the_curve(run, site_file, today, tmp_path):
    words = ("sweep", site_file(CUSTOMERS), "-k", "1..2", "--switch-cost", 25, "--today", today, *FREIGHT)
    outcome = run(*words, "-o", tmp_path / "report.html")
    assert not re.search("(?i)switch", outcome.out + outcome.err)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert 'id="curve"' in page
    assert "Build 1 warehouse to serve 2 sites" in page
    run(*words, "-o", tmp_path / "plan.starsite")
    assert run("solve", tmp_path / "plan.starsite", "--json").json()["cost"] == pytest.approx(25 + 2 * 10)


def test_sweep_refuses_a_target_before_the_work(run, site_file, today, monkeypatch):
    monkeypatch.setattr(starsite, "sweep", pytest.fail)
    outcome = run("sweep", site_file(CUSTOMERS), "-k", "1..2", "--today", today, "-o", today)
    assert outcome.status == 2
    assert today.read_text() == TODAY


def test_today_may_be_a_path_a_table_or_sites(site_file, today):
    sites = starsite.read_sites(site_file(CUSTOMERS))
    for given in (today, str(today), pd.read_csv(io.StringIO(TODAY)), starsite.read_sites(today)):
        assert starsite.plan(sites, today=given).today["saving"] == pytest.approx(20)


def test_a_projects_plan_is_kept_under_another_baseline_and_noun(
    run, site_file, today, tmp_path, monkeypatch
):
    run("solve", site_file(CUSTOMERS), "-o", tmp_path / "plan.starsite")
    monkeypatch.setattr("starsite.api.projects.make_plan", pytest.fail)
    found = run("solve", tmp_path / "plan.starsite", "--today", today, "--facility", "depot", "--json").json()
    assert found["today"]["saving"] == pytest.approx(20)


def test_quotes_are_brought_to_the_period_of_the_options_or_of_the_project(run, site_file, tmp_path):
    quotes, project = tmp_path / "quotes.csv", tmp_path / "plan.starsite"
    quotes.write_text("name,x,y,rent per month\nHere,0,0,100\n")
    direct = run("solve", site_file(CUSTOMERS), *FREIGHT, "--candidates", quotes, "--json").json()
    run("solve", site_file(CUSTOMERS), *FREIGHT, "-o", project)
    stored = starsite.plan(starsite.read_sites(project), candidates=quotes)
    assert direct["breakdown"]["switches"] == stored.breakdown["switches"] == 1200
    assert run("solve", project, "--candidates", quotes, "--json").json()["breakdown"]["switches"] == 1200
    assert "read as for a month" in run("solve", project, "--period", "month").err
