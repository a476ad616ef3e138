"""A plan under every rule, through the project file and each export."""

import io
import json
from dataclasses import replace

import geopandas
import numpy as np
import pandas as pd
import pyogrio
import pytest

import starsite
from starsite.api import projects
from starsite.files.exports.formats import FORMATS
from starsite.files.exports.json_output import plan_object
from starsite.files.inputs.locations import read_locations
from starsite.files.project.document import read_project, write_project
from starsite.model.costs.tariff import Band, Tariff, Tier
from starsite.planning.evaluate.restore import restore_plan
from tests.paths import PROJECTS

# Written by release 0.1. Users hold files like it, so it is never made again.
STORED = PROJECTS / "format-1-rules.starsite"
RULES = {
    "existing": 1,
    "dual_home": True,
    "min_separation": 50,
    "candidates": 5,
    "avoid": 1,
    "on_land": True,
    "capacity": 60,
    "max_distance": 500,
    "switch_cost": 500,
    "load_cost": 2,
    "backbone": 1.5,
    "backbone_shape": "ring",
    "circuity": 1.25,
    "billed_miles": True,
    "auto": True,
}
# 1,440 miles of trunk; three new switches, with 70 Mbit/s at $2 and 40 at $1.
BACKBONE, SWITCHES = 1440 * 1.5, 3 * 500 + 70 * 2 + 40
HEADLINES = ("backbone $2,160.00, switches $1,680.00", "100.0% within 500 mi", "a reach of 500 mi")


@pytest.fixture
def plan(monkeypatch):
    monkeypatch.setattr(projects, "make_plan", lambda *_: pytest.fail("A stored plan needs no search."))
    return starsite.plan(starsite.read_sites(STORED))


@pytest.fixture
def export(plan, tmp_path):
    def write(suffix):
        (path := tmp_path / f"plan{suffix}").write_bytes(FORMATS[suffix].write(plan))
        return path

    return write


def test_a_stored_project_opens_with_every_rule_and_its_plan(plan):
    shown, rules = plan_object(plan), plan.scenario.rules
    assert shown["rules"] == RULES
    tier = Tier("Fiber", 4, 10, 250, (Band(100, 3), Band(400, 2)))
    assert plan.scenario.cost_model.tariff == Tariff((tier,), "km")
    assert [(zone.name, len(zone.rings)) for zone in rules.avoid] == [("Flood plain", 2)]
    np.testing.assert_array_equal(rules.candidates.switch_costs, [np.nan, np.nan, 900, np.nan, np.nan])
    assert plan.switches["name"].tolist() == ["Old hub", "West", "East", "In the hole"]
    assert plan.switches["capacity"].tolist() == [40, 60, 60, 70]
    assert plan.links["switch"].tolist() == [0, 1, 1, 3, 3, 0, 2]
    km = plan.links["distance"] * 1.609344
    access = np.dot([1, 2, 1, 1, 3, 2, 1], 250 + 4 * km - np.maximum(km - 100, 0))
    assert plan.breakdown == pytest.approx({"access": access, "backbone": BACKBONE, "switches": SWITCHES})


def test_saving_it_again_loses_nothing(plan):
    again, first = (json.loads(text) for text in (FORMATS[".starsite"].write(plan), STORED.read_bytes()))
    assert all(again[key] == first[key] for key in ("settings", "tariff", "rules", "sites"))
    assert plan_object(restore_plan(read_project("", json.dumps(again).encode()))) == plan_object(plan)


def test_a_plan_among_large_cities_comes_back_without_a_search(plan):
    made = starsite.plan(starsite.read_sites(io.BytesIO(b"city\nDenver\nMiami")), 2, min_population=2e6)
    back = starsite.plan(starsite.read_sites(io.BytesIO(FORMATS[".starsite"].write(made))))
    assert plan_object(back) == plan_object(made)


@pytest.mark.parametrize(
    "change",
    [{"max_distance": 200}, {"capacity": 25}, {"min_separation": 200}, {"backbone_shape": "tree"}],
    ids=str,
)
def test_a_stored_plan_that_breaks_a_rule_is_not_believed(plan, change):
    scenario = plan.scenario.with_options(**change)
    project = read_project("", write_project("", scenario, replace(plan, scenario=scenario)))
    assert project.plan is not None and restore_plan(project) is None


def test_the_workbook_shows_the_rules_and_what_they_add(export):
    sheets = pd.read_excel(export(".xlsx"), sheet_name=None, engine="openpyxl")
    summary = {label: cells for label, *cells in sheets["Summary"].to_numpy()}
    assert (summary["Backbone"][0], summary["Switches' own cost"][0]) == (BACKBONE, SWITCHES)
    assert summary["Load within 500 mi"][0] == 1 and "a reach of 500 mi" in summary["Rules"][1]
    assert sheets["Switches"]["Existing"].tolist() == ["yes", "no", "no", "no"]
    assert sheets["Switches"]["Capacity (Mbit/s)"].tolist() == [40, 60, 60, 70]
    assert sheets["Links"].query("Role == 'backup'")["Site"].tolist() == ["Bravo", "Delta"]
    assert sheets["Trunks"]["Distance (mi)"].sum() == 1440


def test_the_csv_does(export):
    table = pd.read_csv(export(".csv"), keep_default_na=False)
    assert table["backup_switch_name"].tolist() == ["", "Old hub", "", "East", ""]
    assert table["switch_existing"].tolist() == ["yes", "no", "no", "no", "no"]
    assert table["switch_capacity"].tolist() == [40, 60, 60, 70, 70]
    assert all(fact in table["plan"][0] for fact in (*HEADLINES, "Trunk: West to Old hub, 165.00 mi"))


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg", ".kml"])
def test_the_map_files_do(export, suffix):
    path = export(suffix)

    def layer(name):
        if suffix == ".geojson":
            return geopandas.read_file(path).query("layer == @name")
        return geopandas.read_file(path, layer=name)

    assert [len(layer(name)) for name in ("Switches", "Links", "Trunks")] == [4, 7, 4]
    if suffix == ".geojson":
        head = json.loads(path.read_bytes())["plan"]
        assert (head["rules"], head["breakdown"]["backbone"]) == (RULES, BACKBONE)
        assert head["load_within"][-1] == {"distance": 500, "share": 1}
    elif suffix == ".gpkg":
        about = pyogrio.read_info(path, layer="Switches")["layer_metadata"]["DESCRIPTION"]
        assert all(fact in about for fact in HEADLINES)
    else:
        text = path.read_text(encoding="utf-8").replace("&amp;#36;", "$")
        assert all(fact in text for fact in (*HEADLINES, "existing: yes", "role: backup"))


@pytest.mark.parametrize("suffix", [".xlsx", ".geojson", ".gpkg", ".kml"])
@pytest.mark.slow
def test_an_export_gives_its_switches_as_existing_ones(plan, export, suffix):
    places = read_locations(export(suffix))
    assert places.positions == pytest.approx(plan.network.positions)
    assert (tuple(places.names), places.capacities.tolist()) == (plan.network.names, [40, 60, 60, 70])
