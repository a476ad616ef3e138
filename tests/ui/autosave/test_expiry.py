import os
import time

import pytest

from starsite.ui.autosave.store import latest_save, new_id
from starsite.ui.autosave.upkeep import tidy_up
from tests.ui.autosave.visits import Visit, restart


@pytest.fixture(autouse=True)
def month(monkeypatch, tmp_path):
    monkeypatch.setenv("STARSITE_DATA", str(tmp_path))
    monkeypatch.setenv("STARSITE_KEEP_DAYS", "30")
    restart()


def age(folder, days):
    then = time.time() - days * 24 * 3600
    for path in (*folder.iterdir(), folder):
        os.utime(path, (then, then))


def visit_ago(days, visitor=None):
    visit = Visit(visitor or new_id()).save()
    visit.open = False
    age(visit.saves.folder, days)
    return visit


def test_saves_expire_by_the_last_visit_and_not_the_last_change():
    gone, recent, idle = visit_ago(31), visit_ago(29), visit_ago(31)
    idle.open = True
    looked = visit_ago(31, visitor := new_id())
    Visit(visitor, looked.tab.id).open = False
    tidy_up()
    assert not gone.saves.folder.exists()
    assert all(visit.saves.tabs() for visit in (recent, idle, looked))


@pytest.mark.parametrize(
    ("name", "value"), [("KEEP_DAYS", ""), ("KEEP_DAYS", "0"), ("KEEP_DAYS", "a month"), ("NO_SAVE", "1")]
)
def test_nothing_expires_unless_clearly_asked(monkeypatch, name, value):
    visit = visit_ago(4000)
    monkeypatch.setenv(f"STARSITE_{name}", value)
    tidy_up()
    assert visit.saves.tabs()


def test_only_our_own_files_are_deleted(tmp_path):
    folder = visit_ago(31).saves.folder
    others = {"notes.txt", "mine.starsite", f"{new_id()}.csv", "video.part"}
    for name in (*others, "set-aside-2026-01-02-0123abcd.starsite", "tmpab_12345.part"):
        (folder / name).touch()
    (elsewhere := folder.parent / "backup").mkdir()
    (kept := elsewhere / f"{new_id()}.starsite").touch()
    (folder.parent / new_id()).symlink_to(elsewhere)
    age(folder, 31)
    age(elsewhere, 31)
    tidy_up()
    assert {path.name for path in folder.iterdir()} == others
    assert kept.exists()


def test_a_forgotten_visitor_is_pointed_to_the_last_save_of_another():
    visit_ago(9)
    last, new = visit_ago(8), visit_ago(0)
    assert latest_save(new.saves) == last.saves.path(last.tab.id)
