"""The methods' times leave out compiling, on a clock that only the first call moves far."""

from types import SimpleNamespace

import pytest

from starsite.planning.papers import compare_one, compare_several


def slow_at_first(monkeypatch, module, name):
    work, calls = getattr(module, name), []

    def counted(*args):
        calls.append(1 if calls else 25)
        return work(*args)

    monkeypatch.setattr(module, name, counted)
    monkeypatch.setattr(module, "time", SimpleNamespace(perf_counter=lambda: sum(calls)))


def test_the_time_for_one_switch_leaves_out_the_first_run(monkeypatch):
    slow_at_first(monkeypatch, compare_one, "weber")
    assert compare_one.compare_for_one(compare_one.scattered_sites(6, 0), True).seconds == 1


@pytest.mark.parametrize(("method", "name"), [("relocate", "solve_multisource"), ("cooper", "run_method")])
def test_the_time_for_several_leaves_out_the_first_run(monkeypatch, method, name):
    slow_at_first(monkeypatch, compare_several, name)
    race = compare_several.compare_for_several(compare_one.scattered_sites(6, 0), 2, [method], lambda _: None)
    assert race.entries[method].seconds == 1
