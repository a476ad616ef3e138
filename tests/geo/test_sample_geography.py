import pandas as pd
import pytest

from geo import geodesic
from tests.paths import DATA


def test_the_wan_has_its_reference_cost_at_its_reference_optimum() -> None:
    sites = pd.read_csv(DATA / "wan.csv")
    prices = sites["tier"].map({"ISDN": 1.5, "T1": 7, "T3": 30}) * sites["redundant"].map({"no": 1, "yes": 2})
    miles = geodesic.distance(sites[["lon", "lat"]], (-78.4915, 39.1769)) / 1609.344
    assert (prices * miles).sum() == pytest.approx(232_763.08, abs=0.01)


def test_us_cities_are_300_different_ones_in_the_contiguous_states() -> None:
    sites = pd.read_csv(DATA / "us_cities.csv")
    assert sites["name"].nunique() == len(sites) == 300
    assert sites["lon"].between(-125, -66).all()
    assert sites["lat"].between(24, 49).all()


def test_the_pacific_sample_spans_the_antimeridian() -> None:
    west, _, east, _ = geodesic.bounds(pd.read_csv(DATA / "pacific.csv")[["lon", "lat"]])
    assert west < 180 < east < west + 180
