import threading
from dataclasses import replace

import numpy as np
import pytest

from starsite import api, resources
from starsite.figures.studies.curve import curve_figure
from starsite.figures.studies.maps import CUT_OFF, failure_scene
from starsite.figures.surface.palette import LIGHT
from starsite.files.project.opening import load_project
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.planning.studies.failures import failures
from starsite.planning.studies.sweep import sweep
from starsite.ui.autosave.store import SaveFolder, new_id
from starsite.ui.autosave.tabs import Tab
from starsite.ui.scenarios import counts, saved
from starsite.ui.scenarios.questions import evidence_for
from starsite.ui.scenarios.runner import Runner
from starsite.ui.state.workspace import Study, Workspace
from starsite.ui.widgets import opening
from tests.paths import PROJECTS
from tests.ui.driving import COMPARE, COUNTS, DEMAND, FAILURES, Page, sections, settled

STORED = PROJECTS / "format-1-scenarios.starsite"
# T1s at $7 a unit, three of them at B. One switch costs $770 in links, two cost $70 and three nothing.
ROW = Sites.at(
    [(0, 0), (10, 0), (110, 0)], geographic=False, names=[*"ABC"], tiers=["T1"] * 3, circuits=[1, 3, 1]
)


def workspace_of(sites=ROW, **options):
    return settled(Workspace(Study("Test", Scenario(sites).with_options(**options))))


def test_a_switch_cost_turns_the_curve_and_its_cheapest_plan_can_be_adopted():
    page = Page(workspace := workspace_of(), COUNTS)
    assert "more is always cheaper" in page.words
    page.widget("number_input", "Cost of each switch").set_value(100.0)
    assert "2 switches are cheapest, at $270 a month: $600 less than with 1." in page.run().words
    assert page.table("Note")["Last switch saves"].tolist()[1:] == pytest.approx([600, -30])
    assert "Your plan has 2 switches" in page.press("Adopt").words
    workspace.undo()
    assert settled(workspace).current_plan().cost == pytest.approx(870)


@pytest.mark.slow
def test_numbers_with_no_plan_are_listed_and_left_off_the_curve():
    workspace = workspace_of(max_distance=20.0)
    assert "Numbers with no plan** 1 switch: " in Page(workspace, COUNTS).words
    traces = curve_figure(sweep(workspace.scenario, range(1, 4), None, lambda _: None), None, LIGHT).data
    drawn = {trace.name: dict(zip(trace.x, trace.y, strict=True)) for trace in traces}
    assert drawn["Total cost"] == pytest.approx({2: 70, 3: 0})
    assert drawn["Saving"] == pytest.approx({3: 70})


def test_a_large_sweep_waits_for_its_button_and_is_not_shown_for_other_settings(monkeypatch):
    monkeypatch.setattr(counts, "_SMALL", 0)
    page = Page(workspace := workspace_of(), COUNTS)
    assert "is saved" not in page.words
    finding = "2 switches bring 91% of all that is saved by going from 1 to 3."  # $700 of $770
    assert finding in page.press("Plan 1 to 3 switches").words
    workspace.set_options(switch_cost=5.0)
    assert "cheapest" not in page.run().words
    assert "is saved" not in page.words
    workspace.undo()
    assert finding in page.run().words


def test_each_number_has_its_average_distance_and_its_share_within_a_chosen_one():
    page = Page(workspace_of(), COUNTS)
    page.widget("number_input", "Count the load within").set_value(10.0)
    table = page.run().table("Note")
    # Of five circuits, A's is 10 from B and C's is 100.
    assert table["Average distance"].tolist() == pytest.approx([22, 2, 0])
    assert table["Load within 10 units"].tolist() == pytest.approx([0.8, 1, 1])
    assert "Cheapest" not in " ".join(table["Note"])


@pytest.mark.slow
def test_the_report_holds_the_studies_of_this_very_plan_and_no_others():
    workspace = workspace_of(existing=Locations.at([(10, 0)], geographic=False), switches=2)
    assert sections(workspace) == {}
    for part in (COUNTS, COMPARE, DEMAND):
        Page(workspace, part)
    held = sections(workspace)
    assert "One fewer would add $700 a month. One more would save $70.00 a month." in held["number"]
    assert "up to 20% off" in held["demand"]
    compared = evidence_for(workspace, plan := workspace.current_plan()).compared
    assert (compared.first_name, compared.second_name) == ("Existing switches alone", "Current plan")
    assert (compared.second, compared.comparison.saving) == (plan, pytest.approx(700))
    workspace.set_options(switches=3)
    assert list(sections(workspace)) == ["number"]
    assert evidence_for(workspace, workspace.current_plan()).compared is None
    workspace.set_options(circuity=2.0)
    assert sections(workspace) == {}


def test_a_schedulers_error_is_a_message(monkeypatch):
    monkeypatch.setenv(resources.SCHEDULER_VARIABLE, "nonsense://127.0.0.1:1")
    assert "Dask" in Page(workspace_of(), COUNTS).app.warning[0].value


def test_stopping_or_asking_something_else_ends_the_work():
    def endless(watch):
        while not threading.Event().wait(0.005):
            watch(0.5)

    runner = Runner()
    stopped = runner.start("first", endless)
    stopped.stop()
    assert stopped.ended.wait(60)
    outdated = runner.start("first", endless)
    assert runner.find("second") is None
    assert outdated.ended.wait(60)
    assert runner.find("first") is None


