"""The published methods for one switch, through `starsite.weber`."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import logsumexp

import starsite
from starsite import InputError
from tests.oracles import best_single, least, straight

METHODS = ["weiszfeld", "feedback", "relaxed", "aitken", "bracketing"]
LEAVING = ["kuhn", "kick-out", "restart", "hyperbolic"]

# The center of gravity is the first site, which is not the optimum.
TRAP = np.array([(0, 0), (9, 0), (-3, 1), (-3, -1), (-3, 0)], float), np.array([0.5, 1, 1, 1, 1])


def problem(seed, count=12, axes=2):
    rng = np.random.default_rng(seed)
    return rng.uniform(1, 3, (count, axes)), rng.uniform(0.5, 2, count)


def weiszfeld_map(points, weights, at):
    return np.average(points, axis=0, weights=weights / straight(points, at))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("shift", [0, -2, -1e6])
def test_each_method_finds_the_optimum_wherever_the_origin_is(method, shift):
    for seed in range(3):
        points, weights = problem(seed)
        best = best_single(points, weights)
        result = starsite.weber(points + shift, weights, method=method)
        assert result.converged
        assert result.cost == pytest.approx(best, rel=1e-9)
        assert best * (1 - 1e-5) < result.lower_bound <= best * (1 + 1e-9)
        assert result.path[0] == pytest.approx(np.average(points + shift, axis=0, weights=weights))
        assert (result.path[-1] == result.point).all()
        assert result.iterations == len(result.path) - 1


def test_first_steps_are_the_papers_formulas():
    points, weights = problem(1)
    x = np.array([1.2, 2.9])
    t = weiszfeld_map(points, weights, x)
    tt = weiszfeld_map(points, weights, t)
    r = straight(points, x)
    lp = (
        weights[:, None]
        * np.abs(points - x) ** -0.5
        / np.linalg.norm(points - x, 1.5, axis=1)[:, None] ** 0.5
    )
    expected = [
        ({"method": "weiszfeld"}, t),
        ({"method": "relaxed"}, x + 1.8 * (t - x)),
        ({"method": "relaxed", "step": 1.3}, x + 1.3 * (t - x)),
        ({"method": "feedback"}, t**2 / x),
        ({"method": "feedback", "exponent": 0.5}, t * (t / x) ** 0.5),
        ({"method": "feedback", "exponent": 2, "single_factor": True}, t * (t.sum() / x.sum()) ** 2),
        ({"method": "aitken"}, x - (t - x) ** 2 / (tt + x - 2 * t)),
        ({"method": "weiszfeld", "norm": 1.5}, (lp * points).sum(axis=0) / lp.sum(axis=0)),
        ({"method": "weiszfeld", "power": 5}, x + 2 / 5 * (np.average(points, 0, weights * r**3) - x)),
    ]
    for options, point in expected:
        assert starsite.weber(points, weights, start=x, **options).path[1] == pytest.approx(point), options


def test_feedback_follows_appendix_a_with_its_damping():
    points, weights = problem(2, count=5)
    weights[0] = 0.8 * weights.sum()
    path, damped = [np.average(points, axis=0, weights=weights)], 0
    for number in range(1, 9):
        new = weiszfeld_map(points, weights, path[-1]) ** 2 / path[-1]
        if number > 2:
            turned = (path[-1] - path[-2]) * (new - path[-1]) < 0
            new, damped = np.where(turned, (new + path[-1]) / 2, new), damped + turned.sum()
        path.append(new)
    assert damped
    assert starsite.weber(points, weights, method="feedback").path[:9] == pytest.approx(np.array(path))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("landing", LEAVING)
def test_a_site_is_left_unless_it_is_the_optimum(method, landing):
    result = starsite.weber(*TRAP, method=method, landing=landing)
    assert result.path[0] == pytest.approx((0, 0))
    assert result.converged
    assert result.cost == pytest.approx(best_single(*TRAP), rel=1e-7)

    heavy = starsite.weber(TRAP[0], [5, 1, 1, 1, 1], method=method, landing=landing, start=(0, 0))
    assert heavy.converged
    assert heavy.point.tolist() == [0, 0]


def test_multiplying_through_stays_on_the_site_and_says_whether_that_is_right():
    stuck = starsite.weber(*TRAP, method="weiszfeld", landing="multiply")
    assert stuck.point.tolist() == [0, 0]
    assert not stuck.converged
    assert stuck.lower_bound <= best_single(*TRAP)
    assert starsite.weber(TRAP[0], [5, 1, 1, 1, 1], method="weiszfeld", landing="multiply").converged


def test_kick_out_finds_a_way_down_that_its_diagonals_miss():
    points, weights = np.array([(0, 0), (5, 1), (5, -1)], float), np.array([1.8, 1, 1])
    result = starsite.weber(points, weights, method="weiszfeld", landing="kick-out", start=(0, 0))
    assert result.point == pytest.approx((5 - 0.9 / np.sqrt(1 - 0.81), 0))


def test_short_steps_beside_a_site_are_not_taken_for_convergence():
    result = starsite.weber(*TRAP, method="weiszfeld", start=(1e-9, 0), tolerance=1e-5)
    assert result.cost == pytest.approx(best_single(*TRAP), rel=1e-6)


def test_bracketing_is_right_in_a_narrow_valley():
    points, weights = problem(4, count=9)
    points *= (1, 0.02)
    result = starsite.weber(points, weights, method="bracketing", start=(1, 1))
    assert result.cost == pytest.approx(best_single(points, weights), rel=1e-9)


@pytest.mark.parametrize("options", [{"max_iterations": 2}, {"step": 40}])
def test_an_unfinished_run_says_so_and_its_bound_still_holds(options):
    points, weights = problem(5)
    result = starsite.weber(points, weights, method="relaxed", **options)
    assert not result.converged
    assert result.lower_bound <= best_single(points, weights) < result.cost


@pytest.mark.parametrize("norm", [1, 1.5, 3, 8])
def test_the_generalised_iteration_finds_the_lp_optimum(norm):
    points, weights = problem(6)
    corners = [np.array((x, y)) for x in points[:, 0] for y in points[:, 1]]
    best = least(lambda at: weights @ np.linalg.norm(points - at, norm, axis=1), corners)
    result = starsite.weber(points - 2, weights, method="weiszfeld", norm=norm)
    assert result.converged
    assert result.cost == pytest.approx(best, rel=1e-7)
    assert best * (1 - 1e-6) < result.lower_bound <= best


@pytest.mark.parametrize("axes", [2, 3])
@pytest.mark.parametrize("power", [1, 1.5, 3, 100, 1000])
@pytest.mark.slow
def test_chens_step_finds_the_optimum_of_any_power(power, axes):
    points, weights = problem(7, axes=axes)

    def root(at):
        return logsumexp(power * np.log(np.linalg.norm(points - at, axis=1)), b=weights) / power

    best = minimize(root, points.mean(axis=0), method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-14})
    result = starsite.weber(points, weights, power=power, method="weiszfeld" if axes == 2 else None)
    assert result.converged
    assert result.point == pytest.approx(best.x, abs=1e-5)
    assert result.cost == pytest.approx(np.exp(power * best.fun), rel=1e-8)
    assert 1 - 1e-6 < result.lower_bound / np.exp(power * best.fun) <= 1


def test_a_cost_beyond_the_largest_float_still_gives_the_point():
    result = starsite.weber([(0, 0), (600, 0), (300, 10)], method="weiszfeld", power=1000)
    assert result.point == pytest.approx((300, 0), abs=1e-3)
    assert (result.cost, result.lower_bound) == (np.inf, None)


@pytest.mark.parametrize(("axes", "method"), [(2, "weiszfeld"), (2, None), (3, "weiszfeld"), (3, None)])
@pytest.mark.slow
def test_a_power_below_one_ends_at_the_global_optimum(axes, method):
    points, weights = problem(8, axes=axes)
    costs = [weights @ np.linalg.norm(points - site, axis=1) ** 0.3 for site in points]
    options = {"method": method, "start": points[np.argmax(costs)]} if method else {}
    result = starsite.weber(points, weights, power=0.3, **options)
    assert result.lower_bound <= result.cost == pytest.approx(min(costs))


@pytest.mark.slow
def test_chens_approximation_closes_in_on_the_weighted_minimax_point():
    # The two outer sites decide: 3 x = 1 (8 - x) at x = 2.
    points, weights = [(0, 0), (8, 0), (3, 1)], [3, 1, 2]
    assert starsite.weber(points, weights, minimax=True).point == pytest.approx((2, 0), abs=1e-5)
    runs = [starsite.weber(points, weights, minimax=True, method="weiszfeld", power=n) for n in (10, 200)]
    assert runs[0].lower_bound <= 6 < runs[1].cost < runs[0].cost
    assert 5.95 < runs[1].lower_bound <= 6
    assert runs[1].point == pytest.approx((2, 0), abs=0.02)


@pytest.mark.parametrize("method", METHODS)
def test_degenerate_sites(method):
    assert starsite.weber([(2, -3)] * 3, method=method).point.tolist() == [2, -3]
    assert starsite.weber([(1, 1), (5, 5)], [0, 0], method=method).cost == 0
    assert starsite.weber([(0, 0), (1, 0), (7, 0)], method=method).point.tolist() == [1, 0]
    assert starsite.weber([(0, 0), (3, 4)], method=method).cost == pytest.approx(5)


@pytest.mark.parametrize(
    ("axes", "options", "message"),
    [
        (2, {"method": "cooper"}, "must be one of newton, weiszfeld"),
        (2, {"method": "aitken", "power": 2}, "does not work with power"),
        (2, {"method": "weiszfeld", "minimax": True}, "does not work with minimax"),
        (2, {"minimax": True, "power": 3}, "takes no power"),
        (2, {"landing": "kuhn"}, "landing can only be used with"),
        (2, {"method": "aitken", "step": 1.5}, "setting of the method relaxed"),
        (2, {"method": "aitken", "landing": "jump"}, "kick-out"),
        (2, {"method": "aitken", "start": (0, np.nan)}, "The start"),
        (2, {"method": "aitken", "tolerance": 0}, "The tolerance"),
        (2, {"method": "weiszfeld", "norm": 1, "landing": "kuhn"}, "always hyperbolic"),
        (2, {"norm": 0.5}, "The norm"),
        (3, {"norm": 1}, "on a plane"),
        (3, {"minimax": True}, "Chen's approximation"),
        (4, {}, "pairs of x and y, or triples"),
    ],
)
def test_what_does_not_fit_is_refused_with_the_reason(axes, options, message):
    with pytest.raises(InputError, match=message):
        starsite.weber(*problem(0, axes=axes), **options)


def test_smoothing_does_not_keep_the_switch_off_a_very_heavy_site():
    result = starsite.weber([(1, 1), (0, 0), (4, 3)], [1e12, 1, 1], method="weiszfeld", norm=5, start=(2, 0))
    assert result.converged
    assert result.point.tolist() == [1, 1]
