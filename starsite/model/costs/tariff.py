"""What a link costs, tier by tier."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from starsite.model.checks import Floats, check_choice, check_number
from starsite.model.costs.currency import PERIODS, currency_of
from starsite.model.errors import InputError

METERS_PER_UNIT = {"mi": 1609.344, "km": 1000.0}


class Band(NamedTuple):
    start: float  # a distance in the tariff's units
    price: float  # for each unit of distance beyond that, up to the next band


@dataclass(frozen=True, slots=True)
class Tier:
    name: str
    price: float  # for one circuit and the tariff's period, per unit of its distance
    bandwidth: float  # Mbit/s
    fixed: float = 0.0  # for one circuit and the tariff's period, whatever its length
    bands: tuple[Band, ...] = ()  # `price` holds up to the first

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError("Every tier of the tariff needs a name.")
        check_number(f'The price of tier "{self.name}"', self.price)
        check_number(f'The bandwidth of tier "{self.name}"', self.bandwidth)
        check_number(f'The fixed charge of tier "{self.name}"', self.fixed)
        object.__setattr__(self, "bands", tuple(Band(*band) for band in self.bands))
        for before, band in zip((Band(0, 0), *self.bands), self.bands, strict=False):
            check_number(
                f'The start of each later band of tier "{self.name}"', band.start, before.start, above=True
            )
            check_number(f'The price of each band of tier "{self.name}"', band.price)

    def mileage_charge(self, lengths: Floats) -> Floats:
        """For one circuit. Each unit of distance is priced by the band that it falls in."""
        starts, prices = np.array([(0.0, self.price), *self.bands]).T
        return np.asarray(np.clip(lengths[..., None] - starts, 0, np.diff(starts, append=np.inf)) @ prices)


@dataclass(frozen=True, slots=True)
class Tariff:
    tiers: tuple[Tier, ...]
    units: str = "mi"  # on a plane the prices are per unit of x and y, whatever this says
    currency: str | None = None  # an ISO 4217 code, if the prices show one
    period: str = "month"

    def __post_init__(self) -> None:
        object.__setattr__(self, "tiers", tuple(self.tiers))
        check_choice("The tariff's units", self.units, METERS_PER_UNIT)
        check_choice("The tariff's period", self.period, PERIODS)
        if self.currency is not None:
            object.__setattr__(self, "currency", currency_of(self.currency).code)
        folded = [name.casefold() for name in self.names]
        for tier in self.tiers:
            if folded.count(tier.name.casefold()) > 1:
                raise InputError(f'The tariff lists tier "{tier.name}" more than once. Keep one of them.')

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(tier.name for tier in self.tiers)

    def for_period(self, period: str) -> "Tariff":
        """The same prices for a month or for a year."""
        if period == self.period:
            return self
        factor = PERIODS[self.period].per_year / PERIODS[period].per_year
        tiers = (
            replace(
                tier,
                price=tier.price * factor,
                fixed=tier.fixed * factor,
                bands=tuple(Band(band.start, band.price * factor) for band in tier.bands),
            )
            for tier in self.tiers
        )
        return replace(self, tiers=tuple(tiers), period=period)


# Prices from Polyakov 2003, section 4.2.
DEFAULT_TARIFF = Tariff(
    (Tier("ISDN", 1.5, 0.128), Tier("T1", 7.0, 1.544), Tier("T3", 30.0, 44.736)), currency="USD"
)
