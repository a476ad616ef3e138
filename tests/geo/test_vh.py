from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from geo import geodesic, vh
from tests.paths import DATA


def test_the_thesis_table_is_reproduced_but_for_its_misprint() -> None:
    table = pd.read_csv(DATA / "wan_vh.csv", index_col="name")
    errors = np.abs(vh.to_vh(table[["lon", "lat"]]) - table[["v", "h"]].to_numpy()).max(axis=1)
    assert list(table.index[errors > 1]) == ["Baltimore"]


def test_the_thesis_optimum_is_where_it_says() -> None:
    # The thesis gives the position as approximate, with a latitude of whole minutes.
    assert vh.from_vh([5695, 1802]) == pytest.approx([-78.342, 39.1833], abs=0.5 / 60)


def test_conversions_by_other_programs_agree(shared: Path) -> None:
    table = pd.read_csv(shared / "vh" / "points.csv").query("group == 'reference'")
    steps = np.linalg.norm(vh.to_vh(table[["lon", "lat"]]) - table[["v", "h"]].to_numpy(), axis=1)
    assert (steps * vh.MILES_PER_UNIT <= table["residual_miles"] + 0.01).all()


def test_billed_miles_of_att48_add_up_to_the_published_tour(shared: Path) -> None:
    legs = pd.read_csv(shared / "vh" / "att48_tour.csv")
    miles = np.hypot(legs["v1"] - legs["v2"], legs["h1"] - legs["h2"]) * vh.MILES_PER_UNIT
    assert np.ceil(miles.round(9)).sum() == 10628


def test_grid_miles_are_close_to_true_miles() -> None:
    chicago, miami = (-87.65, 41.85), (-80.194, 25.774)
    miles = np.linalg.norm(vh.to_vh(chicago) - vh.to_vh(miami)) * vh.MILES_PER_UNIT
    assert miles == pytest.approx(geodesic.distance(chicago, miami) / 1609.344, rel=0.005)


def test_from_vh_undoes_to_vh_from_the_aleutians_to_trinidad() -> None:
    points = np.random.default_rng(0).uniform((-188, 10), (-52, 83), (50, 40, 2))
    assert geodesic.distance(vh.from_vh(vh.to_vh(points)), points).max() < 1


def test_the_line_through_the_two_foci_converts_both_ways() -> None:
    # The projection takes a square root there that rounding can make imaginary.
    east, west = np.array([(6363.235, 2250.7), (7520.435, 7107.172)])
    line = east + np.linspace(-0.5, 1.5, 2001)[:, None] * (west - east)
    assert vh.to_vh(vh.from_vh(line)) == pytest.approx(line, abs=0.01)


def test_coordinates_beyond_the_globe_give_nan() -> None:
    assert np.isnan(vh.from_vh([(1e6, 1e6), (60_000, 3), (np.nan, 1)])).all()


@pytest.mark.parametrize(
    ("lon", "lat", "covered"),
    [
        pytest.param(173.2, 52.9, True, id="Attu"),
        pytest.param(-176.6, 51.9, True, id="Adak"),
        pytest.param(-156.8, 71.3, True, id="Utqiagvik"),
        pytest.param(-157.9, 21.3, True, id="Honolulu"),
        pytest.param(-52.7, 47.6, True, id="St. John's"),
        pytest.param(-92.3, 14.9, True, id="Tapachula"),
        pytest.param(-66.1, 18.5, True, id="San Juan"),
        pytest.param(-61.5, 10.7, True, id="Port of Spain"),
        pytest.param(-66.9, 10.5, False, id="Caracas"),
        pytest.param(-51.7, 64.2, False, id="Nuuk"),
        pytest.param(177.5, 64.7, False, id="Anadyr"),
        pytest.param(-0.1, 51.5, False, id="London"),
        pytest.param(77.0, 38.9, False, id="Washington without its minus sign"),
    ],
)
def test_the_grid_covers_north_america(lon: float, lat: float, covered: bool) -> None:
    assert vh.covers((lon, lat)) == covered
