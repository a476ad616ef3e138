import time

import numpy as np
import pytest

from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.ui.autosave import tabs
from starsite.ui.autosave.memory import estimate_bytes
from starsite.ui.autosave.store import new_id
from starsite.ui.review.state import receive_rows
from starsite.ui.state.workspace import Study, Workspace
from tests.ui.autosave.visits import Visit, restart

DAY = 24 * 3600


@pytest.fixture
def unsaved(monkeypatch, tmp_path):
    monkeypatch.setenv("STARSITE_NO_SAVE", "1")
    monkeypatch.setenv("STARSITE_DATA", str(tmp_path))
    restart()
    yield
    assert not list(tmp_path.iterdir())


def closed_visit(visitor, **options):
    visit = Visit(visitor).save(**options)
    visit.open = False
    return visit


@pytest.mark.parametrize("no_save", ["0", "1"])
@pytest.mark.parametrize("seems_open", [False, True])
def test_a_refresh_keeps_undo_redo_and_the_review(monkeypatch, no_save, seems_open):
    monkeypatch.setenv("STARSITE_NO_SAVE", no_save)
    first = Visit(visitor := new_id()).save(switches=2).save(switches=3)
    first.workspace.undo()
    receive_rows(first.workspace, "name,x,y,staff\nAmes,0,0,9\nBoone,1,1,2")
    first.workspace.review.choose_column("weight", "staff")
    first.open = seems_open
    second = Visit(visitor, first.tab.id)
    assert (second.switches, second.workspace.review.column("weight")) == (2, "staff")
    second.workspace.redo()
    assert second.switches == 3
    second.workspace.undo()
    second.workspace.undo()
    assert (second.switches, first.switches, first.workspace.can_undo) == (1, 2, True)


def test_a_change_that_was_not_yet_saved_is_saved_after_a_refresh():
    first = closed_visit(visitor := new_id(), switches=2)
    first.workspace.set_options(switches=3)
    Visit(visitor, first.tab.id).save()
    restart()
    assert Visit(visitor).switches == 3


def test_unsaved_work_waits_a_week_for_its_own_visitor(unsaved):
    first = closed_visit(visitor := new_id(), switches=2)
    tabs.forget_closed_tabs(now := time.time())
    tabs.forget_closed_tabs(now + 6.9 * DAY)
    assert Visit(new_id(), first.tab.id).switches == 1
    new_tab = Visit(visitor).save()
    assert new_tab.switches == 2
    new_tab.save(switches=4)
    tabs.forget_closed_tabs(now + 7.1 * DAY)
    assert Visit(visitor, first.tab.id).switches == 4  # the open tab's


def test_tabs_without_edits_and_then_the_oldest_make_room(unsaved, monkeypatch):
    monkeypatch.setattr(tabs, "estimate_bytes", lambda _: 200 * 10**6)
    visits = []
    for now, options in enumerate([{"switches": 2}, {"switches": 3}, {"switches": 4}, {}]):
        visits.append(closed_visit(new_id(), **options))
        tabs.forget_closed_tabs(now)
    assert [tabs.has_work(visit.saves) for visit in visits] == [False, True, True, False]


def test_the_size_counts_each_list_of_sites_once():
    def scenario():
        return Scenario(Sites.at(np.random.default_rng(0).random((5000, 2)), geographic=False))

    workspace = Workspace(Study("", scenario()))
    one = estimate_bytes(workspace)
    assert one > 5000 * 3 * 8  # positions and weights
    workspace.set_options(switches=2)
    assert estimate_bytes(workspace) == pytest.approx(one, rel=0.05)
    workspace.open("", scenario())
    assert estimate_bytes(workspace) == pytest.approx(2 * one, rel=0.2)
