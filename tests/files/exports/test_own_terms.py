"""The file's other columns, the user's money and today's network, in every export."""

import csv
import io
import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

import starsite
from starsite.files.exports.extra_columns import safe_headers
from starsite.files.exports.formats import FORMATS
from starsite.files.exports.json_output import plan_object, sites_object, to_json
from starsite.files.exports.workbook import write_workbook
from starsite.model.results.studies import ComparedPlans, Comparison
from starsite.model.results.today import today_summary
from starsite.model.rules.locations import Locations
from starsite.model.sites import Sites

SUFFIXES = (".xlsx", ".csv", ".geojson", ".gpkg", ".kml")
IDS = ["0042", "=1+1", "1.50"]
CLASHING = ("cost", "Name", "FID", "geometry", "layer", "Load", "switch_model", "x")
ODD = ("ID", "=A1", '<b>"Größe"</b> & co', "$[name]")


def line_plan(weights=(1, 1, 5), today=(0,), **options):
    """Sites at 0, 10 and 30. The best switch is at 30, for 50 weight-units; one at 0 takes 160."""
    sites = Sites.at([(0, 0), (10, 0), (30, 0)], geographic=False, weights=weights, extra={"ID": IDS})
    places = Locations.at([(x, 0) for x in today], geographic=False, names=[f"At {x}" for x in today])
    return starsite.plan(sites, 1, today=places, **options)


@pytest.fixture(scope="module")
def plan():
    money = {"rate": 12, "currency": "EUR", "period": "year", "facility": "warehouse"}
    return line_plan(move_cost=100, opening_cost=250, **money)


@pytest.fixture(scope="module")
def on_earth():
    extra = {header: [f"{cell}{at}" for cell in IDS] for at, header in enumerate((*CLASHING, *ODD))}
    sites = Sites.at([(0, 0), (1, 0), (9, 0)], geographic=True, weights=[5, 1, 1], extra=extra)
    today = Locations.at([(0, 0), (9, 0)], geographic=True, names=["West", "East"])
    return starsite.plan(sites, 1, today=today, units="km", proof=False)


def workbook(plan, compared=None):
    return openpyxl.load_workbook(io.BytesIO(write_workbook(plan, compared)))


def figures(sheet):
    return dict(sheet.iter_rows(max_col=2, values_only=True))


def test_the_json_gives_the_money_and_the_comparison_with_today(plan):
    content = json.loads(to_json(plan_object(plan)))
    assert (content["currency"], content["period"]) == ("EUR", "year")
    assert content["today"] == pytest.approx(
        {"cost": 1920, "saving": 1320, "links_moved": 3, "one_time_cost": 550, "payback_months": 5}
    )
    assert [link["latency_ms"] for link in content["links"]] == [None] * 3
    assert [site["extra"] for site in sites_object(plan.scenario.sites)["sites"]] == [{"ID": i} for i in IDS]


def test_the_comparison_with_today_in_words(plan):
    assert today_summary(plan).sentences == (
        "Saves €1,320 a year (€110 a month), 68.8% of today's €1,920 a year.",
        "3 of 3 links move, 1 warehouse opens and 1 closes.",
        "The one-time cost of €550 pays back in 5.0 months.",
    )


@pytest.mark.parametrize(
    ("options", "headline", "payback"),
    [
        ({"today": [30], "rate": 1}, "Costs the same as today, $50.00 a month.", ""),
        (
            {"today": [0, 30], "rate": 1, "move_cost": 100},
            "Costs an extra $40.00 a month ($480 a year), 400.0% above today's $10.00 a month.",
            "The one-time cost of $200 never pays back, since nothing is saved.",
        ),
        (
            {"today": [0, 10, 30]},
            "Costs an extra 50 weight-units, against today's 0 weight-units.",
            "No one-time cost is counted.",
        ),
        (
            {"opening_cost": 500},
            "Saves 110 weight-units, 68.8% of today's 160 weight-units.",
            "The one-time cost of $500 has no payback time, since the plan's cost is not money.",
        ),
    ],
)
def test_the_comparison_makes_sense_without_a_saving_in_money(options, headline, payback):
    plan = line_plan(**options)
    assert (today_summary(plan).headline, today_summary(plan).payback) == (headline, payback)
    assert figures(workbook(plan)["Summary"])["This plan"] == pytest.approx(50)


