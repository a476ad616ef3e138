"""The papers' methods for several switches, on each kind of distance."""

import numpy as np
import pytest

import starsite
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.planning.papers.compare_several import compare_for_several, methods_for
from starsite.planning.papers.experiments.two_switches import compare, measure
from tests.oracles import best_layout, least, miles
from tests.paths import DATA

# Two groups, of which one lies across the antimeridian.
ISLANDS = np.array(
    [(178.4, -18.1), (-175.2, -21.1), (-171.8, -13.8), (151.2, -33.9), (153, -27.5), (145, -37.8)]
)
WEIGHTS = np.array([2.0, 3, 2, 3, 2, 2])


@pytest.fixture(scope="module")
def islands():
    return Sites.at(ISLANDS, geographic=True, weights=WEIGHTS)


@pytest.fixture(scope="module")
def optimum():
    return best_layout(ISLANDS, WEIGHTS, 2, miles)


@pytest.mark.parametrize(("name", "distance"), [("office", "plane"), ("wan_vh", "vh")])
def test_drezner_leaves_no_gap_on_a_plane(name, distance):
    sites = starsite.read_sites(DATA / f"{name}.csv")
    plan, usual = (starsite.plan(sites, 2, method=method, distance=distance) for method in ("drezner", None))
    assert plan.gap == 0
    assert usual.lower_bound <= plan.cost <= usual.cost * (1 + 1e-9)


@pytest.mark.parametrize("method", ["cooper", "drezner", "rotation", "fibonacci"])
@pytest.mark.slow
def test_on_the_earth_the_usual_proof_follows(method, islands, optimum):
    plan = starsite.plan(islands, 2, method=method)
    assert plan.cost == pytest.approx(optimum, rel=1e-7)
    assert 0.99 * optimum < plan.lower_bound < optimum


def test_probabilistic_centers_on_a_small_part_of_the_earth_are_those_on_a_plane():
    degrees = np.random.default_rng(0).random((40, 2))
    plan = starsite.plan(
        Sites.at(degrees, geographic=True), 3, method="probabilistic", proof=False, units="km"
    )
    # The kilometres in a degree at the equator.
    flat = starsite.locate(degrees * (111.32, 110.574), None, 3, method="probabilistic")
    assert plan.cost == pytest.approx(flat.cost, rel=2e-4)


def test_rotation_takes_a_power_on_the_earth(islands):
    def group(rows):
        return least(lambda at: WEIGHTS[rows] @ miles(ISLANDS[rows], at) ** 2, ISLANDS[rows])

    plan = starsite.plan(islands, 2, method="rotation", power=2, proof=False)
    assert plan.cost == pytest.approx(group(slice(3)) + group(slice(3, 6)), rel=1e-6)


def test_rotation_takes_a_power_beyond_any_number():
    sites = Sites.at([(0, 0), (900, 0), (2000, 0), (5000, 300), (5000, 2300)], geographic=False)
    plan = starsite.plan(sites, 2, method="rotation", power=1000, proof=False)
    assert plan.network.positions == pytest.approx(np.array([(1000, 0), (5000, 1300)]), abs=0.01)


def test_a_method_that_is_stopped_says_so():
    plan = starsite.plan(
        starsite.read_sites(DATA / "office.csv"), 2, method="drezner", time_limit=1e-9, proof=False
    )
    assert "was stopped" in plan.warnings[-1]


def test_the_experiment_draws_its_verdict_from_its_runs():
    shares = []
    runs = measure({15: 20, 60: 5}, shares.append)
    assert (runs[["cooper", "line", "rotation", "fibonacci", "search"]] > -1e-9).all(axis=None)
    assert (runs["rotation"] <= runs["line"] + 1e-9).all()
    assert 0.9 < max(shares) <= 1
    for cooper, holds in ((0.5, True), (0.0, False)):
        reproduced, _ = compare(runs.assign(cooper=cooper)).verdict.split("Not reproduced")
        assert ("the rotation is more accurate" in reproduced) == holds


def test_a_contest_has_true_costs_and_stays_in_one_piece_across_the_antimeridian(islands, optimum):
    contest = compare_for_several(Scenario(islands), 2, methods_for(2), lambda _: None)
    assert len(contest.entries) == 6
    assert contest.best.cost == pytest.approx(optimum, rel=1e-7)
    assert np.ptp(contest.x) < 60
    for entry in contest.entries.values():
        assert contest.x[0] < entry.path[..., 0].min() <= entry.path[..., 0].max() < contest.x[-1]
    corner = np.array([(contest.x[0], contest.y[-1])])
    joint = 1 / sum(1 / miles(corner, at)[0] for at in contest.entries["probabilistic"].path[-1])
    assert contest.memberships.joint_distances[-1, 0] == pytest.approx(joint, rel=0.02)
