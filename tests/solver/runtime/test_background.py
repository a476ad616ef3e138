"""The queue of the background compiler, and its lock. No process is started here."""

import pytest

from solver.runtime import background


@pytest.fixture
def starts(monkeypatch):
    made = []
    monkeypatch.setattr(background, "_start", lambda *arguments: made.append(arguments))
    monkeypatch.setattr(background, "_asked", set())
    return made


def test_no_second_compiler_is_started_while_one_holds_the_lock(tmp_path, starts):
    background.request(tmp_path, sum, (), "warm_up")
    with background._lock(background._folder(tmp_path), patience=0) as held:
        background.request(tmp_path, max, (), "warm_up")
    assert held
    assert starts == [(tmp_path, "warm_up")]
    assert len(list(tmp_path.rglob("*.request"))) == 2


def test_a_request_that_cannot_be_compiled_is_dropped_and_not_made_again(tmp_path, starts):
    background.request(tmp_path, sum, (), "warm_up")
    background._compile_requested(background._folder(tmp_path))
    background.request(tmp_path, sum, (), "warm_up")
    assert len(starts) == 1
    assert not list(tmp_path.rglob("*.request"))


def test_a_cache_that_has_gone_is_no_error(tmp_path, starts):
    background.request(tmp_path / "gone", sum, (), "warm_up")
    assert not starts
