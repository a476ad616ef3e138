"""The report in the user's money and noun, and against their network of today."""

import re

import numpy as np
import pytest

import starsite
from starsite.model.results.studies import ComparedPlans
from starsite.model.rules.locations import Locations, Zone
from starsite.model.sites import Sites
from starsite.planning.studies.comparison import compare
from starsite.report.evidence import Evidence
from tests.report.reading import column, numbers, on_a_line, path_points, report, words


def at(*xs, **columns):
    return Locations.at([(x, 0) for x in xs], geographic=False, **columns)


@pytest.fixture(scope="module")
def moving():
    """West stays and serves A and B. C moves from 90 away to a new switch, which saves 2 × 90 × €0.50."""
    sites = on_a_line(0, 4, 100, names=["A", "B", "C"], weights=[3, 1, 2], extra={"ID": ["007", "8", "<u>"]})
    today = at(0, 10, names=["West", "<u>East"])
    terms = {"rate": 0.5, "currency": "EUR", "move_cost": 70, "opening_cost": 200, "max_distance": 20}
    return starsite.plan(sites, 2, today=today, candidates=at(0, 50, 100, 5000), **terms)


def test_it_opens_with_the_saving_and_the_payback(moving):
    page = report(moving)
    lead = words(page, ".lead")
    for fact in ("€90.00 a month", "€1,080 a year", "1 of 3 links moves", "€270", "3.0 months"):
        assert fact in lead
    assert words(page, "h1") == "Build 1 new switch to serve 3 sites"
    assert numbers(page, "saving", "Total cost a year") == [12 * 92, 12 * 2]
    assert column(page, "switches-today", "In this plan") == ["Stays", "Closes"]
    assert "beyond the reach of 20 units" in words(page, "#today")
    assert "EUR" in words(page, "#assumptions")
    assert "rate is €0.50" in words(page, "#assumptions")


def test_the_links_that_move_are_listed_with_their_ids_as_text(moving):
    page = report(moving)
    heads = ("Site", "ID", "From", "Cost today", "Cost after")
    assert [column(page, "moved", head) for head in heads] == [
        ["C"],
        ["<u>"],
        ["<u>East"],
        ["€90.00"],
        ["€0.00"],
    ]
    assert column(page, "links", "ID") == ["007", "8", "<u>"]
    assert not page.select("u")


def test_the_map_draws_the_reach_to_scale_with_the_candidates_and_todays_switches(moving):
    page = report(moving)
    west, east = (float(mark["cx"]) for mark in page.select("#map circle.mark"))
    ring = np.vstack(path_points(page, ".reach")[:1])
    assert np.abs(ring[:, 0] - west).max() == pytest.approx(abs(east - west) / 5, abs=0.5)
    assert page.select_one("#map .candidate")["d"].count("M") == 3
    assert page.select_one("#map .today")["d"].count("M") == 2
    for key in ("Switch today", "Candidate", "Reach of 20 units", "3 of the 4 places"):
        assert key in words(page, "figcaption")


def test_the_two_plans_that_were_compared_are_shown(moving):
    other = starsite.plan(moving.scenario, 3)
    compared = ComparedPlans("<u>Three", other, "Two", moving, compare(other, moving))
    page = report(moving, evidence=Evidence(compared=compared))
    assert column(page, "compared-plans", "Plan") == ["<u>Three", "Two"]
    assert column(page, "compared-plans", "Switches") == ["3", "2"]


@pytest.mark.slow
def test_a_round_trip_is_an_estimate_and_only_for_a_network():
    sites = Sites.at([(0, 0), (8.983153, 0)], geographic=True, weights=[2, 1])  # 1,000 km apart
    here = Locations.at([(0, 0)], geographic=True)
    page = report(starsite.plan(sites, existing=here, max_latency=32))
    assert numbers(page, "links", "Round trip ms, estimated") == [13, 31]
    assert "13 ms, and 18 ms for each 1,000 km" in words(page, "#assumptions")
    assert "Latency limit of 32 ms" in words(page, ".legend")
    assert "Average distance 207.1 mi" in words(page, ".figures")
    freight = words(report(starsite.plan(sites, existing=here, facility="depot")), "body").lower()
    assert not re.search("round trip|tier|tariff", freight)


def test_link_types_without_a_price_are_flagged_and_no_price_is_shown():
    page = report(starsite.plan(on_a_line(0, 5, tiers=["T1", "10GbE"])))
    assert "no price for 10GbE" in words(page, ".caution")
    assert "$" not in words(page, "body")


def test_a_warehouse_report_says_switch_only_in_the_users_own_text():
    names = ["Switch House", "B", "C", "D"]
    sites = on_a_line(0, 4, 100, 90, names=names, redundant=[True, False, False, False])
    terms = {"dual_home": True, "backbone": 1, "switch_cost": 7, "capacity": 9, "opening_cost": 5, "rate": 1}
    zone = Zone("Lake", (np.array([(0, 1), (1, 1), (1, 2)]),))
    today = at(50, names=["Old"])
    swept = starsite.sweep(sites, [1, 2, 3], facility="warehouse", today=today, avoid=[zone], **terms)
    plan, other = swept.plans
    compared = ComparedPlans("One", plan, "Other", other, compare(plan, other))
    page = report(
        plan, evidence=Evidence(swept, demand=starsite.vary_demand(plan, 0.1, 2), compared=compared)
    )
    text = " ".join([words(page, "body"), *(each["aria-label"] for each in page.select("[aria-label]"))])
    assert "Switch House" in text
    assert re.findall(r"(?i).{0,40}switch(?! House).{0,40}", text) == []


def test_the_reach_is_one_whole_circle_across_the_antimeridian():
    sites = Sites.at([(175, -17), (-175, -17), (180, -22), (180, -12)], geographic=True)
    hub = Locations.at([(180, -17)], geographic=True)
    page = report(starsite.plan(sites, existing=hub, units="km", max_distance=600))
    mark = page.select_one("#map rect.mark")
    offsets = np.vstack(path_points(page, ".reach")) - (float(mark["x"]) + 9, float(mark["y"]) + 9)
    radii = np.hypot(*offsets.T)
    assert radii == pytest.approx(radii.mean(), rel=0.01)
    assert np.ptp(offsets, axis=0) == pytest.approx(2 * radii.mean(), rel=0.01)
