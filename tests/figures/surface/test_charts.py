import numpy as np
import pytest

from starsite import api
from starsite.figures.surface.bands import cost_bands
from starsite.figures.surface.charts import contour_figure, surface_figure
from starsite.figures.surface.coasts import coasts_and_borders
from starsite.files.samples import SAMPLES, load_sample
from starsite.model.rules.locations import Locations, Zone
from starsite.model.sites import Sites
from starsite.planning.whatif.surface import cost_surface

both_views = pytest.mark.parametrize("draw", [surface_figure, contour_figure])


def drawn(draw, sites, **options):
    plan = api.plan(sites, **options)
    return draw(plan, cost_surface(plan, 0))


def named(figure):
    return {trace.name: trace for trace in figure.data if trace.name}


@both_views
@pytest.mark.slow
def test_the_optimum_the_center_of_gravity_and_the_sites_are_marked(draw):
    marks = named(drawn(draw, load_sample(SAMPLES[0])))
    best = marks["Best position"]
    assert (best.x[0], best.y[0]) == pytest.approx((-78.4915, 39.1769), abs=1e-3)
    assert "$232,763 a month" in best.hovertext[0]
    assert "above the best" in marks["Center of gravity"].hovertext[0]
    assert len(marks["Sites"].x) == 14


@both_views
def test_names_stay_text(draw):
    sites = Sites.at([(0, 0), (4, 3)], geographic=False, names=["<b>A&B</b>", "C"])
    marks = named(drawn(draw, sites))["Sites"]
    assert marks.text[0] == marks.hovertext[0] == "&lt;b&gt;A&amp;B&lt;/b&gt;"


@both_views
@pytest.mark.parametrize("weight", [0, 1])
@pytest.mark.slow
def test_a_plan_that_costs_nothing_can_be_drawn(draw, weight):
    assert "Best position" in named(drawn(draw, Sites.at([(2, 3)], geographic=False, weights=[weight])))


@both_views
def test_no_amount_is_quoted_from_merged_sites(draw):
    positions = np.random.default_rng(0).uniform(size=(2_000, 2))
    figure = drawn(draw, Sites.at(positions, geographic=False, tiers=["T1"] * 2_000))
    assert not any("$" in tip for row in figure.data[0].text for tip in row)
    assert "Sites (1,500 of 2,000)" in named(figure)


def test_the_contours_of_two_equal_sites_are_ellipses():
    plan = api.plan(Sites.at([(-1, 0), (1, 0)], geographic=False))
    band = next(band for band in cost_bands(cost_surface(plan, 0), plan.scenario) if band.label == "5%")
    x, y = np.vstack(band.edges).T
    assert np.hypot(x + 1, y) + np.hypot(x - 1, y) == pytest.approx(2.1, abs=0.002)


def test_longitudes_past_the_antimeridian_are_labelled_as_on_a_map():
    figure = drawn(contour_figure, Sites.at([(168, 0), (-168, 0)], geographic=True))
    assert {"170° E", "180°", "170° W"} <= set(figure.layout.xaxis.ticktext)


def test_coasts_run_on_past_the_antimeridian():
    hawaii = np.vstack(coasts_and_borders(170, 15, 210, 25))
    assert hawaii[:, 0].max() == pytest.approx(360 - 154.8, abs=0.2)


def tip_at(figure, x, y):
    ground = figure.data[0]
    return ground.text[np.abs(ground.y - y).argmin()][np.abs(ground.x - x).argmin()]


@both_views
@pytest.mark.slow
def test_pointing_tells_a_known_town_and_the_extra_cost(draw):
    tip = tip_at(drawn(draw, load_sample(SAMPLES[0])), -106.65, 35.08)
    assert "Albuquerque, NM" in tip
    assert "+$" in tip


@both_views
@pytest.mark.slow
def test_barred_ground_and_a_barred_center_of_gravity_show_no_price(draw):
    zone = Zone("Park", (np.array([(-2, -2), (2, -2), (2, 2), (-2, 2)]),))
    figure = drawn(draw, Sites.at([(-5, 0), (5, 0), (0, 5), (0, -5)], geographic=False), avoid=(zone,))
    marks = named(figure)
    assert "Barred by the rules" in marks
    assert tip_at(figure, 0, 0).endswith("</b><br>In a no-build zone")
    assert marks["Center of gravity (not allowed)"].hovertext[0].endswith("</b><br>In a no-build zone")


@both_views
@pytest.mark.slow
def test_a_candidate_is_drawn_with_its_extra_cost(draw):
    candidates = Locations.at([(0, 0), (0, 4)], geographic=False, names=["Mid", "<i>Up"])
    sites = Sites.at([(-3, 0), (3, 0)], geographic=False, tiers=["T1", "T1"])
    marks = named(drawn(draw, sites, candidates=candidates))["Candidate"]
    # Two links of 5 in place of 3, at $7 each.
    assert "+$28" in marks.text[1]
    assert marks.hovertext[1].startswith("<b>&lt;i&gt;Up</b>")
