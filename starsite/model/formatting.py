"""How numbers, shares and gaps are written, so that a figure is rounded the same way everywhere."""

import math

import numpy as np

from starsite.model.checks import Floats

_LARGE = ((999.95e9, 1e12, "trillion"), (999.95e6, 1e9, "billion"), (1e8, 1e6, "million"))
_SMALLEST_GAP_SHOWN = 1e-5
_ROUNDING_ERROR = 1e-9  # a share this near to 0 or 1 is taken to be that


def format_number(value: float) -> str:
    """A number, whole from a thousand to 100 million, and otherwise to three or four significant digits."""
    if abs(value) >= 1e15:
        return f"{value:.4g}"
    for least, size, word in _LARGE:
        if abs(value) >= least:
            return f"{value / size:.{2 if abs(value) < 99.995 * size else 1}f} {word}"
    return f"{value:,.0f}" if abs(value) >= 999.95 else f"{value:.4g}"


def format_column(values: Floats, total: float = 0.0, currency_sign: str = "") -> list[str]:
    """The values and then the total, all to the decimals that the values need. NaN becomes a dash."""
    largest = float(np.abs(values[np.isfinite(values)]).max(initial=0))
    decimals = 0 if largest >= 1000 else 2 if currency_sign or largest < 10 else 1

    def text(value: float) -> str:
        if not np.isfinite(value):
            return "–"
        if not currency_sign and (largest >= 1e12 or 0 < largest < 0.1):
            return format_number(value)
        minus = "−" if round(value, decimals) < 0 else ""
        return f"{minus}{currency_sign}{abs(value):,.{decimals}f}"

    return [text(value) for value in (*values.tolist(), total)]


def format_share(share: float, decimals: int | None = None) -> str:
    """A fraction as a percentage, which reads 0% or 100% only if it is that."""
    if abs(share) >= 10:
        return f"{format_number(100 * share)}%"
    return f"{share:.{share_decimals(share, decimals)}%}"


def share_decimals(share: float, least: int | None = None) -> int:
    """The decimals of a percentage: `least`, and as many more as tell it from 0% and 100%.

    Unless given, the least is one, or two under 1%.
    """
    if least is None:
        least = 2 if _ROUNDING_ERROR < abs(share) < 0.01 else 1
    decimals = least
    if min(abs(share), abs(share - 1)) > _ROUNDING_ERROR:
        while round(100 * float(share), decimals) in (0, 100):
            decimals += 1
    return decimals


def format_gap(gap: float) -> str:
    """A gap as a percentage, rounded up so that it never claims more than was proven."""
    return f"{100 * round_gap_up(gap):.3g}%"


def round_gap_up(gap: float) -> float:
    """A gap to two significant digits, and no less than 0.001%."""
    gap = max(gap, _SMALLEST_GAP_SHOWN)
    scale = 10.0 ** (1 - math.floor(math.log10(gap)))
    return math.ceil(round(gap * scale, 6)) / scale  # the inner rounding removes floating-point error
