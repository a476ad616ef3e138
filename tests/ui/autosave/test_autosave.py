import os

import pandas as pd
import pytest

from starsite.ui.autosave.store import TABS_KEPT, new_id, valid_id
from starsite.ui.linked.draft import Draft
from starsite.ui.state import planner
from tests.paths import PROJECTS
from tests.ui.autosave.visits import Visit, restart

PROJECT = PROJECTS / "format-1.starsite"


@pytest.fixture
def visitor():
    return new_id()


def test_open_tabs_keep_their_own_work_and_a_new_one_gets_the_last(visitor):
    first = Visit(visitor).save(switches=2)
    copy = Visit(visitor, first.tab.id)
    assert copy.switches == 2
    copy.save(switches=3)
    os.utime(first.saves.path(first.tab.id), (0, 0))  # a coarse clock could give both the same time
    first.open = False
    refreshed = Visit(visitor, first.tab.id).save()
    assert (refreshed.switches, refreshed.tab.id) == (2, first.tab.id)
    assert Visit(visitor).switches == 3
    assert Visit(new_id(), first.tab.id).switches == 1

    first.save(switches=4)  # its connection was only down
    assert Visit(visitor, refreshed.tab.id).switches == 2
    assert Visit(visitor, first.tab.id).switches == 4


@pytest.mark.parametrize("text", ["../" + "a" * 29, "a" * 32 + "\n", "A" * 32, "", None])
def test_only_our_own_ids_are_taken(text):
    assert valid_id(text) is None


def test_a_damaged_save_is_set_aside_and_reported(visitor):
    first = Visit(visitor).save(switches=2)
    path = first.saves.path(first.tab.id)
    path.write_bytes(damaged := path.read_bytes()[:200])
    restart()
    second = Visit(visitor, first.tab.id)
    (notice,) = second.workspace.notices
    second.save(switches=3)
    (aside,) = first.saves.folder.glob("set-aside-*")
    assert aside.read_bytes() == damaged
    assert str(aside) in notice
    assert not Visit(visitor).workspace.notices


def test_a_failed_write_keeps_the_last_save_and_is_reported_and_tried_again(visitor, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    visit = Visit(visitor).save(switches=2)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full_disk)
        assert "No space left" in visit.save(switches=3).tab.failure
    assert (Visit(visitor).switches, len(list(visit.saves.folder.iterdir()))) == (2, 1)
    assert visit.save().tab.failure is None
    assert Visit(visitor).switches == 3


def test_only_the_oldest_closed_tabs_are_forgotten(visitor):
    oldest = Visit(visitor).save()
    content = oldest.saves.path(oldest.tab.id).read_bytes()
    tabs = [oldest.tab.id, *(new_id() for _ in range(TABS_KEPT + 2))]
    for age, tab in enumerate(tabs):
        oldest.saves.path(tab).write_bytes(content)
        os.utime(oldest.saves.path(tab), (age, age))
    Visit(visitor)
    assert set(oldest.saves.tabs()) == {tabs[0], *tabs[3:]}


def test_the_command_lines_project_opens_over_the_last_work_without_a_search(visitor, monkeypatch):
    Visit(visitor).save(switches=5)
    monkeypatch.setenv("STARSITE_OPEN", str(PROJECT))
    monkeypatch.setattr(planner.Planner, "status", lambda *_: pytest.fail("No search is needed."))
    visit = Visit(visitor).save()
    assert visit.workspace.finished_plan().network.names[0] == "Old hub"
    restart()
    assert Visit(visitor, visit.tab.id).workspace.finished_plan().cost == visit.workspace.finished_plan().cost
    visit.workspace.undo()
    assert visit.save().switches == Visit(visitor, visit.tab.id).switches == 5


def test_linked_switches_are_kept_as_typed(visitor):
    visit = Visit(visitor)
    draft = visit.workspace.linked = Draft(units="km")
    draft.open_sample()
    visit.save()
    assert Visit(visitor).workspace.linked.answer().cost == draft.answer().cost
    draft.edit("sites", pd.DataFrame({"name": ["007", None], "x": [1, None], "y": [2.5, 3]}, dtype=object))
    visit.save()
    rows = Visit(visitor).workspace.linked.tables["sites"].rows
    assert rows.astype(object).fillna("blank").to_numpy().tolist() == [["007", 1, 2.5], ["blank", "blank", 3]]


def test_a_tab_gets_its_own_save_after_a_restart(visitor):
    first = Visit(visitor).save(switches=2)
    Visit(visitor).save(switches=3)
    restart()
    again = Visit(visitor, first.tab.id)
    assert (again.switches, again.tab.id) == (2, first.tab.id)


def test_a_folder_that_refuses_new_files_is_tried_once(visitor, monkeypatch):
    tries = []

    def refuse(path, *_, **__):
        tries.append(path)
        raise PermissionError(13, "Permission denied")

    visit = Visit(visitor)
    monkeypatch.setattr(os, "open", refuse)
    assert "Permission denied" in visit.save().tab.failure
    assert len(tries) == 1
