import io

import clarabel
import numpy as np
import pandas as pd
import pytest
from pyproj import Geod
from scipy import optimize, sparse

import starsite
from solver.published.linked.network import Network
from solver.published.linked.procedures import PROCEDURES, descend
from starsite import resources
from starsite.planning.papers.experiments.lee import LEE_TABLE

EARTH = Geod(ellps="WGS84")
METHODS = pytest.mark.parametrize("method", PROCEDURES)


def conic_optimum(points, traffic):
    """Lee's eq. 1 as a second-order cone program, with a cone for each directed flow."""
    count, flows = len(traffic), np.argwhere(traffic > 0)
    matrix = sparse.lil_array((3 * len(flows), 2 * count + len(flows)))
    right = np.zeros(3 * len(flows))
    for flow, (switch, other) in enumerate(flows):
        matrix[3 * flow, 2 * count + flow] = -1
        for axis in (0, 1):
            row = 3 * flow + 1 + axis
            matrix[row, 2 * switch + axis] = 1
            if other < count:
                matrix[row, 2 * other + axis] -= 1
            else:
                right[row] = points[other - count, axis]
    prices = np.append(np.zeros(2 * count), traffic[traffic > 0])
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    cones = [clarabel.SecondOrderConeT(3)] * len(flows)
    no_squares = sparse.csc_matrix((len(prices),) * 2)
    solver = clarabel.DefaultSolver(no_squares, prices, sparse.csc_matrix(matrix), right, cones, settings)
    return solver.solve().obj_val


def link(points, traffic, columns=("x", "y"), **options):
    sites = pd.DataFrame(points, columns=columns).assign(name=[f"P{n}" for n in range(len(points))])
    switches = [f"S{n}" for n in range(len(traffic))]
    return starsite.link_switches(sites, pd.DataFrame(traffic, switches, [*switches, *sites.name]), **options)


def random_problem(seed, trunks):
    """Heavy trunks make switches meet, and uneven flows pull them onto sites."""
    random = np.random.default_rng(seed)
    count, sites = random.integers(2, 9), random.integers(3, 20)
    points = random.uniform(-5, 5, (sites, 2)) * (1, seed % 5 > 0)  # every fifth lies on a line
    traffic = random.lognormal(0, 1.2, (count, count + sites)) * (random.random((count, count + sites)) < 0.3)
    traffic[np.arange(count), count + random.integers(sites, size=count)] += 1
    traffic[:, :count] *= trunks * (1 - np.eye(count))
    return points, traffic


def run_alone(points, traffic, method, start=None):
    network = Network.of(np.array(points, dtype=float), sparse.coo_array(traffic))
    return descend(
        network,
        network.gravity(network.sites) if start is None else start,
        PROCEDURES[method],
        tolerance=1e-13,
    )


@METHODS
@pytest.mark.parametrize("trunks", [0, 0.3, 2, 50])
@pytest.mark.slow
def test_the_cost_and_its_bound_match_a_conic_solver(method, trunks):
    for seed in range(5):
        points, traffic = random_problem(seed, trunks)
        plan, best = link(points, traffic, method=method), conic_optimum(points, traffic)
        assert plan.cost == pytest.approx(best, rel=1e-7, abs=1e-7)
        assert plan.lower_bound <= best * (1 + 1e-7) + 1e-7
        assert plan.gap < 1e-5


@METHODS
def test_each_procedure_alone_reaches_the_optimum_where_nothing_meets(method):
    random = np.random.default_rng(2)
    points, traffic = random.uniform(0, 10, (30, 2)), np.zeros((3, 33))
    traffic[(points[:, 0] * 0.3).astype(int), 3 + np.arange(30)] = random.uniform(5, 15, 30)
    traffic[0, 1], traffic[1, 0], traffic[2, 1] = 4, 7, 9
    assert link(points, traffic).distances.min() > 0.1
    assert run_alone(points, traffic, method).cost == pytest.approx(conic_optimum(points, traffic), rel=1e-6)


@pytest.mark.parametrize(("weight", "stays"), [(1.5, True), (1.4, False)])
def test_the_modified_gradient_leaves_a_site_only_if_the_others_outpull_it(weight, stays):
    points, traffic = [(0, 0), (4, 0), (0, 3)], np.array([[0, weight, 1, 1]])  # they pull by the root of 2
    assert (not run_alone(points, traffic, "gradient", np.zeros((1, 2))).switches.any()) == stays


def test_the_modified_gradient_stalls_where_switches_meet_and_the_hyperboloid_creeps_on():
    points, start = np.array([(0, 0), (2, 0), (0, 2), (2, 2.0)]), np.full((2, 2), (0.5, 0.2))
    traffic = np.array([[0, 5, 1, 1, 0, 0], [0, 0, 0, 0, 1, 1]])
    stalled = run_alone(points, traffic, "gradient", start)
    assert (stalled.switches == start).all()
    assert run_alone(points, traffic, "hyperboloid", start).cost < 0.99 * stalled.cost


@METHODS
def test_switches_that_belong_together_share_one_exact_place(method):
    points = [(0, 0), (4, 0), (0, 3), (9, 9)]
    traffic = np.array([[0, 9, 0, 5, 0, 0, 0], [0, 0, 0, 0, 1, 1, 0], [1, 0, 0, 0, 0, 0, 2]])
    plan = link(points, traffic, method=method)
    assert plan.switches[["x", "y"]].to_numpy().tolist() == [[0, 0], [0, 0], [9, 9]]
    assert plan.cost == pytest.approx(7 + 9 * 2**0.5)


