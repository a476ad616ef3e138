"""Expected positions are the cities' well-known ones, to a tenth of a degree."""

import numpy as np
import pandas as pd
import pytest

import starsite
from geo import places
from starsite.files.sites.positions.geocode import geocode_names
from starsite.model.errors import InputError

US_ROWS = ["Austin TX", "Reno NV", "Tampa FL", "Tulsa OK", "Boise ID", "Akron OH", "Provo UT", "Salem OR"]
US_ROWS += ["Omaha NE", "Fargo ND", "Flint MI", "Waco TX"]


def place_of(*texts, **options):
    return geocode_names(texts, **options).matches.iloc[0]


@pytest.mark.parametrize(
    ("position", "texts"),
    [
        ((-71.2, 42.2), "Norwood MA|norwood, mass.|Norwood CDP, Massachusetts|Norwood (MA)"),
        ((2.3, 48.9), "Paris, France|PARIS FR|Paris, Frankreich|巴黎"),
        ((-122.7, 45.5), "Portland, Oregon, USA|Portland OR US|Portland city, Ore."),
        ((-97.7, 30.3), "Austin TX 78701|Austin, TX 78701-1234, USA|78701"),
        ((-90.2, 38.6), "St. Louis, MO|Saint Louis Missouri"),
        ((11.6, 48.1), "München|Muenchen, Bayern|Munich, DE|80331 München|D-80331 München, Germany"),
        ((116.4, 39.9), "北京|北京市|Beijing, China"),
        ((-74.0, 40.7), "NYC|New York|New York, New York|New York City NY|5 Wall St, Suite 2, New York, NY"),
        ((-77.0, 38.9), "Washington DC|Washington, D.C.|1600 Pennsylvania Ave NW, Washington, DC 20500"),
        ((-81.6, 38.3), "Charleston West Virginia"),
        ((-86.8, 36.2), "Nashville-Davidson metropolitan government (balance), Tennessee"),
        ((-71.1, 42.4), "02134|2134|2134.0|02134-1001|21341001"),
        ((151.2, -33.9), "Sydney NSW 2000"),
        ((114.2, 22.3), "Hong Kong, China"),
        ((-66.1, 18.5), "San Juan, PR, USA|901"),
    ],
)
def test_usual_forms(position, texts):
    for text in texts.split("|"):
        assert geocode_names([text]).positions[0] == pytest.approx(position, abs=0.12), text


def test_separate_columns():
    located = geocode_names(
        ["Perth", "Perth", "", None],
        ["WA", "", "", ""],
        ["Australia", "Scotland", "", ""],
        [""] * 2 + ["60601", ""],
    )
    expected = [(115.9, -32.0), (-3.4, 56.4), (-87.6, 41.9)]
    assert located.positions[:3] == pytest.approx(np.array(expected), abs=0.1)
    assert list(located.errors) == [3]


@pytest.mark.parametrize(
    "text",
    ["Seattle, TX", "Lyon, Spain", "Norwood, XX", "Austin, TX, France", "Springfield", "Texas", "00000"],
)
def test_refused(text):
    located = geocode_names([text])
    assert np.isnan(located.positions).all()
    assert text in located.errors[0]


def test_a_near_spelling_is_suggested_and_not_taken():
    assert "did you mean Chicago, IL" in geocode_names(["Chicgao"], ["IL"]).errors[0]


def test_the_larger_namesake_is_taken_with_a_warning():
    located = geocode_names(["Portland"])
    assert "Portland, OR" in located.warnings[0]
    assert "Portland, ME" in located.matches.Alternatives[0]


def test_cities_that_dwarf_their_namesakes_share_one_warning():
    located = geocode_names(["Chicago", "Houston", "Denver"])
    (warning,) = located.warnings
    assert warning.endswith("Houston, TX; Denver, CO.")
    assert not located.matches.Doubtful.any()
    assert "Houston, MS" in located.matches.Alternatives[1]


def test_the_other_rows_settle_a_code_with_two_meanings():
    assert place_of("London, CA", *US_ROWS)[["Place", "Doubtful"]].tolist() == ["London, CA", True]
    assert place_of("London, CA", "Lyon, FR", "Osaka, JP").Place == "London, ON"
    assert place_of("Mumbai, IN", *US_ROWS).Place == ""
    assert place_of("Mumbai, IN").Place.endswith("India")


def test_the_other_rows_hint_at_the_country():
    assert place_of("Birmingham", *US_ROWS)[["Place", "Doubtful"]].tolist() == ["Birmingham, AL", True]
    assert place_of("Birmingham", "Leeds, UK", "York, UK").Place.endswith("United Kingdom")
    assert place_of("Moscow", default_country="US").Place == "Moscow, ID"
    with pytest.raises(InputError, match="Atlantis"):
        place_of("Paris", default_country="Atlantis")


