"""The Linked switches page: starting from the plan, and its own history."""

import io

import pytest

import starsite
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.ui.autosave.memory import copy_workspace
from starsite.ui.linked.draft import Draft
from starsite.ui.widgets.opening import first_workspace
from tests.ui.driving import Page, settled

SITES = Sites.at(
    [(0, 0), (10, 0), (100, 0), (110, 0)],
    geographic=False,
    names=["Ames", "ames", "Switch 1", "Boone"],
    weights=[1, 3, 4, 2],
)


def file_of(text):
    file = io.BytesIO(text.encode())
    file.name = "own.csv"
    return file


def draft_of(plan):
    draft = Draft()
    draft.open_plan("Test", plan)
    return draft


def with_first_flow(draft, flow):
    rows = draft.tables["traffic"].rows.astype(object)
    rows.loc[0, "flow"] = flow
    return rows


def test_a_plan_keeps_its_cost_until_a_trunk_gets_a_flow_whatever_its_sites_are_named():
    draft = draft_of(starsite.plan(SITES, 2))
    assert draft.answer().cost == pytest.approx(1 * 10 + 2 * 10)
    draft.edit("traffic", with_first_flow(draft, 1))
    assert draft.answer().cost == pytest.approx(30 + 90)


@pytest.mark.parametrize(("options", "cost"), [({}, 30), ({"backbone": 0.5}, 30 + 0.5 * 90)])
def test_a_switch_without_sites_is_kept_only_for_its_trunk(options, cost):
    existing = Locations.at([(10, 0), (100, 0), (900, 0)], geographic=False)
    answer = draft_of(starsite.plan(SITES, 3, existing=existing, **options)).answer()
    assert answer.switches["name"].is_monotonic_increasing
    assert len(answer.switches) == 2 + len(options)
    assert answer.cost == pytest.approx(cost)


@pytest.mark.slow
def test_every_kind_of_edit_is_undone_and_redone_after_a_refresh():
    workspace = first_workspace()
    draft = workspace.linked = draft_of(starsite.plan(SITES, 2))

    def state(draft):
        return draft.title, draft.method, draft.units, draft.answer().cost

    states = [state(draft)]
    for edit in (
        lambda: draft.edit("traffic", with_first_flow(draft, 1)),
        lambda: draft.upload("traffic", file_of("from,to,flow\nS,Ames,2\nS,Boone,1")),
        lambda: draft.choose("method", "gradient"),
        draft.open_sample,
        lambda: draft.choose("units", "km"),
    ):
        edit()
        states.append(state(draft))
    draft.upload("traffic", file_of("nothing,here\na,b"))
    assert draft.file_error
    copy = copy_workspace(workspace, with_studies=False).linked
    for step, expected in [(copy.undo, states[-2::-1]), (copy.redo, states[1:])]:
        for each in expected:
            step()
            assert state(copy) == each
    assert len(draft.past) == len(copy.past) == 5


def test_an_edit_to_a_table_that_was_just_replaced_is_refused_in_words():
    page = Page(workspace := settled(first_workspace()), script="pages/linked_switches.py")
    draft = workspace.linked
    key, rows = draft.tables["traffic"].key, with_first_flow(draft, 99)
    draft.upload("traffic", file_of("from,to,flow\nS,Seattle,2"))
    draft.edit_shown("traffic", key, rows)
    assert draft.tables["traffic"].rows["flow"].tolist() == [2]
    assert "your last edit was not made" in page.run().words


@pytest.mark.slow
def test_the_page_follows_the_visitors_own_sites_until_it_is_edited():
    page = Page(workspace := settled(first_workspace()), script="pages/linked_switches.py")
    assert workspace.linked.title == "Four regions"
    workspace.open("own.csv", Scenario(SITES, 2))
    assert "<b>30</b>" in page.run().words
    assert page.widget("button", "Undo").disabled
    page.press("Open the sample")
    workspace.set_options(switches=4)
    settled(workspace)
    assert "Four regions" in page.run().words
    assert "<b>30</b>" in page.press("Undo").words
    assert len(page.press("Start from the Plan page").table("trunk")["from"].unique()) == 4
