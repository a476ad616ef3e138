"""Tables in which more than one column could be the place, the name or the weight."""

import io
from dataclasses import replace

import numpy as np
import pytest

from starsite.files.formats.sources import read_tables
from starsite.files.inputs.locations import read_locations
from starsite.files.sites.columns import find_roles
from starsite.files.sites.read import read_sites
from starsite.files.sites.rows import read_rows
from starsite.files.sites.sheets import choose_table
from starsite.model.errors import InputError

DENVER, DALLAS, CHICAGO, BOSTON = (-104.98, 39.74), (-96.81, 32.78), (-87.65, 41.85), (-71.06, 42.36)
BERLIN, MUNICH, LYON, PARIS = (13.4, 52.52), (11.58, 48.14), (4.85, 45.75), (2.35, 48.85)
TWO_WAYS = "From City,From State,To City,To State\nChicago,IL,Denver,CO\nBoston,MA,Dallas,TX"


def file(content):
    return io.BytesIO(content.encode())


def read(content, **options):
    return read_sites(file(content), **options)


def said(sites):
    return " ".join(sites.reading.warnings)


def near(*places):
    return pytest.approx(np.array(places), abs=0.3)


@pytest.mark.parametrize(
    "content",
    [
        "Origin City,Origin State,Dest City,Dest State\nChicago,IL,Denver,CO\nChicago,IL,Dallas,TX",
        "Origin City,Origin State,Dest City,Dest State\nDenver,CO,Chicago,IL\nDallas,TX,Chicago,IL",
        "Origin City,Destination City,Destination State\nColumbus,Denver,CO\nColumbus,Dallas,TX",
        "Origin,State,Destination,State\nChicago,IL,Denver,CO\nChicago,IL,Dallas,TX",
        "City,State,City,State\nChicago,IL,Denver,CO\nChicago,IL,Dallas,TX",
        "City,State,Ship-to City,Ship-to State\nChicago,IL,Denver,CO\nChicago,IL,Dallas,TX",
        "city_from,st_from,city_to,st_to\nChicago,IL,Denver,CO\nChicago,IL,Dallas,TX",
        "City (origin),City (destination)\nChicago,Denver\nChicago,Dallas",
        "A End City,A End State,Z End City,Z End State\nChicago,IL,Denver,CO\nChicago,IL,Dallas,TX",
        'A End,Z End\n"Chicago, IL","Denver, CO"\n"Chicago, IL","Dallas, TX"',
        'Location A,Location B\n"Chicago, IL","Denver, CO"\n"Chicago, IL","Dallas, TX"',
        "City 1,State 1,City 2,State 2\nChicago,IL,Denver,CO\nChicago,IL,Dallas,TX",
        "From,To\nChicago,Denver\nChicago,Dallas",
        "Ciudad origen,Ciudad destino\nChicago,Denver\nChicago,Dallas",
        "Versandort,Lieferort\nChicago,Denver\nChicago,Dallas",
        "Mill Town,Buyer Town,Qty\nChicago,Denver,1\nChicago,Dallas,2",
        "ORIGINZIP,DESTZIP\n60601,80202\n60601,75201",
        "Origin ZIP,Destination City,Destination State\n60601,Denver,CO\n60601,Dallas,TX",
        "Billing City,Billing ZIP,Shipping City\nChicago,60601,Denver\nBoston,02108,Dallas",
        'Customer,Bill To,Ship To\nAcme,"Chicago, IL","Denver, CO"\nBolt,"Boston, MA","Dallas, TX"',
        "Warehouse City,Customer City\nChicago,Denver\nBoston,Dallas",
        "o_lat,o_lon,d_lat,d_lon\n41.85,-87.65,39.74,-104.98\n41.85,-87.65,32.78,-96.81",
        "Origin Lat,Origin Lon,Dest City\n41.85,-87.65,Denver\n41.85,-87.65,Dallas",
    ],
)
@pytest.mark.slow
def test_of_two_places_in_a_row_the_sites_are_taken_and_the_choice_is_told(content):
    sites = read(content)
    assert sites.positions == near(DENVER, DALLAS)
    assert "The sites are placed by" in said(sites)


@pytest.mark.parametrize(
    "content",
    [
        "Origin State,Destination City\nPA,Denver\nGA,Dallas",
        "city,city_ascii,state\nDenver,Denver,CO\nDallas,Dallas,TX",
        "City Size,Store City,State\nbig one,Denver,CO\nbigger one,Dallas,TX",
        "Address 1,Address 2,City,State\n1 Elm St,Boston,Denver,CO\n2 Oak St,Chicago,Dallas,TX",
        "Source,City,State\nweb form,Denver,CO\nphone call,Dallas,TX",
    ],
)
def test_columns_that_give_no_second_place_are_passed_over(content):
    sites = read(content)
    assert sites.positions == near(DENVER, DALLAS)
    assert "placed by" not in said(sites)


