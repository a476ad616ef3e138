import io
from dataclasses import replace

import pandas as pd
import pytest

from starsite import InputError
from starsite.files.inputs.tariff import read_tariff, tariff_csv
from starsite.model.costs.tariff import Band, Tariff, Tier
from starsite.resources import DATA

BANDED = Tariff((Tier("Fiber", 9, 1000, 1250, (Band(50, 7), Band(100, 5.5))),))


def read(text, **options):
    file = io.BytesIO(text.encode())
    file.name = "rates.csv"
    return read_tariff(file, **options)


@pytest.mark.parametrize(
    "text",
    [
        "tier,from,price,fixed,bandwidth\nFiber,0,9,1250,1000\nFiber,50,7,,\nfiber,100,5.5,,",
        "Service,From,To,Rate per mile,MRC,Speed\n"
        'Fiber,1,50,$9.00,"$1,250",1 Gbps\n,51,100,$7.00,-,-\n,101,and up,$5.50,-,-',
        "Rates for 2026\n\nProduct;Mileage band;Price per mile;Fixed monthly charge;Bandwidth (Gbps)\n"
        "Fiber;0-50;9;1250;1\nFiber;over 100;5,5;;\nFiber;51 to 100;7;;\n\nNote: before tax",
        "tier,up to,price,fixed,Mbps\nFiber,50,9,1250,1000\nFiber,100,7,,\nFiber,9999,5.5,,\nTotal,,21.5,,",
    ],
)
def test_bands_are_read_as_carriers_write_them(text):
    assert read(text) == replace(BANDED, currency="USD" if "$" in text else None)


def test_a_tariff_names_its_own_units_and_the_usual_tiers_need_no_bandwidth():
    assert read("tier,price per km\nT1,4") == Tariff((Tier("T1", 4, 1.544),), "km")


def test_a_workbook_a_frame_and_a_written_tariff_read_as_the_sample_does(tmp_path):
    sample, frame = read_tariff(DATA / "banded_tariff.csv"), pd.read_csv(DATA / "banded_tariff.csv")
    assert sample.tiers[2] == Tier("T3", 40, 44.736, 2000, (Band(100, 30), Band(500, 22)))
    frame.to_excel(tmp_path / "rates.xlsx", index=False)
    for source in (frame, tmp_path / "rates.xlsx", io.BytesIO(tariff_csv(sample))):
        assert read_tariff(source) == sample


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("tier,price\nT1,7\nT3,-1", 'row 3: price "-1" is negative'),
        ("tier,price\nT1,7\nT3,", "row 3: the price is missing"),
        ("tier,price\nT1,7\nFiber,3", 'row 3: tier "Fiber" has no bandwidth'),
        ("tier,price\nT1,7\nT1,6", 'rows 2-3: tier "T1" has several rows'),
        ("tier,from,to,price\nT1,0,50,7\nT1,80,,6", "rows 2-3: .* must be from 50"),
        ("tier,to,price\nT1,50,7", "row 2: .* no price beyond 50"),
        ("tier,band,price\nT1,near,7", 'row 2: band "near" is unclear'),
        ("tier,price,fixed,note\nT1,7,250,\nT3,30,2,000,", "row 3: it has more cells"),
        ("tier,price,setup\nT1,7,500", '"setup" would not be charged'),
        ("tier,from (km),price per mile\nT1,0,7", "both miles and kilometers"),
        ("tier,price\nT1,€7\nT3,$30", r'two currencies: EUR in row 2 .*, and \$ in row 3 \(price "\$30"'),
        ("tier,price (GBP),currency\nT1,7,EUR", "two currencies: GBP in the header"),
        ("tier,price\nT1,70 kr", "may be SEK, NOK"),
        ("tier,price,currency\nT1,7,beads", "is no currency"),
        ("tier,MRC,period\nT1,7,year", "row 2: .* for a year and a month"),
        ("name,lat,lon\nA,1,2", "is not a tariff"),
    ],
)
def test_a_faulty_tariff_is_refused_by_file_row_and_cause(text, message):
    with pytest.raises(InputError, match=f"^rates.csv.*{message}"):
        read(text)


@pytest.mark.parametrize(
    ("text", "price", "fixed", "currency", "period"),
    [
        ("tier,price\n1G,€7", 7, 0, "EUR", "month"),
        ("tier,Price per mile (GBP p.a.),fixed\n1G,7,50", 7, 50, "GBP", "year"),
        ("tier,price in EUR per mile and month\n1G,7", 7, 0, "EUR", "month"),
        ("tier,price,currency,period\n1G,$7,CAD,annual", 7, 0, "CAD", "year"),
        ("tier,Price ($/mile/month),Annual fee\n1G,7,1200", 7, 100, "USD", "month"),
        ('Link type,Monthly fee\n1G,"£1,200"', 0, 1200, "GBP", "month"),
        ("tier,price\n1G,CHF 900/month", 0, 900, "CHF", "month"),
        ("tier,price,MRC\n1G,,900", 0, 900, None, "month"),
    ],
)
def test_a_tariff_shows_its_currency_and_period_and_reads_back(text, price, fixed, currency, period):
    expected = Tariff((Tier("1G", price, 1000, fixed),), "mi", currency, period)
    assert read(text) == expected == read_tariff(io.BytesIO(tariff_csv(expected)))


def test_the_chosen_currency_settles_only_a_sign_that_several_share():
    shown = [read(f"tier,price\nT1,{cell}", currency="NOK").currency for cell in ("70 kr", "$7", "€7")]
    assert shown == ["NOK", "USD", "EUR"]
