import io

import pytest

import starsite
from starsite.files.exports.formats import FORMATS
from starsite.files.sites.guesses import Guess, guess_terms
from starsite.files.sites.read import read_sites
from starsite.model.costs.tariff import Tariff, Tier
from starsite.resources import DATA


def read(header, *rows, **options):
    text = "\n".join([f"x,y,{header}", *(f"{at},{at * at},{row}" for at, row in enumerate(rows))])
    return read_sites(io.BytesIO(text.encode()), **options)


def said(sites):
    return " ".join(sites.reading.warnings)


@pytest.mark.parametrize("header", ["tier", "Link", "Bandwidth", "Speed", "Circuit", "Access type"])
def test_link_types_are_tiers_though_the_tariff_lacks_them(header):
    sites = read(header, "t-1", "100 Mbps Ethernet", "1G", "OC-3")
    assert (sites.tiers.tolist(), said(sites)) == (["T1", "100 Mbps Ethernet", "1G", "OC-3"], "")


def test_spellings_of_one_speed_share_a_name_but_technologies_do_not():
    sites = read("tier", "1G", "1 Gbps Ethernet", "GigE", "100M MPLS", "100M DSL", "100M", "OC-3", "STM-1")
    assert sites.tier_names == ("1 Gbps Ethernet", "100M MPLS", "100M DSL", "100M", "OC-3", "STM-1")
    assert '"1G" as "1 Gbps Ethernet"' in said(sites)


def test_a_speed_takes_the_tariffs_tier_only_where_one_alone_fits():
    speeds = {"1 Gbps Ethernet": 1000, "Copper": 1.544, "10G Wave": 10_000, "10GbE": 10_000}
    tariff = Tariff(tuple(Tier(name, 1, speed) for name, speed in speeds.items()))
    sites = read("tier", "1G", "T1", "10G", "10 Gbps Ethernet", tariff=tariff)
    assert sites.tiers.tolist() == ["1 Gbps Ethernet", "T1", "10G", "10GbE"]


def test_a_mobile_generation_is_not_taken_for_gigabits():
    sites = read("tier", "T1", "4G", "5G LTE", skip_bad_rows=True)
    assert [bad.row for bad in sites.reading.skipped] == [3, 4]


def test_weights_go_before_a_column_that_only_its_cells_show_to_be_link_types():
    sites = read("demand,link", "5,T1", "6,1G")
    assert (sites.weights.tolist(), sites.tier_names) == ([5, 6], ())
    assert "--tier" in said(sites)


def test_a_load_beside_a_weight_has_its_own_units_and_alone_weighs_the_sites():
    both = read("weight,load", "1,2 t", "2,500 kg", "3,4 t")
    assert (both.weights.tolist(), both.loads.tolist()) == ([1, 2, 3], [2, 0.5, 4])
    alone = read("load", "7", "9")
    assert alone.weights.tolist() == [7, 9]
    assert '"load"' in said(alone)


def test_pallets_beside_tonnes_are_the_load_only_when_chosen():
    rows = ("pallets,tonnes per year", "30,12", "50,20")
    unasked, chosen = read(*rows), read(*rows, load="pallets")
    assert unasked.weights.tolist() == chosen.weights.tolist() == [12, 20]
    assert "--load" in said(unasked)
    assert (chosen.loads.tolist(), said(chosen)) == ([30, 50], "")


@pytest.mark.parametrize(
    "header", ["Served from", "Current DC", "Home hub", "Serving data center", "Beliefert von"]
)
def test_todays_switch_is_not_a_second_place(header):
    text = f'{header},City,State\n"Dallas, TX",Denver,CO\n"Chicago, IL",Boston,MA'
    sites = read_sites(io.BytesIO(text.encode()))
    assert (sites.served_by.tolist(), said(sites)) == (["Dallas, TX", "Chicago, IL"], "")
    assert sites.positions[:, 0] == pytest.approx([-105, -71], abs=0.1)


def test_other_columns_and_ids_are_kept_as_written_for_the_good_rows():
    sites = read("Site ID,weight,Rate", "0042,1,1.50", "0043,lots,2", "0044,2,", skip_bad_rows=True)
    assert {header: cells.tolist() for header, cells in sites.extra.items()} == {
        "Site ID": ["0042", "0044"],
        "Rate": ["1.50", ""],
    }


@pytest.mark.parametrize("suffix", [".csv", ".geojson", ".xlsx", ".gpkg", ".kml"])
def test_an_exports_results_are_not_read_as_the_sites_own_columns(tmp_path, suffix):
    text = "name,lat,lon,tier,redundant,ID\nA,40,-100,T1,yes,07\nB,41,-90,1G,no,08\nC,35,-80,T3,no,09"
    plan = starsite.plan(read_sites(io.BytesIO(text.encode())), switches=2, dual_home=True, capacity=5000)
    (path := tmp_path / f"plan{suffix}").write_bytes(FORMATS[suffix].write(plan))
    again = read_sites(path)
    assert (again.tiers.tolist(), list(again.extra)) == (["T1", "1G", "T3"], ["ID"])
    assert not again.reading.columns.keys() & {"load", "served_by"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("lat,lon,Tonnes p.a.\n52.2,21,5\n50.1,19.9,6", Guess("km", "PLN", "year", "warehouse")),
        ("lat,lon,weight\n51.5,-0.1,5\n53.5,-2.2,6", Guess("mi", "GBP")),
        ("lat,lon,weight,Sales ($)\n45.5,-73.6,5,1\n49.3,-123.1,6,2", Guess("km", "CAD")),
        ("lat,lon,weight,Sales (EUR)\n47.4,8.5,5,1\n46.9,7.4,6,2", Guess("km", "EUR")),
        ("lat,lon,tier\n48.9,2.3,T1\n45.8,4.8,T3", Guess("km")),
        ("x,y\n0,0\n1,1", Guess()),
    ],
)
def test_terms_are_guessed_from_the_headers_and_the_countries(text, expected):
    assert guess_terms(read_sites(io.BytesIO(text.encode()))) == expected


def test_the_sample_branches_read_whole_and_name_the_sample_data_centers():
    branches, centers = read_sites(DATA / "branches.csv"), read_sites(DATA / "data_centers.csv")
    assert (len(branches), said(branches), set(branches.served_by)) == (60, "", set(centers.names))
    assert guess_terms(branches) == Guess("mi", "USD", None, "data center")
