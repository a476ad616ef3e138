import io

import geopandas
import numpy as np
import pytest
import shapely

from starsite import InputError
from starsite.files.inputs.locations import read_locations


def read(text, **options):
    file = io.BytesIO(text.encode())
    file.name = "hubs.csv"
    return read_locations(file, **options)


def terms(places):
    return np.column_stack([places.capacities, places.switch_costs, places.load_costs])


def test_towns_are_found_by_name_and_a_blank_term_is_left_to_the_general_rule():
    places = read('City,State,Capacity,Monthly cost,Cost per Mbps\nDenver,CO,120,"$1,200",2\nAtlanta,GA,,0,')
    assert places.names.tolist() == ["Denver", "Atlanta"]
    assert places.positions == pytest.approx(np.array([[-104.98, 39.74], [-84.39, 33.75]]), abs=0.05)
    np.testing.assert_array_equal(terms(places), [[120, 1200, 2], [np.nan, 0, np.nan]])
    assert places.warnings == ()


def test_a_capacity_is_turned_into_megabits():
    places = read("x,y,Capacity (Gbps)\n0,0,2\n# closed\n1,1,500 Mbps\n2,2,1 Tbit/s")
    assert (places.geographic, places.capacities.tolist()) == (False, [2000, 500, 1e6])


def test_v_and_h_alone_give_places_on_the_earth():
    assert read("name,v,h\nChicago,5986,3426").positions[0] == pytest.approx((-87.63, 41.88), abs=0.05)


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg"])
def test_a_map_file_brings_its_terms(tmp_path, suffix):
    columns = {"name": ["A", "B"], "capacity": [5, None], "switch_cost": [None, 7.5]}
    frame = geopandas.GeoDataFrame(columns, geometry=shapely.points([(-90, 40), (-80, 35)]), crs=4326)
    frame.to_crs(3857).to_file(path := tmp_path / f"hubs{suffix}")
    places = read_locations(path)
    assert places.positions == pytest.approx(np.array([[-90, 40], [-80, 35]]))
    np.testing.assert_array_equal(terms(places), [[5, np.nan, np.nan], [np.nan, 7.5, np.nan]])


def test_a_column_of_costs_that_is_not_used_is_pointed_out():
    (warning,) = read("name,x,y,Cost (one-time)\nA,0,0,12000").warnings
    assert warning.startswith('hubs.csv: Not used: "Cost (one-time)"')


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y,capacity\n0,0,5\n1,1,lots", 'row 3: capacity "lots" is not a number'),
        ("x,y,switch cost\n0,0,-5", 'row 2: switch cost "-5" is not from 0'),
        ("city,state\nDenver,CO\nQqqzzz,CO", "row 3: .*Qqqzzz"),
        ("x,y,rent,price\n0,0,1,2", "more than one column"),
        ("x,y,rent\n0,0,€5\n1,1,£6", "two currencies: EUR in row 2 .* GBP in row 3"),
        ("x,y,rent per week\n0,0,5", 'row 2: "rent per week" is for a week'),
        ("name,lat,lon", "lists no places"),
    ],
)
def test_a_faulty_list_is_refused_by_file_row_and_cause(text, message):
    with pytest.raises(InputError, match=f"^hubs.csv.*{message}"):
        read(text)


@pytest.mark.parametrize("header", ["Cost per switch", "Monthly fee", "Lease"])
def test_terms_are_known_by_other_usual_headers_and_an_unused_limit_is_pointed_out(header):
    places = read(f"x,y,{header},Load cost ($/Mbps),Limit\n0,0,900,2,50")
    np.testing.assert_array_equal(terms(places), [[np.nan, 900, 2]])
    assert places.warnings[0].startswith('hubs.csv: Not used: "Limit"')


@pytest.mark.parametrize(
    ("columns", "period", "cost", "currency"),
    [
        ("Rent (EUR per year)\n0,0,1200", "month", 100, "EUR"),
        ("Rent (EUR per year)\n0,0,1200", "year", 1200, "EUR"),
        ("MRC\n0,0,£100", "year", 1200, "GBP"),
        ("cost\n0,0,100", "year", 100, None),
        ("cost,currency,period\n0,0,300,chf,quarterly", "month", 100, "CHF"),
        ("Annual cost,Monthly cost\n0,0,1200,100", "month", 100, None),
    ],
)
def test_costs_show_their_currency_and_are_brought_to_the_period(columns, period, cost, currency):
    places = read(f"x,y,{columns}", period=period)
    assert (places.switch_costs.tolist(), places.currency) == ([cost], currency)
