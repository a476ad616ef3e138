import numpy as np
import pytest

from geo import geodesic, metros
from scripts.geodata.metros import write_metros


@pytest.mark.slow
def test_the_shipped_markets_are_what_the_script_builds(tmp_path):
    write_metros(tmp_path / "metros.json")
    assert (tmp_path / "metros.json").read_text("utf-8") == metros.TABLE.read_text("utf-8")


def test_no_two_markets_are_one_place():
    positions = metros.markets().positions
    meters = geodesic.distance(positions[:, None], positions)
    assert meters[np.triu_indices(len(positions), 1)].min() > 20_000
