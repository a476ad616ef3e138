"""Currencies and periods of money. No currency is ever converted to another."""

from typing import NamedTuple

from starsite.model.errors import InputError

# The currencies in use in ISO 4217, and a few that were lately replaced.
_LISTED = """
AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP BYN BZD CAD CDF
CHF CLP CNY COP CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP GEL GHS GIP GMD GNF GTQ GYD HKD
HNL HTG HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LYD
MAD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN
PYG QAR RON RSD RUB RWF SAR SBD SCR SDG SEK SGD SHP SLE SOS SRD SSP STN SVC SYP SZL THB TJS TMT TND TOP TRY
TTD TWD TZS UAH UGX USD UYU UZS VED VES VND VUV WST XAF XCD XCG XOF XPF YER ZAR ZMW ZWG
"""
CURRENCY_CODES = tuple(_LISTED.split())


class Currency(NamedTuple):
    code: str
    sign: str  # what stands before an amount
    plural: str


class Period(NamedTuple):
    noun: str
    adjective: str
    per_year: int


USD = Currency("USD", "$", "dollars")
# Any other is written by its code, which no reader can mistake.
_WITH_SIGNS = (
    USD,
    Currency("EUR", "€", "euros"),
    Currency("GBP", "£", "pounds"),
    Currency("JPY", "¥", "yen"),
    Currency("INR", "₹", "rupees"),
    Currency("BRL", "R$", "reais"),
    Currency("CAD", "CA$", "Canadian dollars"),
    Currency("AUD", "A$", "Australian dollars"),
)
MONTH = Period("month", "monthly", 12)
YEAR = Period("year", "yearly", 1)
PERIODS = {period.noun: period for period in (MONTH, YEAR)}


def currency_of(code: object) -> Currency:
    """The currency of an ISO 4217 code, in any case."""
    if not isinstance(code, str) or (upper := code.strip().upper()) not in CURRENCY_CODES:
        raise InputError(f"The currency must be an ISO 4217 code, such as USD, EUR or GBP, not {code!r}.")
    return next((each for each in _WITH_SIGNS if each.code == upper), Currency(upper, f"{upper} ", upper))
