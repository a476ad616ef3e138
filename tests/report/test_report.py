import io
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from bs4 import BeautifulSoup
from pyproj import Geod

import starsite
from starsite.cli import main
from starsite.model.costs.tariff import Tariff, Tier
from starsite.model.rules.locations import Locations, Zone
from starsite.model.sites import Sites
from starsite.resources import DATA
from tests.report.reading import column, numbers, on_a_line, path_points, report, words

AWKWARD = ("<script>alert(1)</script>", '"><img src=x>', "</text></svg>&amp;", "{{ 7 * 7 }}", "北京 🙂")


def pinned(sites, positions, **options):
    """A plan that needs no search."""
    return starsite.plan(sites, existing=Locations.at(positions, geographic=sites.geographic), **options)


@pytest.fixture(scope="module")
def wan():
    return starsite.plan(starsite.read_sites(DATA / "wan.csv"), 2)


@pytest.fixture(scope="module")
def page(wan):
    return report(wan)


@pytest.mark.slow
def test_the_recommendation_names_the_towns_and_the_cost_by_month_and_year(wan, page):
    lead = words(page, ".lead")
    assert all(name.lower() in lead.lower() for name in wan.network.names)
    assert f"${wan.cost:,.0f} a month, or ${12 * wan.cost:,.0f} a year" in lead


def test_the_tables_agree_with_the_plan(wan, page):
    for table in ("by-switch", "by-tier", "links"):
        assert sum(numbers(page, table, "Cost")) == pytest.approx(wan.cost, abs=7)
    assert column(page, "links", "Site") == wan.scenario.sites.names.tolist()
    assert numbers(page, "links", "Length") == pytest.approx(wan.network.links.distance, abs=0.5)
    assert numbers(page, "switches", "Latitude") == pytest.approx(wan.network.positions[:, 1], abs=1e-4)
    assert numbers(page, "by-distance", "Share")[-1] == 100
    assert min(numbers(page, "cities", "Extra there")) >= 0


def test_the_bound_is_never_rounded_up(wan):
    assert "costs less than $1,000 a month" in words(report(replace(wan, lower_bound=1000.9)), "#proof")


def test_it_refers_to_nothing_outside_itself(page):
    assert not page.select("script, link, img, image, iframe, object, embed, [href], [src]")
    assert set(re.findall(r"url\((.*?)\)", str(page))) == {"#hatch"}
    assert not re.search(r"@import|https?:", str(page))


def test_users_text_stays_text():
    tier = "<u>tier"
    sites = on_a_line(0, 10, 20, 30, 40, names=AWKWARD, tiers=[tier] * 5)
    existing = Locations.at([(5, 9)], geographic=False, names=["<u>old\0\ud800"])
    zone = Zone("<u>zone", (np.array([(0, 1), (1, 1), (1, 2)]),))
    plan = starsite.plan(sites, existing=existing, avoid=[zone], tariff=Tariff((Tier(tier, 1, 1),)))
    page = report(replace(plan, warnings=("<u>warning",)), "</title><u>title")
    assert not page.select("script, img, u")
    assert column(page, "links", "Site") == list(AWKWARD)
    assert {label.text for label in page.select("#map .site-name")} == set(AWKWARD)
    for text in ("tier", "old\ufffd\ufffd", "zone", "warning", "title"):
        assert f"<u>{text}" in words(page, "body")


def test_failures_match_hand_arithmetic():
    page = report(pinned(on_a_line(0, 1, 10, weights=[1, 2, 5]), [(0, 0), (10, 0)]))
    assert numbers(page, "failures", "Sites cut off") == [2, 1]
    assert numbers(page, "failures", "Load cut off") == [3, 5]
    assert numbers(page, "failures", "Extra") == [10 + 2 * (9 - 1), 5 * 10]
    assert "if switch 2 fails: it cuts off 1 site and 62.5% of the load" in words(page, "#outages")
    assert words(page, "h1") == "Serve 3 sites from 2 existing switches"
    assert "$" not in words(page, "body")
    assert "a year" not in words(page, "body")


def test_rules_show_in_the_costs_the_map_and_the_proof():
    sites = on_a_line(0, 100, redundant=[True, True])
    plan = starsite.plan(sites, 2, dual_home=True, min_separation=50, backbone=1, switch_cost=7)
    page = report(plan)
    assert numbers(page, "by-part", "Cost") == pytest.approx([200, 50, 14], abs=0.1)
    assert "does not fully count the separation and the backbone." in words(page, "#proof")
    assert "No single failure cuts off any site" in words(page, "#outages")
    assert column(page, "links", "Role") == ["Primary", "Backup"] * 2
    assert page.select("#map .backup")
    assert page.select("#map .trunk")


def test_minimax_gives_the_dearest_link_and_no_yearly_cost():
    page = report(starsite.plan(on_a_line(0, 2, 10, tiers=["T1"] * 3), minimax=True))
    assert "dearest link cheap, and it comes to $35.00 a month" in words(page, ".lead")
    assert numbers(page, "by-switch", "Dearest link") == [35]
    assert "a year" not in words(page, "body")


@pytest.mark.parametrize(
    ("options", "reason"), [({"proof": False}, "turned off"), ({"power": 2}, "several switches with power")]
)
def test_a_missing_proof_is_explained(options, reason):
    page = report(starsite.plan(on_a_line(0, 1, 5, 9, 10), 2, **options))
    assert reason in words(page, "#proof")
    assert "proven" not in words(page, "body").lower()


