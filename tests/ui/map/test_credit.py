import pytest

from starsite.ui.map.component import tile_credit
from starsite.ui.state.preferences import OPEN_STREET_MAP


@pytest.mark.parametrize("address", [OPEN_STREET_MAP, "http://a.tile.openstreetmap.org/{z}/{x}/{y}.png"])
def test_open_street_maps_tiles_are_credited_with_its_copyright_page(address):
    assert tile_credit(address) == {
        "words": "© OpenStreetMap contributors",
        "link": "https://www.openstreetmap.org/copyright",
    }


def test_another_server_is_named_without_its_password_or_a_link():
    address = "https://me:secret@notopenstreetmap.org/{z}/{x}/{y}.png"
    assert tile_credit(address) == {"words": "Streets: notopenstreetmap.org"}
