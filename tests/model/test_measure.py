import numpy as np
import pytest

from starsite.model.costs.currency import YEAR, currency_of
from starsite.model.costs.measure import LoadUnit, Measure
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites

EURO = currency_of("EUR")


def sites(*tiers):
    return Sites.at([(0, place) for place in range(len(tiers))], geographic=True, tiers=tiers)


def test_only_tiered_costs_are_money():
    tiered, weighed = Scenario(sites("T1")).measure, Scenario(sites("")).measure
    assert tiered == Measure.of_money()
    assert tiered.describe(232763.08) == "$232,763 a month"
    assert weighed.describe(148549.45) == "148,549 weight-miles"
    assert tiered.format(-12.5) == "-$12.50"


def test_prices_are_money_under_a_power_though_the_cost_is_not():
    measure = Scenario(sites("T1")).with_options(power=2).measure
    assert (measure.format(7), measure.annual) == ("7", None)
    assert (measure.format_price(7), measure.format_price(0.125)) == ("$7.00", "$0.125")
    assert measure.prices.per("mi") == "dollars a month per mi"


def test_every_word_follows_the_currency_and_the_period():
    measure = Measure.of_money(EURO, YEAR)
    assert (measure.describe(400_000), measure.describe_exact(0.5)) == ("€400,000 a year", "€0.50 a year")
    assert (measure.per("km"), measure.short_name) == ("euros a year per km", "€ a year")
    assert (measure.cost_heading, measure.links_heading) == ("Yearly cost", "Links' yearly cost")
    assert (measure.dearest_label, measure.format_price(7)) == ("Dearest link, a year", "€7.00")
    assert (measure.excel_format, measure.streamlit_format) == ('"€"#,##0.00', "€%,.2f")
    assert measure.plotly_axis == {"tickprefix": "€"}
    assert measure.format_column(np.array([5, -2, np.nan]), 3) == ["€5.00", "−€2.00", "–", "€3.00"]


def test_only_a_shorter_period_is_restated_for_a_year():
    assert Measure.of_money(EURO).annual == Measure.of_money(EURO, YEAR)
    assert Measure.of_money(EURO, YEAR).annual is None


@pytest.mark.parametrize(
    ("measure", "bound", "text"),
    [
        (Measure.of_money(), 1234.99, "$1,234"),
        (Measure.of_money(), 12.349, "$12.34"),
        (Measure("weight-miles"), 12.349, "12.34"),
        (Measure("weight-miles"), 1.239e9, "1.23 billion"),
    ],
)
def test_a_lower_bound_is_never_shown_higher_than_it_is(measure, bound, text):
    assert measure.format(measure.round_down(bound)) == text


@pytest.mark.parametrize(
    ("tiers", "words"),
    [
        (("T1", "T3"), ("Mbit/s", "Mbit/s", "3 Mbit/s", "Load (Mbit/s)")),
        (("T1", ""), ("Mbit/s or weight", "", "3 Mbit/s", "Load (Mbit/s)")),
        (("", ""), ("weight", "", "3", "Load")),
    ],
)
def test_the_unit_of_load_follows_the_tiers(tiers, words):
    unit = LoadUnit.of(sites(*tiers))
    assert (unit.name, unit.common_symbol, unit.format(3), unit.heading("Load")) == words