@pytest.mark.parametrize("geographic", [True, False])
@pytest.mark.parametrize("positions", [[(0, 90)], [(5, 5), (5, 5)], [(0, 0), (180, 0)]])
@pytest.mark.slow
def test_a_plan_that_costs_nothing_has_no_stray_numbers(positions, geographic):
    page = report(starsite.plan(Sites.at(positions, geographic=geographic, weights=[0] * len(positions))))
    assert "comes to 0 weight-" in words(page, ".lead")
    assert not re.search(r"\b(nan|inf)\b", str(page))


def test_skipped_rows_are_flagged_on_the_first_page_and_listed():
    sites = starsite.read_sites(io.BytesIO(b"name,x,y\nA,0,0\nB,oops,1\nC,3,4\n"), skip_bad_rows=True)
    page = report(starsite.plan(sites))
    assert "skipped row" in words(page, ".caution")
    assert column(page, "skipped", "Row") == ["3"]


def test_a_large_plan_is_cut_down_and_says_so():
    sites = Sites.at(np.random.default_rng(0).uniform(0, 100, (100_000, 2)), geographic=False)
    plan = pinned(sites, [(x, 50) for x in range(0, 100, 3)])
    page = report(plan)
    assert len(page.encode()) < 1_000_000
    assert "only 12,000 of the 100,000 sites and 1,000 of the 100,000 links" in words(page, "figcaption")
    assert "Of 100,000 links, this table has only the 500 dearest" in words(page, "#tables")
    assert numbers(page, "links", "Cost") == pytest.approx(
        np.sort(plan.network.links.cost)[:-501:-1], abs=0.06
    )
    assert f"{plan.cost:,.0f}" in words(page, "#links tfoot")
    assert "too large" in words(page, "#outages")


@pytest.mark.parametrize(
    ("site", "switch"),
    [
        ((178.4, -18.1), (-171.8, -13.8)),  # across the antimeridian
        ((15.6, 78.2), (-156.8, 71.3)),  # over the North Pole
        ((166.7, -77.8), (-68.1, -67.6)),  # past the South Pole
        ((2.30, 48.85), (2.36, 48.87)),  # within Paris
    ],
)
@pytest.mark.slow
def test_a_link_measured_with_the_scale_bar_has_its_true_length(site, switch):
    page = report(pinned(Sites.at([site], geographic=True), [switch], units="km"))
    (link,) = path_points(page, ".link")
    bar = float(re.search(r"h([\d.]+)", page.select_one("#scale")["d"])[1])
    per_pixel = float(words(page, "#scale-text").removesuffix(" km").replace(",", "")) / bar
    drawn = np.hypot(*np.diff(link, axis=0).T).sum() * per_pixel
    assert drawn == pytest.approx(Geod(ellps="WGS84").inv(*site, *switch)[2] / 1000, rel=0.005)


def winding(rings, point):
    angles = (np.angle(np.append(ring, ring[:1], axis=0) @ (1, 1j) - complex(*point)) for ring in rings)
    return round(sum(np.unwrap(each)[-1] - each[0] for each in angles) / (2 * np.pi))


@pytest.mark.parametrize(
    ("land", "sea"),
    [
        ([(-179.5, 67.5), (175, 67), (-155, 65)], [(180, 58)]),
        ([(-40, 75), (100, 70)], [(0, 90), (180, 80)]),
        ([(0, -89), (120, -75)], [(-150, -60), (0, -60)]),
        ([(-100, 40), (20, 10), (135, -25), (-55, -10), (90, 50)], [(-170, 0), (175, 30), (-30, 30)]),
    ],
)
@pytest.mark.slow
def test_land_is_drawn_under_places_on_land_and_not_at_sea(land, sea):
    page = report(pinned(Sites.at(land, geographic=True), land + sea))
    rings = path_points(page, ".land")
    badges = [(float(mark["x"]) + 9, float(mark["y"]) + 9) for mark in page.select("#map rect.mark")]
    assert [winding(rings, badge) != 0 for badge in badges] == [True] * len(land) + [False] * len(sea)


def test_names_on_the_map_do_not_collide():
    sites = Sites.at(np.random.default_rng(1).normal(0, 1, (60, 2)) ** 3, geographic=False)
    labels = report(pinned(sites, [(0, 0), (0, 0), (1, 1)])).select("#map text[textlength]")
    x, y, width, size = np.array(
        [[float(label[key]) for key in ("x", "y", "textlength", "font-size")] for label in labels]
    ).T
    before = (x + width <= x[:, None]) | (y <= (y - 0.8 * size)[:, None])
    assert len(labels) > 20
    assert (before | before.T | np.eye(len(labels), dtype=bool)).all()


def test_the_command_line_writes_it(tmp_path):
    main(["solve", str(DATA / "wan_vh.csv"), "--distance", "vh", "-o", str(tmp_path / "report.html")])
    page = BeautifulSoup((tmp_path / "report.html").read_bytes(), "html.parser")
    assert "wan_vh.csv" in words(page, "header")
    assert "V&H grid" in words(page, "#assumptions")
    assert "only one switch" in words(page, "#outages")


@pytest.mark.slow
def test_the_command_line_starts_without_it():
    code = "import sys, starsite.cli.parser; print({'jinja2', 'starsite.report.document'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
