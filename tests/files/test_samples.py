import pytest

from starsite.files.samples import SAMPLES, load_sample


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.file)
def test_each_sample_reads_without_a_stray_warning(sample):
    scenario = load_sample(sample)
    assert len(scenario.sites) > scenario.switches
    # The thesis's V and H for Baltimore, in row 14, are 43 miles from the city.
    expected = ["V and H are more than 20 miles from the latitude and longitude in row 14"]
    told = [warning.partition(".")[0] for warning in scenario.sites.reading.warnings]
    assert told == (expected if sample.file == "wan_vh.csv" else [])


def test_the_first_sample_is_the_wan_priced_by_tier():
    scenario = load_sample(SAMPLES[0])
    assert (len(scenario.sites), scenario.switches, scenario.measure.money) == (14, 1, True)


def test_the_samples_show_every_kind_of_distance():
    assert {load_sample(sample).metric.name for sample in SAMPLES} == {"geodesic", "vh", "plane"}
