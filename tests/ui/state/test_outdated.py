import io
from dataclasses import replace

import numpy as np
import pytest

from starsite.files.inputs.locations import read_locations
from starsite.files.sites.read import read_sites
from starsite.model.project import Project
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites, join_sites
from starsite.ui.plan.rules.edits import pin_switch
from starsite.ui.plan.terms.today import with_towns
from starsite.ui.state import edits
from starsite.ui.state.workspace import Study, Workspace
from starsite.ui.widgets.opening import first_workspace

UNWEIGHED = "name,lat,lon,zork\nA,39.7,-105,35\nB,41.8,-87.6,410\nC,33.7,-84.4,72"
TOWNS = "name,city,weight\nA,Madison,2\nB,Denver,3\nC,Chicago,4"
FOUR = "name,lat,lon,weight\nB,41.8,-87.6,2\nC,33.7,-84.4,3\nD,32.8,-96.8,4\nE,39.1,-94.6,5\n"
MOVED = {"positions": (-104.98, 39.74), "vh": np.nan}


def csv(text):
    file = io.BytesIO(text.encode())
    file.name = "sites.csv"
    return file


def opened(text, **options):
    return Workspace(Study("Test", Scenario(read_sites(csv(text), **options))))


def said(workspace):
    return " ".join(workspace.scenario.sites.reading.warnings)


def change(workspace, site, **values):
    assert workspace.edit(lambda scenario: edits.change_site(scenario, site, **values))


@pytest.mark.parametrize(
    ("text", "note", "site", "cure"),
    [
        (UNWEIGHED, "Every site weighs 1", 0, {"weights": 5}),
        (UNWEIGHED, "Every site weighs 1", 0, {"tiers": "T1"}),
        (FOUR + "A,39.7,-105,", "no weight and no tier", 4, {"weights": 9}),
        (FOUR + "A,0,0,6", "The position is 0, 0", 4, MOVED),
        (FOUR + "A,40.7,74,6", "A site lies far", 4, MOVED),
        ("x,y,weight,circuits\n0,0,2,3\n5,5,3,1", "Circuits count only", 0, {"circuits": 1}),
        ("lat,lon\n41.8,-87.6\n41.8,-87.6", "on one spot", 0, MOVED),
        ("lat,lon,v,h\n41.8,-87.6,4997,1406\n40.75,-74,4997,1406", "V and H are more", 0, MOVED),
        ("name,x,y\n#REF!,0,0\nB,5,5", "failed formula", 0, {"names": "A"}),
        (TOWNS, "Madison", 0, {"positions": (-100, 45)}),
    ],
)
def test_a_note_stays_until_its_cause_is_gone_and_undo_brings_it_back(text, note, site, cure):
    workspace = opened(text)
    change(workspace, 1, redundant=True)
    assert note in said(workspace)
    change(workspace, site, **cure)
    assert note not in said(workspace)
    workspace.undo()
    assert note in said(workspace)


def test_a_doubtful_town_outlasts_changes_to_other_sites_and_its_own_renaming():
    workspace = opened(TOWNS)
    change(workspace, 0, names="Works")
    change(workspace, 1, positions=(-100, 45))
    assert "Madison" in said(workspace)
    workspace.edit(lambda scenario: edits.delete_site(scenario, 0))
    assert "Madison" not in said(workspace)


def test_a_second_edit_of_the_same_table_does_not_bring_a_note_back():
    workspace = opened(TOWNS)
    moved = edits.with_row(workspace.scenario.sites, 0, {"positions": (-100, 45)})
    workspace.set_options(sites=moved)
    workspace.set_options(sites=edits.with_row(moved, 1, {"weights": 8}))
    assert "Madison" not in said(workspace)


def test_a_skipped_row_is_forgotten_once_a_site_of_its_name_is_added():
    workspace = opened(FOUR + "F,,,6\nG,,,7", skip_bad_rows=True)
    for name, left in (("Z", "Skipped rows 6-7,"), ("F", "Skipped row 7,"), ("G", "")):
        added = Sites.at([(-100, 40)], geographic=True, names=[name])
        workspace.set_options(sites=join_sites(workspace.scenario.sites, added))
        assert said(workspace).partition(" which")[0] == left
    assert not workspace.scenario.sites.reading.skipped


def test_a_lists_note_goes_with_its_place():
    workspace = opened(FOUR)
    workspace.set_options(switches=2, existing=read_locations(csv("city\nMadison\nDenver")))
    workspace.edit(lambda scenario: with_towns(scenario, ["Madison", "Denver, CO"]))
    assert "Madison" in str(workspace.scenario.rules.existing.warnings)
    assert "Madison" in str(workspace.scenario.baseline.today.warnings)
    workspace.edit(lambda scenario: pin_switch(scenario, 0, np.array([-100.0, 45.0])))
    workspace.edit(lambda scenario: with_towns(scenario, ["Denver, CO"]))
    assert "Madison" not in str(workspace.scenario.rules.existing.warnings)
    assert not workspace.scenario.baseline.today.warnings


def test_a_project_opens_without_a_note_that_its_sites_refute():
    sites = replace(read_sites(csv(UNWEIGHED)), weights=[1, 2, 3])
    assert sites.reading.warnings
    assert not said(first_workspace(Project("Old", Scenario(sites))))


def test_dismissing_a_note_leaves_the_scenario_and_so_its_plan_and_report():
    workspace = opened(UNWEIGHED)
    scenario = workspace.scenario
    workspace.dismiss(scenario.sites.reading.warnings)
    assert workspace.scenario is scenario
    workspace.set_options(switches=2)
    assert workspace.study.dismissed == set(scenario.sites.reading.warnings)
    workspace.open("Again", scenario)
    assert not workspace.study.dismissed


def test_the_note_on_the_largest_namesakes_names_only_the_towns_that_are_left():
    workspace = opened("name,city,weight\nA,Memphis,2\nB,Denver,3")
    assert "taken: Memphis, TN; Denver, CO." in said(workspace)
    workspace.edit(lambda scenario: edits.delete_site(scenario, 0))
    assert "taken: Denver, CO." in said(workspace)
