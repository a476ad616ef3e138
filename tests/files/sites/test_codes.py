"""Postal and airport codes. Expected positions are the cities' well-known ones."""

import numpy as np
import pytest

from starsite.files.sites.positions.geocode import geocode_names

GERMAN = ["10117", "80333", "50668", "60313", "70174", "4109", "1067", "20097"]


def near(*positions):
    return pytest.approx(np.array(positions), abs=0.2)


@pytest.mark.parametrize(
    ("country", "code", "position"),
    [
        ("Germany", "1067", (13.7, 51.05)),
        ("DE", "D-50667", (6.96, 50.94)),
        ("A", "8010", (15.44, 47.07)),
        ("UK", "eh1 1yz", (-3.19, 55.95)),
        ("GB", "JE2 3AB", (-2.1, 49.19)),
        ("Canada", "V6B1A1", (-123.12, 49.28)),
        ("NL", "3011 AD", (4.48, 51.92)),
        ("Brazil", "30130-010", (-43.94, -19.92)),
        ("BR", "1310100", (-46.64, -23.55)),
        ("Italy", "184", (12.5, 41.9)),
        ("ES", "8001.0", (2.17, 41.38)),
        ("FR", "69002 Cedex 02", (4.83, 45.76)),
        ("FR", "97400", (55.45, -20.88)),
        ("PT", "4000-322", (-8.61, 41.15)),
        ("SE", "411 03", (11.97, 57.7)),
        ("PL", "31-008", (19.94, 50.06)),
        ("IE", "D02 X285", (-6.26, 53.34)),
        ("LV", "LV-1050", (24.1, 56.95)),
        ("Japan", "530-0001", (135.5, 34.7)),
    ],
)
def test_a_code_is_found_in_its_country(country, code, position):
    located = geocode_names(country=[country], zip=[code])
    assert located.positions == near(position)
    assert not located.warnings


@pytest.mark.parametrize(
    ("text", "position"),
    [
        ("Domkloster 4, 50667 Köln", (6.96, 50.94)),
        ("50667, Germany", (6.96, 50.94)),
        ("1 High St, Leeds LS1 4DY", (-1.55, 53.8)),
        ("London, ON N6A 3K7", (-81.25, 42.98)),
        ("Coolsingel 40, 3011 AD Rotterdam", (4.48, 51.92)),
        ("9000 ST GALLEN", (9.38, 47.42)),
        ("Pune 411001", (73.86, 18.52)),
        ("V6B 1A1", (-123.12, 49.28)),
        ("A-8010", (15.44, 47.07)),
    ],
)
def test_a_code_is_found_within_an_address(text, position):
    located = geocode_names([text])
    assert located.positions == near(position)
    assert not located.matches.Doubtful[0]


def test_the_town_tells_the_country_of_its_code():
    located = geocode_names(["Paris", "Paris"], zip=["75008", "75460"])
    assert located.positions == near((2.32, 48.87), (-95.55, 33.66))


def test_a_prefix_overrules_the_default_country():
    located = geocode_names(zip=["A-8010", "1067"], default_country="DE")
    assert located.positions == near((15.44, 47.07), (13.7, 51.05))


def test_the_whole_list_tells_its_country_and_that_is_said():
    located = geocode_names(zip=GERMAN)
    assert located.matches.Place.str.endswith("Germany").all()
    assert "Germany" in located.warnings[0]


@pytest.mark.parametrize(
    ("header", "code", "position"),
    [("Kunden-PLZ", "10117", (13.39, 52.52)), ("CEP", "90010", (-51.2, -30.05))],
)
def test_the_header_tells_the_country(header, code, position):
    located = geocode_names(zip=[code], headers={"zip": header})
    assert located.positions == near(position)
    assert header in located.warnings[0]


def test_codes_that_fit_several_countries_are_refused():
    located = geocode_names(zip=["2000", "3000", "4000", "6000"])
    assert len(located.errors) == 4
    assert "--country" in located.errors[0]


def test_a_mistyped_zip_code_leaves_the_others_in_the_us():
    located = geocode_names(zip=["60601", "78701", "2134", "98101", "00000"])
    assert list(located.errors) == [4]
    assert located.positions[0] == pytest.approx((-87.6, 41.9), abs=0.1)


def test_a_code_that_is_not_on_file_is_refused_and_its_neighbors_offered():
    located = geocode_names(country=["DE", "GR"], zip=["80332", "10431"])
    assert "not a postal code on file for Germany" in located.errors[0]
    assert located.choices[0][0].label == "80331 München, Germany"
    assert "no postal codes are on file for Greece" in located.errors[1]


def test_a_code_far_from_its_town_is_not_followed():
    match = geocode_names(["Bremen"], country=["DE"], zip=["80331"]).matches.iloc[0]
    assert match.Place.startswith("Bremen")
    assert "München" in match.Note


def test_brazilian_codes_are_not_compared_with_zip_codes():
    located = geocode_names(["Maringá", "Santos"], ["PR", "SP"], zip=["87013", "11010"])
    assert located.positions == near((-51.94, -23.42), (-46.33, -23.96))
    assert not located.warnings


@pytest.mark.parametrize(
    ("codes", "header"), [(["606", "787"], "ZipPrefix"), (["606", "787", "100", "303"], "ZIP")]
)
def test_zip_prefixes_are_not_put_in_puerto_rico(codes, header):
    located = geocode_names(zip=codes, headers={"zip": header})
    assert located.positions[:2] == near((-87.65, 41.87), (-97.74, 30.3))
    assert "prefixes" in located.warnings[0]


def test_puerto_rican_codes_without_their_zeros_stay_there_with_a_warning():
    located = geocode_names(zip=["901", "716"])
    assert located.positions == near((-66.1, 18.46), (-66.6, 18.0))
    assert "ZIP3" in located.warnings[0]


def test_airport_and_metro_codes_are_found():
    located = geocode_names(["SJC", "AMS3", "cdg-01", "LON5", "TYO"])
    expected = (-121.93, 37.36), (4.76, 52.31), (2.55, 49.01), (-0.13, 51.51), (139.69, 35.69)
    assert located.positions == near(*expected)
    assert "airport" in located.warnings[0]


def test_towns_of_three_letters_are_not_taken_for_airports():
    assert geocode_names(["ULM", "AUE"]).positions == near((9.99, 48.4), (12.7, 50.59))
    assert geocode_names(["Ulm", "AMS", "CDG"]).positions[:1] == near((9.99, 48.4))
    assert geocode_names(["ELY", "LHR"], country=["UK", "UK"]).positions[:1] == near((0.26, 52.4))
    assert geocode_names(["ULM"], headers={"city": "IATA"}).positions == near((-94.5, 44.32))


@pytest.mark.parametrize("names", [["USA", "FRA", "CAN"], ["POP1", "POP2"]])
def test_countries_and_numbered_sites_are_not_taken_for_airports(names):
    assert len(geocode_names(names).errors) == len(names)


def test_a_code_wins_over_a_far_village_of_the_same_name():
    located = geocode_names(["Montmain"], country=["France"], zip=["21250"])
    assert located.positions == near((5.1, 47.0))
    assert located.matches.Doubtful[0]


def test_a_wrong_zip_code_does_not_turn_a_state_into_a_country():
    assert list(geocode_names(state=["TX", "DE"], zip=["78701", "50667"]).errors) == [1]