def test_two_ends_that_both_vary_are_refused_by_name():
    with pytest.raises(InputError, match=r'"From City", "To City".*--city'):
        read(TWO_WAYS)
    with pytest.raises(InputError, match=r'"From City", "To City".*head it "city"'):
        read_locations(file(TWO_WAYS))


@pytest.mark.parametrize("option", [{"city": "To City"}, {"state": "To State"}, {"name": "To City"}])
def test_choosing_one_column_of_an_end_brings_the_others(option):
    sites = read(TWO_WAYS, **option)
    assert sites.positions == near(DENVER, DALLAS)
    assert (sites.reading.columns["city"], sites.reading.columns["state"]) == ("To City", "To State")


def test_choosing_a_latitude_brings_its_longitude():
    sites = read("lat1,lon1,lat2,lon2\n41.85,-87.65,39.74,-104.98\n42.36,-71.06,32.78,-96.81", lat="lat2")
    assert sites.positions == near(DENVER, DALLAS)


def test_a_chosen_town_is_not_overruled_by_the_postal_code_of_another():
    content = "City,State,ZIP,Market\nChicago,IL,60601,Denver\nBoston,MA,02108,Dallas"
    assert read(content, city="Market").positions == near(DENVER, DALLAS)


def test_a_chosen_place_wins_over_guessed_coordinates():
    content = "where,p,q\n80202,41.8512,-87.6512\n75201,42.3612,-71.0612"
    assert read(content).positions == near(CHICAGO, BOSTON)
    assert read(content, postal_code="where").positions == near(DENVER, DALLAS)


def test_a_tier_column_can_be_chosen():
    assert read("x,y,line\n0,0,T3\n1,1,T1", tier="line").tiers.tolist() == ["T3", "T1"]


@pytest.mark.parametrize("content", ["City\nDenver\nDenver", "lat,lon\n39.7,-105\n39.7,-105"])
def test_sites_all_on_one_spot_are_warned_of(content):
    assert "All 2 rows are on one spot" in said(read(content))


@pytest.mark.parametrize(
    "content",
    [
        'Name,Location\nLincoln,"Denver, CO"\nMadison,"Dallas, TX"',
        'Name,Address\nLincoln,"1 Elm St, Denver, CO 80202"\nMadison,"2 Oak St, Dallas, TX 75201"',
        'Name,Found near\nLincoln,"Denver, CO"\nMadison,"Dallas, TX"',
        "Name,Market,State\nLincoln,Denver,CO\nMadison,Dallas,TX",
        "Kunde,Standort\nLincoln,Denver\nMadison,Dallas",
        'Name,Address,lat,lon\nLincoln,"1 Elm St, Denver, CO",,\nMadison,,32.78,-96.81',
    ],
)
def test_the_column_that_holds_places_is_looked_up_and_the_names_are_kept(content):
    for found in (read(content), read_locations(file(content))):
        assert found.positions == near(DENVER, DALLAS)
        assert found.names.tolist() == ["Lincoln", "Madison"]


def test_without_headers_the_town_may_follow_the_name():
    assert read("Alder Inc,Denver,CO\nBirch LLC,Dallas,TX").positions == near(DENVER, DALLAS)


def test_airport_codes_place_named_sites():
    assert read("Name,IATA\nEdge one,MUC\nEdge two,LYS").positions == pytest.approx(
        np.array([(11.79, 48.35), (5.08, 45.73)]), abs=0.1
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Customer,Demand\nAlder Inc,1\nBirch LLC,2\nAustin,3", '"Customer" does not seem to hold towns'),
        ("Name,MGRS\nLincoln,13SED0171298\nMadison,14SPB0512728", '"MGRS" gives positions in a form'),
        ("Id,Alpha,Beta\n1,Denver,Chicago\n2,Dallas,Boston", '"Alpha", "Beta"'),
        ("Customer,City,Demand\nAlder Inc,,1\nBirch LLC,,2", '"City" is empty'),
        ("name,city,state,demand\n", "has no sites"),
        ("Kunde;PLZ;Menge\n", "has no sites"),
    ],
)
def test_names_are_not_looked_up_for_want_of_a_position(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content, skip_bad_rows=True)


@pytest.mark.parametrize(
    "header", ["PLZ", "Pincode", "CEP", "CP", "C.P.", "CAP", "Code postal", "Código Postal", "Kunden-PLZ"]
)
def test_postal_codes_are_known_by_their_local_headers(header):
    table = choose_table(
        read_tables(file(f"Kunde;{header};Menge\nWagner;10115;5\nBauer;80331;3"), None), {}, False
    )
    assert find_roles(table, {}).role_columns == {"name": 0, "zip": 1, "weight": 2}


def test_cap_is_a_postal_code_or_a_capacity_by_its_cells():
    assert read_locations(file("City,CAP\nDenver,10000\nDallas,25000")).capacities.tolist() == [10000, 25000]
    italian = read_locations(file("Comune,CAP,Paese\nMilano,20121,IT\nRoma,00184,IT"))
    assert np.isnan(italian.capacities).all()


