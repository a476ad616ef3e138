"""Colours, and the way numbers and users' text are written, for every figure and page."""

import html
import math
import re

from starsite.model.checks import Floats
from starsite.model.scenario import Scenario

Color = tuple[int, int, int]

# Middle tones, so that each stands out on both the light and the dark theme and can carry white text.
SWITCH_COLORS: tuple[Color, ...] = (
    (52, 120, 236),
    (230, 112, 24),
    (18, 158, 122),
    (204, 72, 152),
    (136, 96, 226),
    (188, 146, 10),
    (20, 156, 190),
    (222, 66, 66),
    (108, 158, 44),
    (160, 112, 84),
)
NEUTRAL_COLOR: Color = (124, 136, 154)

_SMALLEST_GAP_SHOWN = 0.001  # percent
_LARGE = ((999.95e9, 1e12, "trillion"), (999.95e6, 1e9, "billion"), (1e8, 1e6, "million"))


def switch_color(switch: int) -> Color:
    return SWITCH_COLORS[switch % len(SWITCH_COLORS)]


def css_color(color: Color) -> str:
    return "#{:02x}{:02x}{:02x}".format(*color)


def format_number(value: float) -> str:
    """Whole from a thousand to 100 million, and otherwise to three or four significant digits."""
    if abs(value) >= 1e15:
        return f"{value:.4g}"
    for least, size, word in _LARGE:
        if abs(value) >= least:
            return f"{value / size:.{2 if abs(value) < 99.995 * size else 1}f} {word}"
    return f"{value:,.0f}" if abs(value) >= 999.95 else f"{value:.4g}"


def format_cost(cost: float, scenario: Scenario) -> str:
    """The bare amount: $232,763, or 148,549 when costs are not money."""
    if not scenario.measure.money:
        return format_number(cost)
    sign = "-" if cost <= -0.005 else ""
    return f"{sign}${abs(cost):,.{0 if abs(cost) >= 100 else 2}f}"


def cost_unit(scenario: Scenario) -> str:
    """The words that follow an amount."""
    return "a month" if scenario.measure.money else scenario.measure.name


def describe_cost(cost: float, scenario: Scenario) -> str:
    """The amount with its unit: $232,763 a month, or 148,549 weight-miles."""
    return f"{format_cost(cost, scenario)} {cost_unit(scenario)}"


def format_distance(distance: float, scenario: Scenario) -> str:
    return f"{format_number(distance)} {scenario.units or 'units'}"


def format_load(load: float, scenario: Scenario) -> str:
    return f"{format_number(load)} Mbit/s" if scenario.sites.tiered.any() else format_number(load)


def format_position(position: Floats, geographic: bool) -> str:
    first, second = position
    if not geographic:
        return f"x {first:,.2f}, y {second:,.2f}"
    return f"{abs(second):.4f}° {'S' if second < 0 else 'N'}, {abs(first):.4f}° {'W' if first < 0 else 'E'}"


def format_share(share: float) -> str:
    if abs(share) >= 10:
        return f"{format_number(100 * share)}%"
    return f"{share:.2%}" if abs(share) < 0.01 else f"{share:.1%}"


def format_gap(gap: float) -> str:
    """A percentage to two significant digits, rounded up so that it never claims more than was proven."""
    percent = max(gap * 100, _SMALLEST_GAP_SHOWN)
    step = 10.0 ** (math.floor(math.log10(percent)) - 1)
    return f"{math.ceil(round(percent / step, 6)) * step:.3g}%"


def format_count(count: int, noun: str) -> str:
    plural = "" if count == 1 else "es" if noun.endswith("ch") else "s"
    return f"{count:,} {noun}{plural}"


def escape_html(text: str) -> str:
    """Text that stays text in HTML and in plotly's labels, which do not know the entities for quotes."""
    return html.escape(text, quote=False)


def escape_markdown(text: str) -> str:
    """Text that stays text in Streamlit's Markdown, with its line breaks kept."""
    escaped = re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", text)
    # Emoji codes, icons and links are found after backslashes are read, so a word joiner breaks them up.
    return re.sub(r"(\\[:@]|\bwww)(?=\S)", "\\1\u2060", escaped).replace("\n", "  \n")
