"""The published methods for one switch in plans, in the race, and in the papers' experiments."""

import numpy as np
import pytest

import starsite
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.planning.papers.compare_one import ONE_SWITCH_METHODS, compare_for_minimax, compare_for_one
from starsite.planning.papers.experiments.feedback import UNIT_SQUARE
from starsite.planning.papers.experiments.step_size import STEP_SIZE
from tests.oracles import best_single, least, miles
from tests.paths import DATA

PACIFIC = np.array([(178.4, -18.1), (-171.8, -13.8), (174.8, -36.8), (-159.8, -21.2), (166.5, -22.3)])
WEIGHTS = np.array([1, 3, 2, 2.5, 1])
ISLANDS = Sites.at(PACIFIC, geographic=True, weights=WEIGHTS)


@pytest.mark.parametrize("method", ONE_SWITCH_METHODS)
def test_each_method_gives_the_reference_answers_on_the_earth_and_the_grid(method):
    plan = starsite.plan(starsite.read_sites(DATA / "wan.csv"), method=method)
    assert plan.cost == pytest.approx(232_763.08, abs=0.01)
    assert plan.network.positions[0] == pytest.approx((-78.4915, 39.1769), abs=1e-4)
    assert plan.gap < 1e-5
    assert not plan.warnings

    grid = starsite.plan(starsite.read_sites(DATA / "wan_vh.csv"), method=method, distance="vh")
    assert grid.cost == pytest.approx(148_549.45, abs=0.01)

    across = starsite.plan(ISLANDS, method=method)
    assert across.cost == pytest.approx(best_single(PACIFIC, WEIGHTS, miles), rel=1e-9)


@pytest.mark.parametrize("power", [0.5, 4])
def test_weiszfeld_takes_a_power_on_the_earth(power):
    plan = starsite.plan(ISLANDS, method="weiszfeld", power=power, proof=False)
    best = least(lambda at: WEIGHTS @ miles(PACIFIC, at) ** power, list(PACIFIC))
    assert plan.cost == pytest.approx(best, rel=1e-8)


def test_sites_all_over_the_earth_bring_a_warning():
    sites = Sites.at([(0, 10), (120, 0), (-120, -5), (30, 60)], geographic=True)
    plan = starsite.plan(sites, method="aitken", proof=False)
    assert "may be a better one elsewhere" in plan.warnings[-1]


def test_the_race_ends_at_the_optimum_with_unbroken_paths():
    race = compare_for_one(Scenario(ISLANDS, switches=2), from_corner=True)
    best = best_single(PACIFIC, WEIGHTS, miles)
    for run in race.runs.values():
        assert run.costs[0] > 1.2 * best
        assert run.costs[-1] == pytest.approx(best, rel=1e-7)
        assert WEIGHTS @ miles(PACIFIC, run.path[-1]) == pytest.approx(best, rel=1e-7)
        assert np.ptp(run.path[:, 0]) < 90


def test_chens_error_falls_as_the_power_rises():
    race = compare_for_minimax(Scenario(ISLANDS))
    best = least(lambda at: (WEIGHTS * miles(PACIFIC, at)).max(), list(race.plan.network.positions))
    excess = [run.costs[-1] / best - 1 for run in race.runs.values()]
    assert excess == sorted(excess, reverse=True)
    assert 0 < excess[-1] < np.log(len(PACIFIC)) / 1000


@pytest.mark.slow
def test_table_3_1_reproduces():
    shares = []
    table = UNIT_SQUARE.run(shares.append).table
    large = table[table["Sites"] >= 50]
    assert large["Mean"].to_numpy() == pytest.approx(large["Published mean"].to_numpy(), rel=0.15)
    assert shares == sorted(shares)
    assert shares[-1] > 0.99


@pytest.mark.slow
def test_chens_step_beats_half_of_it_and_twice_of_it_fails():
    table = STEP_SIZE.run(lambda _: None).table.set_index("C × N")
    ours = table.map(lambda entry: float(entry.split()[0].replace("–", "inf")))
    assert (ours.loc["2.0"] < ours.loc["1.0"]).all()
    assert np.isinf(ours.loc["3.8"]).all()