@pytest.mark.parametrize(("scale", "shift"), [(1e-9, 0), (1e12, 0), (100, 5e6)])
def test_the_units_and_the_origin_do_not_matter(scale, shift):
    points, traffic = random_problem(3, 2)
    assert link(points * scale + shift, traffic).cost / scale == pytest.approx(conic_optimum(points, traffic))


@METHODS
def test_with_one_site_every_switch_stands_on_it(method):
    plan = link([(3, 4)], np.array([[0, 1, 2], [1, 0, 0]]), method=method)
    assert (plan.cost, plan.gap, plan.switches["y"].tolist()) == (0, 0, [4, 4])


@METHODS
def test_switches_held_together_on_the_earth_stand_at_the_weber_point_of_the_thesis(method):
    cities = pd.read_csv(resources.DATA / "linked_sites.csv")
    traffic = np.zeros((2, 16))
    traffic[np.arange(14) % 2, 2 + np.arange(14)] = [4, 1, 1, 1, 20, 8, 8, 20, 20, 4, 40, 40, 4, 20]
    traffic[0, 1] = 500
    plan = link(cities[["lon", "lat"]].to_numpy(), traffic, ("lon", "lat"), method=method)
    assert plan.cost == pytest.approx(148_864.38, abs=0.01)
    assert plan.switches[["lat", "lon"]].to_numpy() == pytest.approx(
        np.tile((39.1280, -78.0819), (2, 1)), abs=1e-4
    )
    assert plan.lower_bound is None


@METHODS
@pytest.mark.parametrize("center", [(180, 20), (10, 83)])
def test_a_general_minimiser_agrees_across_the_antimeridian_and_near_a_pole(method, center):
    random = np.random.default_rng(4)
    points = center + random.uniform(-1, 1, (12, 2)) * (30, 6)
    traffic = np.zeros((2, 14))
    traffic[(points[:, 0] > center[0]) * 1, 2 + np.arange(12)], traffic[0, 1] = random.uniform(1, 3, 12), 4

    def kilometers(flat):
        places, (switch, other) = np.vstack([flat.reshape(2, 2), points]), np.nonzero(traffic)
        return traffic[switch, other] @ EARTH.inv(*places[switch].T, *places[other].T)[2] / 1000

    best = optimize.minimize(kilometers, np.add([-9, 0, 9, 0], center * 2), method="Nelder-Mead", tol=1e-9)
    wrapped = np.column_stack([(points[:, 0] + 180) % 360 - 180, points[:, 1]])
    plan = link(wrapped, traffic, ("lon", "lat"), method=method, units="km")
    assert plan.cost == pytest.approx(kilometers(plan.switches[["lon", "lat"]].to_numpy()))
    assert plan.cost == pytest.approx(best.fun, rel=1e-6)


SITES = pd.DataFrame({"name": ["Ames", "Boone", "Colo"], "x": [0, 4, 0], "y": [0, 0, 3]})


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("S,Ames,1\nS,Boon,1", 'row 3: "Boon" is neither a site nor a switch.*Is it "Boone"'),
        ("Ames,S,1", "row 2: a flow must come from a switch"),
        ("S,Ames,1\nT,U,1\nU,T,1", r'Switches 2 \("T"\), 3 \("U"\): no flow leads to a site'),
        ("S,Ames,-1", "row 2.*negative"),
        ("", "has no flows"),
    ],
)
def test_bad_traffic_is_refused(rows, message):
    with pytest.raises(starsite.InputError, match=message):
        starsite.link_switches(SITES, io.BytesIO(f"from,to,flow\n{rows}".encode()))


def test_a_trunk_carries_both_directions_and_what_is_left_out_is_told():
    rows = b"from,to,flow\nS,Ames,9\nT,Boone,9\nS,T,1\nt,s,2\nS,S,5"
    plan = starsite.link_switches(SITES, io.BytesIO(rows))
    assert plan.links.query("trunk")[["flow", "distance", "cost"]].to_numpy().tolist() == [[3, 4, 12]]
    assert ["itself" in plan.warnings[0], "Colo" in plan.warnings[1]] == [True, True]


@pytest.mark.slow
def test_the_experiment_shows_the_margins_of_the_papers_table():
    shares = []
    table = LEE_TABLE.run(shares.append).table
    assert table["MGP over HAP"].iloc[-1].endswith("(+1.74%)")
    assert all(0 <= float(text.rstrip("%")) < 2 for text in table["HAP over optimum"])
    assert shares[-1] == 1


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_sites_all_over_the_globe_get_a_plan_that_no_grid_point_beats_and_a_warning(seed):
    random = np.random.default_rng(seed)
    points, traffic = random.uniform((-180, -70), (180, 70), (8, 2)), np.zeros((2, 10))
    traffic[np.arange(8) % 2, 2 + np.arange(8)], traffic[0, 1] = random.uniform(1, 3, 8), 50
    # That trunk outweighs all else, so the two switches stand together.
    lon, lat = np.mgrid[-180:180:6, -87:90:6].reshape(2, -1, 1)
    lengths = EARTH.inv(*np.broadcast_arrays(lon, lat, *points.T))[2]
    plan = link(points, traffic, ("lon", "lat"), units="km")
    assert plan.cost <= (lengths @ traffic[:, 2:].sum(axis=0)).min() / 1000
    assert "much of the globe" in plan.warnings[-1]
