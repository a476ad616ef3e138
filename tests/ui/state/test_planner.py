import threading
import time

import pytest

from starsite import api
from starsite.model.plan import Progress
from starsite.model.rules.locations import Locations
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.ui.plan.advice import describe_pins
from starsite.ui.state.planner import Planner

# The first site outweighs the others, so the best switch stands on it and costs 4 + 3.
TRIANGLE = Scenario(Sites.at([(0, 0), (4, 0), (0, 3)], geographic=False, weights=[2, 1, 1]))


def finished(planner, scenario):
    deadline = time.monotonic() + 300
    while (status := planner.status(scenario)).working:
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return status


def test_a_pin_is_priced_against_the_free_plan():
    status = finished(Planner(), TRIANGLE.with_options(existing=Locations.at([(4, 0)], geographic=False)))
    assert (status.plan.cost, status.unpinned.cost) == pytest.approx((13, 7))
    assert describe_pins(1, status) == "1 pinned switch: 6 weight-units (85.7%) more than the best plan"


def test_too_many_switches_is_a_message_and_no_sites_is_not():
    assert "4 switches" in finished(Planner(), TRIANGLE.with_options(switches=4)).error
    empty = finished(Planner(), Scenario(Sites.at([], geographic=True)))
    assert (empty.plan, empty.error) == (None, None)


def test_going_back_to_a_scenario_does_not_plan_it_again():
    planner = Planner()
    first = finished(planner, TRIANGLE).plan
    finished(planner, TRIANGLE.with_options(switches=2))
    assert finished(planner, TRIANGLE.with_options(switches=1)).plan is first


def test_the_first_plan_shows_during_the_proof_and_an_edit_cancels_it(monkeypatch):
    early, ended = api.plan(TRIANGLE), threading.Event()

    def endless_proof(scenario, start, progress):
        if scenario is not TRIANGLE:
            return start
        try:
            while True:
                progress(Progress("proof", 0.5, early))
                time.sleep(0.01)
        finally:
            ended.set()

    monkeypatch.setattr(api, "plan", endless_proof)
    planner = Planner()
    status = planner.status(TRIANGLE)
    assert (status.plan, status.stage) == (early, "proof")
    assert finished(planner, TRIANGLE.with_options(switches=2)).plan is early
    assert ended.is_set()


def test_a_plan_that_only_its_existing_switch_makes_possible_is_no_error():
    large = Locations.at([(0, 0)], geographic=False, capacities=[10])
    status = finished(Planner(), TRIANGLE.with_options(existing=large, capacity=1.0))
    assert (status.plan.cost, status.unpinned, status.error) == (pytest.approx(7), None, None)


def test_stopping_keeps_the_plan_so_far_and_going_on_finishes(monkeypatch):
    early, planner = api.plan(TRIANGLE, proof=False), Planner()

    def endless_search(scenario, start, progress):
        while True:
            progress(Progress("search", 0.5, early))
            time.sleep(0.01)

    with monkeypatch.context() as patch:
        patch.setattr(api, "plan", endless_search)
        planner.status(TRIANGLE)
        planner.stop()
        status = planner.status(TRIANGLE)
    assert (status.plan, status.stopped, status.working) == (early, True, False)
    assert planner.finished_plan(TRIANGLE) is None
    planner.resume()
    status = finished(planner, TRIANGLE)
    assert (status.stopped, status.plan.lower_bound) == (False, pytest.approx(7))


def test_work_ends_when_the_visitor_leaves_and_starts_again_on_return(monkeypatch):
    early, planner, gone = api.plan(TRIANGLE, proof=False), Planner(), threading.Event()
    monkeypatch.setattr("starsite.ui.state.planner.watch_departure", lambda: gone.is_set)
    workers = []

    def endless_search(scenario, start, progress):
        workers.append(threading.current_thread())
        while True:
            progress(Progress("search", 0.5, early))
            time.sleep(0.01)

    with monkeypatch.context() as patch:
        patch.setattr(api, "plan", endless_search)
        planner.status(TRIANGLE)
        gone.set()
        workers[0].join(60)
        assert not workers[0].is_alive()
    gone.clear()
    status = finished(planner, TRIANGLE)
    assert (status.stopped, status.plan.lower_bound) == (False, pytest.approx(7))


@pytest.mark.slow
def test_an_edit_does_not_wait_for_a_search_that_is_slow_to_stop(monkeypatch):
    real, release, planner = api.plan, threading.Event(), Planner()

    def deaf_at_first(scenario, start, progress):
        plan = real(scenario, progress=progress)
        if scenario is TRIANGLE:
            release.wait()
        return plan

    monkeypatch.setattr(api, "plan", deaf_at_first)
    planner.status(TRIANGLE)
    assert finished(planner, TRIANGLE.with_options(switches=2)).plan.cost == pytest.approx(3)
    release.set()


def test_the_page_does_not_wait_for_a_first_plan_while_the_solver_is_compiled(monkeypatch):
    early, compiled, planner = api.plan(TRIANGLE), threading.Event(), Planner()
    monkeypatch.setattr("starsite.ui.state.planner._WAIT_FOR_FINISH", 0)
    monkeypatch.setattr("starsite.ui.state.planner._WAIT_FOR_FIRST_PLAN", 60)
    monkeypatch.setattr(api, "is_compiling", lambda: True)
    monkeypatch.setattr(api, "plan", lambda *_, **__: (compiled.wait(30), early)[1])
    status = planner.status(TRIANGLE)
    compiled.set()
    assert (status.plan, status.working) == (None, True)
    assert finished(planner, TRIANGLE).plan is early
