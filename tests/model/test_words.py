import pytest

from starsite import InputError
from starsite.model.costs.link_types import link_bandwidth
from starsite.model.facility import check_facility, reword


@pytest.mark.parametrize(
    ("name", "megabits"),
    [
        ("E1", 2.048),
        ("OC-3", 155.52),
        ("oc 48", 2488.32),
        ("STM-1", 155.52),
        ("10GbE", 10_000),
        ("10 GigE", 10_000),
        ("100 Mbps Ethernet", 100),
        ("Ethernet 1,000 Mbit/s", 1000),
        ("2,5 Gb/s", 2500),
        ("1G", 1000),
        ("512k", 0.512),
        ("100BASE-TX", 100),
        ("Gigabit Ethernet", 1000),
        ("MPLS 50M", 50),
        ("T1 line", 1.544),
        *((name, None) for name in ("T2", "Gold", "100", "2 x T1", "100M/1G", "50/10 Mbps", "T1 + T3", "0G")),
    ],
)
def test_a_link_type_has_the_bandwidth_that_it_names(name, megabits):
    assert link_bandwidth(name) == megabits


@pytest.mark.parametrize(
    ("noun", "expected"),
    [
        ("warehouse", "Warehouses: a warehouse, the warehouses' load, --switch-cost"),
        ("office", "Offices: an office, the offices' load, --switch-cost"),
        ("factory", "Factories: a factory, the factories' load, --switch-cost"),
        ("PoP", "PoPs: a PoP, the PoPs' load, --switch-cost"),
    ],
)
def test_the_facilitys_noun_replaces_the_word_but_not_an_option(noun, expected):
    assert reword("Switches: a switch, the switches' load, --switch-cost", noun) == expected


@pytest.mark.parametrize("noun", ["", "=1+1", "<b>hub", "*hub*", "x" * 31, None])
def test_a_facility_is_a_plain_noun(noun):
    with pytest.raises(InputError, match="must be a noun"):
        check_facility(noun)
