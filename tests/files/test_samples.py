import pytest

from starsite.files.samples import SAMPLES, load_sample


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.file)
def test_each_sample_reads_without_a_warning(sample):
    scenario = load_sample(sample)
    assert len(scenario.sites) > scenario.switches
    assert scenario.sites.reading.warnings == ()


def test_the_first_sample_is_the_wan_priced_by_tier():
    scenario = load_sample(SAMPLES[0])
    assert (len(scenario.sites), scenario.switches, scenario.in_money) == (14, 1, True)


def test_the_samples_show_every_kind_of_distance():
    assert {load_sample(sample).distance for sample in SAMPLES} == {"geodesic", "vh", "plane"}