def test_choosing_a_plan_shows_that_very_plan_and_undo_the_very_one_before():
    workspace = workspace_of()
    before = workspace.current_plan()
    workspace.choose(other := replace(before, warnings=("Another",)), "Test")
    assert settled(workspace).current_plan() is other
    workspace.undo()
    assert settled(workspace).current_plan() is before


def test_the_existing_switches_alone_give_the_saving_by_month_and_year():
    existing = Locations.at([(10, 0)], geographic=False, names=["Depot"])
    page = Page(workspace_of(existing=existing, switches=2), COMPARE)
    assert "saves $700 a month, or $8,400 a year, over the network of existing switches alone" in page.words
    assert page.table("From")[["Site", "From", "To"]].to_numpy().tolist() == [
        ["C", "1 · Depot", "2 · Switch 2"]
    ]
    assert page.table("Setting").to_numpy().tolist() == [["Switches", "1", "2"]]


def test_a_saved_name_stays_text_and_other_measures_give_no_saving():
    page = Page(workspace := workspace_of(), COMPARE)
    assert "where your switches stand today" in page.words
    page.widget("text_input", "Save the current").set_value("<i>Mine</i>")
    assert "costs the same as “&lt;i&gt;Mine" in page.press("Save scenario").words
    assert "<i>Mine" not in page.words
    opening.open_sites(workspace, "Weights", Sites.at([(0, 0), (3, 4)], geographic=True))
    assert "different measures" in page.run().words
    assert "costs the same" in page.press("Open").words
    assert (workspace.study.title, workspace.scenario.sites) == ("Test", ROW)


def test_names_are_unique_and_a_deletion_can_be_undone():
    workspace = workspace_of()
    for name in ("One", " One ", "Current plan", "", "Two"):
        saved.save(workspace, name)
    first, second = workspace.study.saved
    saved.rename(workspace, second, "One")
    assert workspace.refusal == 'The name "One" is taken. Choose another.'
    saved.rename(workspace, second, "Three")
    saved.delete(workspace, first)
    assert [each.name for each in workspace.study.saved] == ["Three"]
    workspace.undo()
    assert [each.name for each in workspace.study.saved] == ["One", "Three"]


def test_saved_scenarios_come_back_to_their_visitor_alone():
    tab = Tab(SaveFolder(visitor := new_id()), lambda: False)
    opening.open_project(workspace := tab.start(None), load_project(STORED))
    tab.save(workspace)
    tab.wait()
    back = Tab(SaveFolder(visitor), lambda: False).start(tab.id)
    assert [each.plan.cost for each in back.study.saved] == pytest.approx([10, 5, 12])
    assert Tab(SaveFolder(new_id()), lambda: False).start(tab.id).study.saved == ()
    opening.open_project(back, replace(load_project(STORED), scenarios=()))
    assert "3 saved scenarios" in back.notices[0]


@pytest.mark.slow
def test_failures_give_what_is_cut_off_and_what_rehoming_costs():
    page = Page(workspace_of(switches=2), FAILURES)
    assert "The most load is lost if switch 1 fails: it cuts off 2 sites and 80.0% of the load." in page.words
    # A and B's three circuits run 100 further to C, or C's one runs 100 to B.
    assert page.table("Switch")["Re-homing (a month)"].tolist() == pytest.approx([2800, 700])
    assert page.table("Outcome")["Site"].tolist() == ["B", "A"]
    assert (
        "cannot take over" in Page(workspace_of(switches=2, max_distance=20.0), FAILURES).app.warning[0].value
    )


def test_a_large_failure_map_is_thinned_and_keeps_the_few_sites_cut_off():
    points = np.vstack([np.random.default_rng(0).random((6000, 2)), [(1e5, 0), (1e5, 1)]])
    plan = api.plan(Sites.at(points, geographic=False), switches=2, proof=False)
    scene = failure_scene(plan, np.ones(len(points)), failures(plan, lambda _: None)[1])
    dots, crosses = (layer.data for layer in scene.deck.layers[-2:])
    assert len(dots) < 3_010
    assert [cross["position"] for cross in crosses] == [[1e5, 0], [1e5, 1]]
    assert {cross["symbol"] for cross in crosses} == {CUT_OFF.symbol}
    assert scene.markers[1].name.startswith("Failed: ")


@pytest.mark.slow
def test_demand_that_cannot_outweigh_the_heaviest_site_loses_nothing_and_a_tight_capacity_breaks():
    # B's three circuits less 20% still match the other two plus 20%.
    assert "stays as cheap as any that was found" in Page(workspace_of(), DEMAND).words
    tight = workspace_of(capacity=5 * 1.544 + 1e-6)
    tight.scenarios_page.samples = 8
    factors = [np.random.default_rng([0, number]).uniform(0.8, 1.2, 3) for number in range(8)]
    over = sum(each @ [1, 3, 1] > 5 for each in factors)
    assert f"breaks a rule in {over} of 8 samples" in Page(tight, DEMAND).words


@pytest.mark.parametrize("part", [COUNTS, COMPARE, FAILURES, DEMAND])
@pytest.mark.slow
def test_without_sites_each_part_says_what_to_do(part):
    assert "There are no sites yet" in Page(workspace_of(Sites.at([], geographic=True)), part).words
