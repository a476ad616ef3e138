import io

import numpy as np
import pytest
from pyproj import Transformer

import starsite

POLAND = {"Kraków": (19.94, 50.06), "Gdańsk": (18.65, 54.35), "Poznań": (16.93, 52.41)}
GRIDS = {
    2180: POLAND,
    31467: {"Stuttgart": (9.18, 48.78), "Kassel": (9.5, 51.32)},
    3006: {"Uppsala": (17.64, 59.86), "Malmö": (13.0, 55.61)},
    2393: {"Oulu": (25.47, 65.01), "Tampere": (23.79, 61.5)},
    5186: {"Seoul": (126.98, 37.57), "Busan": (129.05, 35.14)},
    6677: {"Yokohama": (139.64, 35.44), "Chiba": (140.12, 35.6)},
    2193: {"Auckland": (174.76, -36.85), "Dunedin": (170.5, -45.87)},
    2053: {"Johannesburg": (28.04, -26.2), "Pretoria": (28.19, -25.74)},
}


def read(code, towns, header, row):
    to_grid = Transformer.from_crs(4326, code, always_xy=True).transform
    rows = [row.format(name, *to_grid(*position)) for name, position in towns.items()]
    sites = starsite.read_sites(io.BytesIO("\n".join([header, *rows]).encode()), crs=f"EPSG:{code}")
    assert sites.positions == pytest.approx(np.array(list(towns.values())), abs=1e-4)
    return " ".join(sites.reading.warnings)


@pytest.mark.parametrize("code", GRIDS)
@pytest.mark.slow
def test_x_is_read_as_the_axis_that_puts_the_sites_at_their_towns(code):
    assert '"X" was read as the northing' in read(code, GRIDS[code], "name,X,Y", "{0},{2:.1f},{1:.1f}")
    assert '"Y" was read as the northing' in read(code, GRIDS[code], "name,X,Y", "{0},{1:.1f},{2:.1f}")


@pytest.mark.parametrize("header", ["Hochwert,Rechtswert", "X (northing),Y (easting)", "northing,easting"])
def test_headers_that_name_the_axes_settle_their_order(header):
    assert "Check" not in read(2180, POLAND, header, "{2:.1f},{1:.1f}")


def test_a_pair_in_one_column_may_have_its_northing_first():
    assert "northing" in read(2180, POLAND, "name,coordinates", "{0},{2:.1f} {1:.1f}")


def test_nearness_to_towns_decides_for_sites_without_names():
    assert "near towns" in read(5186, {"": (126.98, 37.57), " ": (126.71, 37.46)}, "X,Y", "{2:.1f},{1:.1f}")


def test_without_evidence_x_is_the_easting_and_the_doubt_is_told():
    assert "other way round" in read(2180, {"": (19.3, 52.0)}, "X,Y", "{1:.1f},{2:.1f}")


def test_a_geometry_and_a_grid_with_its_easting_first_leave_no_doubt():
    assert not read(2180, POLAND, "name,wkt", "{0},POINT ({1:.1f} {2:.1f})")
    assert not read(32634, POLAND, "name,x,y", "{0},{1:.1f},{2:.1f}")