def test_a_former_name_of_a_city_never_beats_a_town_of_the_same_state():
    assert place_of("Greenwood, MO").Place == "Greenwood, MO"
    assert place_of("Farmville, VA").Place == "Farmville, VA"


def test_other_countries_postal_codes_are_not_zip_codes():
    assert geocode_names(["Berlin"], zip=["10115"]).matches.Place[0] == "Berlin, Germany"
    assert geocode_names(country=["Germany"], zip=["10115"]).matches.Place[0] == "10115 Berlin, Germany"


def test_a_zip_code_in_another_state_is_not_followed():
    match = place_of("Austin TX 10001")
    assert (match.Place, match.Doubtful) == ("Austin, TX", True)


@pytest.mark.slow
def test_towns_are_found_where_they_are_or_else_flagged():
    towns = places.cities(1000)
    chosen = np.random.default_rng(5).choice(len(towns), 1500, replace=False)
    located = geocode_names(towns.names[chosen], towns.regions[chosen], towns.countries[chosen])
    sure = ~located.matches.Doubtful.to_numpy()
    assert sure.mean() > 0.8
    assert located.positions[sure] == pytest.approx(towns.positions[chosen][sure], abs=0.15)


def test_a_province_that_is_not_on_file_is_flagged():
    located = geocode_names(["Milano", "Austin"], ["MI", "N/A"], ["Italy", "USA"])
    assert located.matches.Place.tolist() == ["Milan, Italy", "Austin, TX"]
    assert "“MI” could not be checked" in located.warnings[0]


def test_a_state_alone_is_not_silently_a_city_elsewhere():
    assert place_of("Ontario").Doubtful
    assert place_of("Washington").Doubtful
    assert not place_of("New York").Doubtful


def test_a_pivot_tables_blank_states_repeat_the_one_above():
    located = geocode_names(["Miami", "Naples", "Melbourne", "Concord", "Berlin"], ["FL", "", "", "NH", ""])
    assert located.matches.Place[[1, 2, 4]].tolist() == ["Naples, FL", "Melbourne, FL", "Berlin, NH"]
    assert "row above" in located.warnings[0]


def test_a_blank_state_is_not_filled_for_towns_that_are_not_in_it():
    located = geocode_names(["Miami", "Tokyo", "Reno", "Lyon"], ["FL", "", "NV", ""])
    assert located.matches.Place[[1, 3]].tolist() == ["Tokyo, Japan", "Lyon, France"]


def test_a_former_name_does_not_beat_towns_that_bear_the_name():
    assert "Jakarta" not in str(geocode_names(["Batavia"]).choices)
    located = geocode_names(["Victoria", "Tacoma", "Boise", "Edmonton"])
    assert "Victoria, BC" in located.errors[0]
    assert place_of("Roma").Place == "Rome, Italy"


def test_the_larger_of_two_entries_in_one_state_is_taken_and_both_are_offered():
    located = geocode_names(["São José, SC, Brasil"])
    assert located.positions[0] == pytest.approx((-48.6, -27.6), abs=0.1)
    assert len(located.choices[0]) == 2


@pytest.mark.parametrize("country", [None, "US"])
def test_states_as_sites_are_refused_as_such(country):
    errors = geocode_names(["New York", "Florida", "Nevada", "Oregon"], default_country=country).errors
    assert ["is a state" in error for error in errors.values()] == [True] * 4


def test_a_country_among_towns_is_refused_as_such():
    errors = geocode_names(["Peru", "Berlin", "Hamburg", "Lyon", "Oslo"]).errors
    assert list(errors) == [0]
    assert "is a country" in errors[0]


def test_a_town_is_found_without_the_word_that_follows_it_on_file():
    assert place_of("Yona, Guam").Place == "Yona Village, Guam"


def test_many_doubtful_names_are_not_told_to_add_the_state_that_they_have():
    towns = ["Yona", "Agat", "Piti", "Umatac", "Merizo", "Talofofo"]
    warning = geocode_names(towns, ["GU"] * 6).warnings[-1]
    assert warning.startswith("6 names are doubtful")
    assert "state" not in warning


def test_a_town_goes_before_a_district_of_its_name_and_cedex_is_left_out():
    table = pd.DataFrame({"city": ["Salamanca", "Lyon CEDEX 03"], "country": ["Spain", "France"]})
    assert starsite.read_sites(table).positions.ravel() == pytest.approx([-5.66, 40.97, 4.85, 45.75], abs=0.1)
