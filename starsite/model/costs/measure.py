"""What costs and loads are counted in, and how they are written."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from starsite.model.checks import Floats
from starsite.model.costs.currency import MONTH, USD, YEAR, Currency, Period
from starsite.model.formatting import format_column, format_number
from starsite.model.sites import Sites

BANDWIDTH_UNIT = "Mbit/s"

_CENTS_BELOW = 100  # a larger amount of money is shown whole


@dataclass(frozen=True, slots=True)
class Measure:
    """The unit of a cost: money for each period, or a quantity such as weight-miles.

    The currency and the period are those of the tariff's prices, even when the cost is not money.
    """

    name: str  # such as "dollars a month" or "weight-miles"
    money: bool = False
    currency: Currency = USD
    period: Period = MONTH

    @classmethod
    def of_money(cls, currency: Currency = USD, period: Period = MONTH) -> "Measure":
        return cls(f"{currency.plural} a {period.noun}", True, currency, period)

    @property
    def prices(self) -> "Measure":
        """The measure of the tariff's prices, which is always money."""
        return Measure.of_money(self.currency, self.period)

    @property
    def annual(self) -> "Measure | None":
        """The same money for a year, or None if costs are not money or are yearly already."""
        return Measure.of_money(self.currency, YEAR) if self.money and self.period != YEAR else None

    @property
    def sign(self) -> str:
        """What stands before an amount: $, or nothing."""
        return self.currency.sign if self.money else ""

    @property
    def unit(self) -> str:
        """What follows an amount: a month, or weight-miles."""
        return f"a {self.period.noun}" if self.money else self.name

    @property
    def short_name(self) -> str:
        """The name for a field's label: $ a month, or weight-miles."""
        return f"{self.sign.strip()} {self.unit}" if self.money else self.name

    def per(self, unit: str) -> str:
        """The name of a rate: dollars a month per mi."""
        return f"{self.name} per {unit}"

    @property
    def total_label(self) -> str:
        """The label of a plan's cost: Monthly cost, or Total cost."""
        return f"{self.period.adjective.capitalize()} cost" if self.money else "Total cost"

    @property
    def dearest_label(self) -> str:
        """The label of a minimax plan's cost."""
        return f"Dearest link, {self.unit}" if self.money else "Dearest link"

    @property
    def cost_heading(self) -> str:
        """The heading of a column of costs."""
        return self.total_label if self.money else f"Cost ({self.name})"

    @property
    def links_heading(self) -> str:
        """The heading of a column that gives the cost of each switch's links."""
        return f"Links' {self.period.adjective} cost" if self.money else f"Links ({self.name})"

    def format(self, cost: float) -> str:
        """An amount without its unit: $232,763, or 148,549."""
        if not self.money:
            return format_number(cost)
        minus = "-" if cost <= -0.005 else ""
        return f"{minus}{self.sign}{abs(cost):,.{0 if abs(cost) >= _CENTS_BELOW else 2}f}"

    def describe(self, cost: float) -> str:
        """An amount with its unit: $232,763 a month, or 148,549 weight-miles."""
        return f"{self.format(cost)} {self.unit}"

    def format_exact(self, cost: float) -> str:
        """An amount to two decimals: $232,763.08, or 148,549.45."""
        return f"{self.sign}{cost:,.2f}"

    def describe_exact(self, cost: float) -> str:
        """An amount to two decimals, with its unit. A quantity under 1 keeps three digits."""
        return f"{self.format_exact(cost) if self.money or cost >= 1 else f'{cost:.3g}'} {self.unit}"

    def format_price(self, price: float) -> str:
        """A price of the tariff, with any fraction of a cent that it has: $7.00, or $0.125."""
        return f"{self.currency.sign}{price:{',.2f' if round(price, 2) == price else ',.8g'}}"

    def format_column(self, costs: Floats, total: float = 0.0) -> list[str]:
        """The costs and then the total, all to the same decimals."""
        return format_column(costs, total, self.sign)

    def round_down(self, bound: float) -> float:
        """A lower bound cut to the digits that `format` shows, so that it claims no more than was proven."""
        if bound <= 0:
            return 0.0
        if self.money:
            step = 1.0 if bound >= _CENTS_BELOW else 0.01
        else:
            power = math.floor(math.log10(bound))
            digits = 3 if power in (9, 12) else 4  # as in 1.23 billion
            step = 1.0 if 1000 <= bound < 1e8 else 10.0 ** (power + 1 - digits)
        return math.floor(bound / step) * step

    @property
    def excel_format(self) -> str:
        return f'"{self.sign}"#,##0.00' if self.money else "#,##0.00"

    @property
    def streamlit_format(self) -> str:
        return f"{self.sign}%,.2f" if self.money else "%,.1f"

    @property
    def plotly_axis(self) -> dict[str, str]:
        """The settings of an axis of costs."""
        return {"tickprefix": self.sign}


class LoadUnit(NamedTuple):
    """The unit of a load: bandwidth for sites with a tier, and plain weight for the others."""

    symbol: str  # empty when every load is a plain weight
    mixed: bool = False  # only some of the loads are in `symbol`
    other: str = "weight"  # what the rest are called: a column of loads has its own unit, such as pallets

    @classmethod
    def of(cls, sites: Sites) -> "LoadUnit":
        by_tier = sites.tiered & np.isnan(sites.loads)
        other = "weight" if np.isnan(sites.loads).all() else "load"
        return cls(BANDWIDTH_UNIT, not sites.tiered.all(), other) if by_tier.any() else cls("", other=other)

    @property
    def name(self) -> str:
        return f"{self.symbol} or {self.other}" if self.mixed else self.symbol or self.other

    @property
    def common_symbol(self) -> str:
        """The symbol if it holds for every site, and otherwise nothing."""
        return "" if self.mixed else self.symbol

    def heading(self, label: str) -> str:
        return f"{label} ({self.symbol})" if self.symbol else label

    def format(self, load: float) -> str:
        return f"{format_number(load)} {self.symbol}".rstrip()
