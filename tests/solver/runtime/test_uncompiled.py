"""Kernels run as plain Python, against the same ones compiled."""

import math

import numpy as np
import pytest

import starsite
from solver.runtime import jit, uncompiled
from solver.runtime.threads import run_all
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.planning.compiling import is_small
from starsite.planning.warm_up import WARM_UP
from tests.paths import ROOT


@pytest.fixture
def compiled_calls(monkeypatch):
    """As with an empty cache, but with no compiler started. Lists the kernels that were run compiled."""
    calls, call = [], jit.Kernel.__call__

    def never_cached(kernel, *args):
        if jit._warm_up.get() is None:
            calls.append(kernel)
        kernel._next_look = math.inf
        try:
            return call(kernel, *args)
        finally:
            kernel._next_look = 0.0

    monkeypatch.setattr(jit.Kernel, "__call__", never_cached)
    monkeypatch.setattr(jit, "_MOST_UNCOMPILED", math.inf)
    monkeypatch.delenv(jit.WAIT_VARIABLE)
    return calls


def with_stand_in(function):
    """A kernel whose compiled form only tells that it was chosen."""
    return jit.Kernel(function, lambda *_: "compiled")


def scattered(count, geographic):
    rng = np.random.default_rng(count)
    return Sites.at(rng.uniform(0, 30, (count, 2)), geographic=geographic, weights=rng.uniform(1, 9, count))


def groups(plan):
    links = plan.network.links
    return {frozenset(links.site[links.switch == switch].tolist()) for switch in links.switch}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sites", "switches", "options"),
    [
        (starsite.read_sites(ROOT / "data" / "wan.csv"), 2, {}),
        (scattered(9, geographic=True), 1, {}),
        (scattered(10, geographic=False), 3, {}),
        (scattered(6, geographic=False), 2, {"switch_cost": 5, "max_distance": 18}),
    ],
)
@pytest.mark.slow
def test_a_small_plan_and_its_proof_are_those_of_compiled_code(
    sites, switches, options, compiled_calls, monkeypatch
):
    monkeypatch.setenv("STARSITE_THREADS", "2")
    plain = starsite.plan(sites, switches, **options)
    assert not compiled_calls
    monkeypatch.setenv(jit.WAIT_VARIABLE, "1")
    compiled = starsite.plan(sites, switches, **options)
    assert compiled_calls
    assert groups(plain) == groups(compiled)
    assert plain.cost == pytest.approx(compiled.cost, rel=1e-9)
    assert plain.lower_bound <= compiled.cost
    assert plain.lower_bound == pytest.approx(compiled.lower_bound, rel=plain.scenario.search.gap)


def test_every_thread_of_small_work_runs_uncompiled_and_returns_pythons_numbers(compiled_calls, monkeypatch):
    monkeypatch.setenv("STARSITE_THREADS", "2")
    divide = with_stand_in(lambda x: (np.float64(x) / 0, np.int64(x)))
    results = jit.without_waiting(lambda: run_all(divide, [1, -1]), "")
    assert repr(results) == "[(inf, 1), (-inf, -1)]"
    assert run_all(divide, [1, -1]) == ["compiled"] * 2


def test_work_that_fails_only_as_plain_python_is_done_again_compiled(compiled_calls):
    root = with_stand_in(lambda x: math.sqrt(x))
    assert jit.without_waiting(lambda: [root(4.0)], "") == [2.0]
    assert jit.without_waiting(lambda: [root(4.0), root(-1.0)], "") == ["compiled"] * 2


def test_a_kernel_that_overruns_gives_way_to_compiled_code(compiled_calls, monkeypatch):
    monkeypatch.setattr(uncompiled, "_LONGEST_CALL", -1.0)
    assert jit.without_waiting(with_stand_in(lambda: sum(range(3))), "") == "compiled"


def test_a_process_that_has_long_run_uncompiled_compiles_for_itself(compiled_calls, monkeypatch):
    monkeypatch.setattr(jit, "_MOST_UNCOMPILED", -1.0)
    assert jit.without_waiting(with_stand_in(lambda: "plain"), "") == "compiled"


def test_many_sites_many_switches_or_a_time_limit_wait_for_the_compiler():
    few = Scenario(scattered(30, geographic=True), 2)
    assert is_small(few)
    assert not is_small(few.with_options(switches=20))
    assert not is_small(few.with_options(time_limit=1))
    assert not is_small(Scenario(scattered(300, geographic=True), 1))


@pytest.mark.slow
def test_the_warm_up_makes_its_plans_with_compiled_code(compiled_calls):
    for step in WARM_UP:
        compiled_calls.clear()
        step()
        assert compiled_calls
