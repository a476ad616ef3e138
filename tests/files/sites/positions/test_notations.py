import io
import math
import struct

import numpy as np
import pytest

import starsite

HAMBURG = (9 + 56 / 60, 53 + 31 / 60)
LONDON = (-0.1275, 51.5075)
OSLO, LIMA = (10.7461, 59.9127), (-77.0282, -12.0432)


def read(text, **options):
    return starsite.read_sites(io.BytesIO(text.encode()), **options)


def listed(header, convert):
    return "\n".join([header, *(f"{convert(lat)},{convert(lon)}" for lon, lat in (OSLO, LIMA))])


@pytest.mark.parametrize(
    ("text", "position"),
    [
        ("coordinates\n5331N 00956E", HAMBURG),
        ("coordinates\n5331N00956E", HAMBURG),
        ("coordinates\nN5331E00956", HAMBURG),
        ("name,coordinates\nA,+5331+00956/", HAMBURG),
        ("lat,lon\n5331n,00956 e", HAMBURG),
        ("lat,lon\n533100N,0095600E", HAMBURG),
        ("lat,lon\n2639.5S,07030.25W", (-70 - 30.25 / 60, -26 - 39.5 / 60)),
        ("lat,NS,lon,EW\n5130.45,N,00007.65,W", LONDON),
        ("lat (DDMM),lon (DDDMM)\n5331,956", HAMBURG),
        ("lat (DDMMSS),lon (DDMMSS)\n513027,-739", LONDON),
        ("lat,lon\n51:30:27,-0:07:39", LONDON),
        ("lat,lon\n51°30'27,0° -7' -39", LONDON),
        ("lat,lon\n48:08:15,121:34:30.5", (121 + 34 / 60 + 30.5 / 3600, 48.1375)),
        ("lat deg,lat min,lat sec,lon deg,lon min,lon sec\n51,30,27,-0,7,39", LONDON),
        ("lat deg,lat min,lat sec,lon deg,lon min,lon sec\n51,30,27,0,-7,39", LONDON),
        ("lat deg,lat min,lat sec,lon deg,lon min,lon sec\n-1,-30,-36,0,0,-36", (-0.01, -1.51)),
    ],
)
def test_minutes_and_seconds_are_read_however_they_are_joined_or_signed(text, position):
    assert read(text).positions[0] == pytest.approx(position)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("lat,lon\n5375N,00956E", "5375N"),
        ("lat (DDMM),lon (DDMM)\n5375,956", "more than 60"),
        ("lat deg,lat min,lon deg,lon min\n51,-30,4,5", "negative, but the part before"),
        (listed("lat,lon", lambda degrees: round(degrees * 1e6)), "microdegrees"),
    ],
)
def test_an_impossible_angle_is_refused_with_its_cause(text, cause):
    with pytest.raises(starsite.InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("header", "convert"),
    [
        ("Latitude (radians),Longitude (radians)", math.radians),
        ("lat_rad,lon_rad", math.radians),
        ("LatRad,LonRad", math.radians),
        ("lat (rad),lon (rad)", float),
        ("Latitude (Grad),Longitude (Grad)", float),
        ("latitudeE7,longitudeE7", lambda degrees: round(degrees * 1e7)),
        ("lat (microdegrees),lon (microdegrees)", lambda degrees: round(degrees * 1e6)),
    ],
)
def test_the_unit_in_the_headers_is_followed_where_the_numbers_fit_it(header, convert):
    assert read(listed(header, convert)).positions == pytest.approx(np.array([OSLO, LIMA]))


@pytest.mark.parametrize(
    ("convert", "cause"),
    [(math.radians, "look like radians"), (lambda _: 0, "missing"), (lambda x: x / 1e6, "microdegrees")],
)
def test_sites_in_the_sea_around_zero_get_a_warning_with_the_likely_cause(convert, cause):
    (warning,) = [text for text in read(listed("lat,lon", convert)).reading.warnings if "open sea" in text]
    assert cause in warning


def test_codes_that_start_with_a_compass_letter_are_not_positions():
    sites = read("store,depot,city\nS1001,W2001,Oslo\nS1002,W2002,Lima")
    assert sites.positions == pytest.approx(np.array([OSLO, LIMA]), abs=0.1)


def test_towns_on_the_gulf_of_guinea_get_no_warning():
    assert not read("lat,lon\n5.556,-0.197\n0.336,6.727\n6.137,1.212").reading.warnings


@pytest.mark.parametrize(
    ("cell", "position"),
    [
        (struct.pack("<BIdd", 1, 1, *LIMA).hex(), LIMA),
        ("\\x" + struct.pack(">BIdd", 0, 1, *LIMA).hex(), LIMA),
        (struct.pack("<BIIddd", 1, 0xA0000001, 4326, *OSLO, 12).hex().upper(), OSLO),
        (struct.pack("<BIIdd", 1, 0x20000001, 32631, 500_000, 0).hex(), (3, 0)),
        ('"{""type"": ""Point"", ""coordinates"": [-77.0282, -12.0432]}"', LIMA),
    ],
)
def test_a_point_from_a_database_is_read(cell, position):
    sites = read(f"name,geom\nShop,{cell}")
    assert sites.geographic
    assert sites.positions[0] == pytest.approx(position)