def test_the_workbook_opens_on_the_totals_the_comparison_and_charts(plan):
    book = workbook(plan)
    shown = figures(book.active)
    expected = {
        "Total cost a month": 50,
        "Total cost a year": 600,
        "Today's cost": 1920,
        "Saving a month": 110,
        "Saving a year": 1320,
        "Payback": 5,
        "Average distance, weighted by load": 50 / 7,
    }
    assert {label: shown[label] for label in expected} == pytest.approx(expected)
    drawn = []
    for chart in book.active._charts:
        cells = book.active[chart.series[0].val.numRef.f.split("!")[1].replace("$", "")]
        drawn += [row[0].value for row in cells] if isinstance(cells, tuple) else [cells.value]
    assert drawn == pytest.approx([1920, 600, 600])
    settings = figures(book["Settings"])
    assert [settings[key] for key in ("Currency", "Period", "Today's warehouses")] == ["EUR", "year", 1]
    assert [cell.value for cell in list(book["Links"].columns)[-1]] == ["ID", *IDS]


def test_the_workbook_shows_a_comparison_and_uses_the_facility_s_noun(plan):
    comparison = Comparison(np.array([[0, 0], [1, 1], [2, 2]]), np.arange(3), np.ones(3, bool), 1320.0)
    book = workbook(plan, ComparedPlans("=Old", plan.migration.today, "New", plan, comparison))
    shown = figures(book["Summary"])
    assert [shown[key] for key in ("=Old", "New", "The second saves")] == pytest.approx([1920, 600, 1320])
    assert [cell.value for cell in book["Comparison"][2]][1::2] == pytest.approx([1920, 600])
    cells = [cell for name in ("Summary", "Comparison", "Settings") for row in book[name] for cell in row]
    assert not [
        cell.value for cell in cells if cell.data_type == "f" or re.search("(?i)switch", str(cell.value))
    ]


def test_csv_tells_each_site_s_switch_of_today_and_its_estimated_latency(on_earth):
    text = FORMATS[".csv"].write(on_earth).decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    moves = [(row["switch_today"], row["switch_changes"]) for row in rows]
    assert moves == [("West", "no"), ("West", "no"), ("East", "yes")]
    assert float(rows[2]["latency_ms_estimate"]) == pytest.approx(13 + 18 * 9 * 0.1113195)
    assert "'=A1" in rows[0] and "1 of 3 links moves" in rows[0]["plan"]


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.slow
def test_awkward_headers_lose_no_cell(on_earth, suffix):
    sites = on_earth.scenario.sites
    again = starsite.read_sites(io.BytesIO(FORMATS[suffix].write(on_earth)))
    headers = [*(f"file_{header}" for header in CLASHING), *ODD]
    assert [again.extra[header].tolist() for header in headers] == [
        each.tolist() for each in sites.extra.values()
    ]
    assert again.extra.keys() == set(headers)  # and none of the results
    assert again.weights.tolist() == [5, 1, 1] and np.isnan(again.loads).all()
    assert again.positions == pytest.approx(sites.positions)


def test_a_header_stays_text_in_a_balloon(on_earth):
    tree = ElementTree.fromstring(FORMATS[".kml"].write(on_earth))
    assert not re.search(r"<b>|\$\[", tree.findtext(".//{*}Placemark/{*}description"))


def test_a_changed_header_takes_no_other_column_s():
    given = ["cost", "file_cost", "id", "ID", "", "a\nb"]
    assert safe_headers(given) == ["file_cost_2", "file_cost", "id", "file_ID", "file_column", "a b"]


def test_too_many_columns_for_a_geopackage_are_refused(plan):
    sites = replace(plan.scenario.sites, extra={f"c{number}": IDS for number in range(2000)})
    assert "at most 1,950" in FORMATS[".gpkg"].refusal(sites)