@pytest.mark.parametrize(
    ("columns", "weights", "told"),
    [
        (("Traffic,Unit", "2,Gbps", "500,Mbps"), [2000, 500], "Mbit/s"),
        (("UOM,Weight", "kg,300", "t,2"), [300, 2000], '"UOM"'),
        (("Weight,Unit", "300,lbs", "2,tons"), [300, 4000], "short tons"),
        (("Weight,Unit", "300,kg", "2,KG"), [300, 2], ""),
        (("Qty,UOM", "3,BX", "2,RL"), [3, 2], '"UOM" gives different units'),
        (("Demand", "450 kg", "1.5 t"), [450, 1500], "kg"),
        (("Weight (kg)", "450", "1.5 t"), [450, 1500], "kg"),
        (("Uplink", "10 Gbps", "100Mbps"), [10000, 100], "Mbit/s"),
        (("Bandwidth", "10G", "100M"), [10000, 100], "Mbit/s"),
        (("Tonnes per year", "450", "75"), [450, 75], ""),
        (("Toneladas/año", "450", "75"), [450, 75], ""),
        (("Output (t/yr)", "450", "75"), [450, 75], ""),
        (("Annual kg", "450", "75"), [450, 75], ""),
        (("Truck capacity (t),Cost per kg", "40,2", "20,3"), [1, 1], "Every site weighs 1"),
        (("POP,Gbps", "101,40", "205,10"), [40, 10], '"POP"'),
        (("POP,Peak traffic", "101,40", "205,10"), [40, 10], '"POP"'),
        (("POP,Racks", "101,40", "205,10"), [101, 205], '"Racks"'),
        (("Q1 Volume,Q2 Volume,Total", "5,6,11", "3,9,12"), [11, 12], '"Total"'),
        (("Total demand,Demand 2023,Demand 2024", "11,5,6", "12,3,9"), [11, 12], '"Total demand"'),
        (("Jan,Feb,Mär,Summe", "1,2,3,6", "4,5,6,15"), [6, 15], '"Summe"'),
        (("Quantity,Price,Total", "5,6,30", "3,9,27"), [5, 3], '"Total"'),
        (("QUANTITYORDERED,ORDERNUMBER", "10,7", "4,8"), [10, 4], ""),
        (("Jahresmenge", "10", "4"), [10, 4], ""),
    ],
)
def test_the_weights_are_the_amounts_meant_in_one_unit(columns, weights, told):
    sites = read("{},x,y\n{},0,0\n{},1,1".format(*columns))
    assert sites.weights == pytest.approx(weights)
    assert told in said(sites) if told else not said(sites)


def test_a_weight_in_a_unit_of_another_kind_is_a_bad_row():
    with pytest.raises(InputError, match=r'row 4: the unit "pallets" in "Unit"'):
        read("x,y,Weight,Unit\n0,0,5,kg\n1,1,6,kg\n2,2,7,pallets")


def test_a_bandwidth_beside_a_tier_is_not_a_weight():
    assert "weight" not in read("x,y,tier,Mbps\n0,0,T1,1.5\n1,1,T3,45").reading.columns


@pytest.mark.parametrize(
    "header",
    [
        "Site ID,Notes",
        "Store #,Notes",
        "Kundennummer,Notes",
        "name,switch_name",
        "CUSTOMERNAME,CONTACTLASTNAME",
    ],
)
def test_digits_name_the_sites_under_a_header_that_says_so(header):
    assert read(f"{header},x,y\n00417,north,0,0\n52,south,1,1").names.tolist() == ["00417", "52"]


def test_ids_name_the_sites_of_one_town():
    content = "Store No,City,State\n001,Denver,CO\n002,Denver,CO\n003,Dallas,TX"
    assert read(content).names.tolist() == ["001", "002", "003"]


@pytest.mark.parametrize("error", ["#REF!", "#UNCALCULATED"])
def test_a_failed_formula_is_not_a_name(error):
    sites = read(f"name,x,y\n#1 Depot,0,0\n{error},1,1")
    assert sites.names.tolist() == ["#1 Depot", "Site 2"]
    assert f"failed formula ({error}) in row 3" in said(sites)


@pytest.mark.parametrize(("skip", "names", "told"), [(False, "ABC", "counted"), (True, "A", "left out")])
def test_hidden_rows_are_counted_or_left_out_with_a_note(skip, names, told):
    table = choose_table(read_tables(file("name,x,y\nA,0,0\nB,1,1\nC,2,2"), None), {}, False)
    table = replace(table, hidden_rows=frozenset({3, 4}))
    sites = read_rows(table, find_roles(table, {}), None, None, None, skip_hidden=skip).sites()
    assert sites.names.tolist() == list(names)
    assert f"2 rows are hidden (rows 3-4) and were {told}" in said(sites)
