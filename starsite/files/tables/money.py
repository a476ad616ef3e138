"""Tell the currency and the period that a header or a cell states, as in "Rent (EUR per year)"."""

import re

from starsite.model.costs.currency import CURRENCY_CODES

_SIGNS = {
    **{"US$": "USD", "CA$": "CAD", "C$": "CAD", "AU$": "AUD", "A$": "AUD", "NZ$": "NZD", "HK$": "HKD"},
    **{"MX$": "MXN", "R$": "BRL", "S$": "SGD", "€": "EUR", "£": "GBP", "₹": "INR", "₩": "KRW", "₺": "TRY"},
    **{"₽": "RUB", "₪": "ILS", "฿": "THB", "円": "JPY", "元": "CNY"},
}
_WORDS = {"euro": "EUR", "euros": "EUR", "zł": "PLN", "kč": "CZK", "rmb": "CNY", "dollars": "$", "kr": "kr"}
# Signs that several currencies share, the likeliest first.
SHARED_SIGNS = {
    "$": ("USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN", "BRL", "ARS", "CLP", "COP", "TWD", "UYU", "DOP"),
    "¥": ("JPY", "CNY"),
    "kr": ("SEK", "NOK", "DKK", "ISK"),
}
# Other codes count only in capitals, and those that are also words or abbreviations only in a cell.
_IN_ANY_CASE = "usd|eur|gbp|chf|jpy|cny|cad|aud|nzd|sek|nok|dkk|pln|czk|huf|inr|brl|mxn|zar|sgd|hkd"
_ALSO_WORDS = {"ALL", "TOP", "TRY", "CUP", "PEN", "MAD", "BOB", "GEL", "SOS", "MOP", "RUB", "AMD", "PHP"}
_MARK = re.compile(
    "|".join(map(re.escape, (*_SIGNS, "$", "¥")))
    + rf"|(?<![^\W\d_])(?:{'|'.join(CURRENCY_CODES)}|(?i:{_IN_ANY_CASE}|{'|'.join(_WORDS)}))(?![^\W\d_])"
)
_PER = r"(?:(?:per|a|por|par|pro|al|je|im)[ _]|/ ?)"
_PERIODS = {
    "year": rf"{_PER}(?:year|yr|y|a|annum|año|ano|an|jahr|anno)|year(?:ly)?|yr|annual(?:ly)?|p\.? ?a\.?|anual"
    r"|annuel(?:le)?|jährlich|jahres\w*",
    "month": rf"{_PER}(?:month|mo|mth|mes|mês|mois|monat|mese)|month(?:ly)?|mo|p\.m\.?|pcm|mrc|mensual|mensal"
    r"|mensuel(?:le)?|monatlich|monats\w*",
    "quarter": rf"{_PER}(?:quarter|qtr)|quarterly",
    "week": rf"{_PER}(?:week|wk|woche|semana|semaine)|weekly",
    "day": rf"{_PER}(?:day|tag|día|dia|jour)|daily",
}
_ANY_PERIOD = "|".join(f"(?P<{name}>{form})" for name, form in _PERIODS.items())
_PERIOD = re.compile(rf"(?i)(?:(?<![^\W_])|(?=/))(?:{_ANY_PERIOD})(?![^\W_])")
_LONGEST = 200


def currency_marks(text: str) -> list[str]:
    """The ISO codes that the text shows, and the signs that do not tell one: those of `SHARED_SIGNS`."""
    found = [mark for mark in _MARK.findall(text[:_LONGEST]) if _counts(mark, text)]
    return [_SIGNS.get(mark) or _WORDS.get(mark.lower(), mark.upper()) for mark in found]


def periods_in(text: str) -> list[str]:
    """Each of "year", "month", "quarter", "week" and "day" that the text states."""
    return list(dict.fromkeys(str(found.lastgroup) for found in _PERIOD.finditer(text[:_LONGEST])))


def without_money_words(text: str) -> str:
    """The text without its currency and period."""
    if len(text) > _LONGEST:
        return text
    return _MARK.sub(
        lambda found: " " if _counts(found[0], text) else found[0], _PERIOD.sub(" ", text)
    ).strip()


def _counts(mark: str, text: str) -> bool:
    return mark not in _ALSO_WORDS or bool(re.search(rf"\({mark}\b|\d ?{mark}|{mark} ?\d|^{mark}$", text))
